import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import torch
from PIL import Image, ImageDraw

from zoo.recipes.data import DataError, read_folder
from zoo.recipes.examples import is_withheld
from zoo.recipes.recolour import COLOURS, recolour
from zoo.recipes.training import Schedule, train


def test_recolouring_paints_the_main_colour_alone():
    icon = torch.tensor([0.9, 0.1, 0.1, 1]).view(1, 4, 1, 1).repeat(1, 1, 4, 4)
    icon[0, :3, 0, 0] = torch.tensor([0.1, 0.7, 0.1])
    painted = recolour(icon, "blue")
    torch.testing.assert_close(painted[0, :3, 3, 3], torch.tensor(COLOURS["blue"]))
    torch.testing.assert_close(painted[..., 0, 0], icon[..., 0, 0])
    assert is_withheld("blue", "apple")


def test_an_interrupted_run_resumes_to_the_same_weights(tmp_path):
    def fit(folder, interrupt_at=None):
        torch.manual_seed(0)
        model = torch.nn.Linear(32, 32)

        def losses(step):
            if step == interrupt_at:
                signal.raise_signal(signal.SIGTERM)
            return {"loss": model(torch.randn(4, 32)).square().mean()}

        return train(model, Schedule(folder, steps=6, rate=0.1), losses, lambda _: {})

    with pytest.raises(SystemExit, match="step 3"):
        fit(tmp_path / "broken", interrupt_at=2)
    assert torch.equal(fit(tmp_path / "broken").weight, fit(tmp_path / "whole").weight)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_captions_are_read_as_people_save_them(tmp_path, encoding):
    rows = '{"file_name": "a.png", "text": "piñata\u2028party"}\r\n\r\n{"file_name": "b.png"}'
    (tmp_path / "metadata.jsonl").write_bytes(rows.encode(encoding))
    assert [picture.text for picture in read_folder(tmp_path)] == ["piñata\u2028party", ""]
    (tmp_path / "metadata.jsonl").write_bytes(f"{rows}\nnot json".encode(encoding))
    with pytest.raises(DataError, match="line 4"):
        read_folder(tmp_path)


def test_a_users_folder_becomes_models_that_the_sdk_runs(tmp_path):
    (tmp_path / "pictures").mkdir()
    for index in range(12):
        image = Image.new("RGB", (100 + index, 120), "white")
        ImageDraw.Draw(image).ellipse((index, 20, 90, 100), "red")
        image.save(tmp_path / f"pictures/{index}.jpg")
        (tmp_path / f"pictures/{index}.txt").write_text("A round blob")

    def recipe(name, flags):
        command = [sys.executable, "-m", f"zoo.recipes.{name}", *flags.split()]
        return subprocess.run(
            command, cwd=tmp_path, env={**os.environ, "PYTHONPATH": root}, capture_output=True, text=True
        )

    root = str(Path(__file__).parents[2])
    steps = {
        "train_tokenizer": "--icons pictures --photos pictures --run t --steps 5",
        "export.tokenizer": "--run t --out my-tokenizer",
        "train_generator": "--pictures pictures --tokenizer my-tokenizer --run g --steps 2 --batch 4",
        "export.generator": "--run g --tokenizer my-tokenizer --out my-generator",
        "fit_quantizer": "--tokenizer my-tokenizer --icons pictures --photos pictures --run q --steps 3"
        " --quantizer binary --bits 256",
        "export.quantizer": "--run q --out my-quantizer",
    }
    for name, flags in steps.items():
        result = recipe(name, flags)
        assert result.returncode == 0, result.stderr
    missing = recipe("train_generator", "--pictures nowhere --tokenizer my-tokenizer --run x")
    assert (missing.returncode, missing.stderr) == (1, "error: nowhere is not a folder\n")
    assert all(root.encode() not in path.read_bytes() for path in tmp_path.glob("my-*/*"))
    again = recipe("train_generator", steps["train_generator"].replace("run g", "run h") + " --start-from my-generator")
    assert again.returncode == 0, again.stderr

    def pixloom(name, flags):
        command = ["npx", "-y", "deno@2.9.6", "run", "-A", f"{root}/cli/{name}.ts", "--json", *flags.split()]
        return json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout)

    result = pixloom("generate", "blobs --model my-generator")
    assert (result["models"], result["images"][0]["words"]) == (["my-tokenizer", "my-generator"], ["blob"])
    assert pixloom("encode", "pictures/4.jpg --model my-quantizer")["bitsPerPixel"] == 256 / 16
    assert pixloom("decode", "4.pxl --model my-quantizer")["width"] == 104
