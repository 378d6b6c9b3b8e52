"""OpenAI's own Python client, against `pixloom serve` on loopback."""

import base64
import io
import os
import re
import shlex
import signal
import subprocess
from pathlib import Path

import openai
import pytest
from PIL import Image


@pytest.fixture(scope="module")
def client():
    deno = shlex.split(os.environ.get("PIXLOOM_DENO", "npx -y deno@2.9.6"))
    command = [*deno, "run", "-A", "cli/serve.ts", "--port", "0", "--token", "test", "--threads", "1"]
    root = Path(__file__).parents[2]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True, process_group=0) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
            yield openai.OpenAI(base_url=f"{address}/v1", api_key="test")
        finally:
            os.killpg(server.pid, signal.SIGKILL)


def opened(picture):
    return Image.open(io.BytesIO(base64.b64decode(picture.b64_json)))


def test_the_commonest_call_is_drawn_by_the_largest_model(client):
    answer = client.images.generate(model="gpt-image-1", prompt="a blue fox", size="1024x1024", output_format="webp")
    assert (opened(answer.data[0]).format, opened(answer.data[0]).size) == ("WEBP", (1024, 1024))
    assert answer.drawn_at == "128x128"
    assert "bitdance-group-vq-128-1" in [model.id for model in client.models.list()]


def test_a_stream_has_partial_images(client):
    events = list(client.images.generate(prompt="cat face", stream=True, partial_images=2))
    assert [event.type.split(".")[1] for event in events] == ["partial_image", "partial_image", "completed"]
    assert opened(events[-1]).size == (32, 32)


def test_edits_and_variations(client):
    file = ("heart.png", base64.b64decode(client.images.generate(prompt="red heart").data[0].b64_json), "image/png")
    assert opened(client.images.edit(image=file, prompt="blue heart").data[0]).size == (32, 32)
    varied = client.images.create_variation(image=file, n=2, size="256x256", response_format="b64_json")
    assert [opened(picture).size for picture in varied.data] == [(256, 256)] * 2


def test_a_refusal_is_not_retried(client):
    with pytest.raises(openai.BadRequestError) as refusal:
        client.images.generate(prompt="qwzx")
    assert refusal.value.code == "unknown-prompt"
    assert refusal.value.request.headers["x-stainless-retry-count"] == "0"
