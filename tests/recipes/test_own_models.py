"""The recipes from end to end, as a user runs them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import torch
from PIL import Image, ImageDraw

from zoo.recipes.data import load_image, mean_psnr, to_signed

ROOT = Path(__file__).parents[2]
TORCHRUN = [
    "-m",
    "torch.distributed.run",
    "--nproc-per-node=2",
    "--master-addr=127.0.0.1",
    "--standalone",
    "--local-addr=127.0.0.1",
]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def python(*arguments, check=True):
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    result = subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True)
    assert result.returncode == 0 or not check, result.stderr
    return result


def recipe(name, flags, launcher=(), check=True):
    return python(*launcher, "-m", f"zoo.recipes.{name}", *flags.split(), check=check)


def pixloom(name, flags):
    command = ["npx", "-y", "deno@2.9.6", "run", "-A", f"{ROOT}/cli/{name}.ts", "--json", *flags.split()]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def draw_blobs(folder, colour="red", caption=None):
    Path(folder).mkdir(parents=True)
    for index in range(12):
        image = Image.new("RGB", (100 + index, 120), "white")
        ImageDraw.Draw(image).ellipse((index, 20, 90, 100), colour)
        image.save(f"{folder}/{index}.jpg")
        if caption:
            Path(f"{folder}/{index}.txt").write_text(caption)


def test_a_users_folder_becomes_models_that_the_sdk_runs(tmp_path):
    draw_blobs("pictures", caption="A round blob")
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
        recipe(name, flags)
    missing = recipe("train_generator", "--pictures nowhere --tokenizer my-tokenizer --run x", check=False)
    assert (missing.returncode, missing.stderr) == (1, "error: nowhere is not a folder\n")
    assert all(bytes(ROOT) not in path.read_bytes() for path in tmp_path.glob("my-*/*"))
    recipe("train_generator", steps["train_generator"].replace("run g", "run h") + " --start-from my-generator")

    result = pixloom("generate", "blobs --model my-generator")
    assert (result["models"], result["images"][0]["words"]) == (["my-tokenizer", "my-generator"], ["blob"])
    assert pixloom("encode", "pictures/4.jpg --model my-quantizer")["bitsPerPixel"] == 256 / 16
    assert pixloom("decode", "4.pxl --model my-quantizer")["width"] == 104


def test_one_command_makes_a_model_of_pictures_with_no_captions():
    draw_blobs("pictures")
    recipe("make_model", "pictures --out blobs --steps 2 --batch 4")
    assert pixloom("generate", "--model blobs")["models"] == ["conv-group-vq-1", "blobs"]
    assert json.loads(Path("blobs/model.json").read_bytes())["transparent"] is False
    result = pixloom("generate", "anything --model blobs")
    assert (result["images"][0]["words"], result["unknownWords"][0]["word"]) == ([], "anything")


def test_two_processes_make_a_model_of_pictures_in_named_folders():
    draw_blobs("pictures/cherry")
    draw_blobs("pictures/plum", "purple")
    result = recipe("make_model", "pictures --out fruit --steps 2 --batch 4 --size 16", TORCHRUN)
    assert result.stdout.count("Training from step 0") == 1
    [image] = pixloom("generate", "plums --model fruit")["images"]
    assert (image["words"], image["width"]) == (["plum"], 16)


FIT_A_LINE = """
import sys, torch
from pathlib import Path
from zoo.recipes.processes import COUNT, RANK, joined
from zoo.recipes.training import Schedule, train

torch.manual_seed(0)
model, data = torch.nn.Linear(32, 32), torch.randn(6, 8, 32)
losses = lambda step: {"loss": (model(data[step, RANK::COUNT]) - 1).square().mean()}
with joined():
    fitted = train(model, Schedule(Path(sys.argv[1]), steps=6, rate=0.1), losses, lambda _: {})
torch.save(fitted.bias.detach(), f"{sys.argv[1]}-{RANK}.pt")
"""


def test_two_processes_with_half_a_batch_each_learn_what_one_learns_from_all():
    Path("fit.py").write_text(FIT_A_LINE)
    python("fit.py", "one")
    python(*TORCHRUN, "fit.py", "two")
    torch.testing.assert_close(torch.load("two-0.pt"), torch.load("one-0.pt"))
    assert torch.equal(torch.load("two-0.pt"), torch.load("two-1.pt"))


def test_a_users_icon_joins_the_128_px_model():
    Path("icons").mkdir()
    logo = Image.new("RGBA", (256, 256))
    ImageDraw.Draw(logo).regular_polygon((128, 128, 110), 5, fill="#1560d0")
    ImageDraw.Draw(logo).circle((128, 128), 40, "white")
    logo.save("icons/acme_logo.png")
    recipe("make_model", "icons --size 128 --out my-icons --steps 120 --batch 128")
    own, known = (
        pixloom("generate", f"{prompt} --model my-icons --seed 0 --out {prompt[:3]}.png")["images"][0]
        for prompt in ("acme logo", "fox")
    )
    assert [each["understood"]["thing"] for each in (own, known)] == ["acme logo", "fox"]
    drawn, wanted = (load_image(image, 128)[None] / 255 for image in (Image.open(own["file"]), logo))
    assert mean_psnr(to_signed(drawn), to_signed(wanted)) > 20
