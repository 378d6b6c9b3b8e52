"""From a checkpoint, through the converter and the SDK's commands, to what the checkpoint's own project gives."""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
import safetensors.torch
import torch
from PIL import Image
from upstream import FOLDER, state_dict

from zoo.recipes.convert.__main__ import main
from zoo.recipes.convert.var import filter_of_scale
from zoo.recipes.data import DataError

ROOT = Path(__file__).parents[2]
TOKENIZER_OF = {"llamagen": "llamagen-vq", "var": "var-vae", "bitdance": "bitdance-ae"}


def convert(checkpoint, out, *flags):
    with patch.object(sys, "argv", ["convert", str(checkpoint), "--out", str(out), *map(str, flags)]):
        main()
    return out


def pixloom(*words):
    command = ["npx", "-y", "deno@2.9.6", "run", "-A", "cli/pixloom.ts", *map(str, words), "--json"]
    answer = json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout)
    assert "error" not in answer
    return answer


def gap(path, name):
    ours, theirs = (np.array(Image.open(each).convert("RGB"), int) for each in (path, FOLDER / f"{name}.png"))
    return np.abs(ours - theirs).max()


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    """Each checkpoint is wrapped as its project saves it."""
    zoo = tmp_path_factory.mktemp("zoo")

    def folder_of(name, dtype="fp32"):
        out, state, family = (
            zoo / (name if dtype == "fp32" else f"{name}-{dtype}"),
            state_dict(name),
            name.split("-")[0],
        )
        if out.exists():
            return out
        path = zoo / f"{name}.{'safetensors' if name == 'movq' else 'pt'}"
        if name == "movq":
            safetensors.torch.save_file(state, path)
        else:
            wrapper = {"llamagen": "model", "bitdance": "state_dict" if name == "bitdance-ae" else "ema"}.get(family)
            torch.save({wrapper: state, "args": argparse.Namespace(rate=1)} if wrapper else state, path)
        base = TOKENIZER_OF.get(family, name)
        return convert(
            path, out, "--dtype", dtype, "--size", 32, *(["--tokenizer", folder_of(base)] if base != name else [])
        )

    return folder_of


@pytest.mark.parametrize("name", [*TOKENIZER_OF.values(), "movq"])
def test_tokenizers_give_upstreams_ids_and_picture(converted, name, tmp_path):
    model = ["--model", converted(name)]
    pixloom("encode", FOLDER / "input.png", *model, "--format", "npy", "--out", tmp_path / "ids.npy")
    assert np.array_equal(np.load(tmp_path / "ids.npy").flatten(), np.load(FOLDER / f"{name}.npy"))
    pixloom("encode", FOLDER / "input.png", *model, "--out", tmp_path / "ids.pxl")
    pixloom("decode", tmp_path / "ids.pxl", *model, "--out", tmp_path / "back.png")
    assert gap(tmp_path / "back.png", name) <= 1


GREEDY = ["--temperature", 0]


@pytest.mark.parametrize("name", ["llamagen-large", "var", "var-shared"])
def test_generators_draw_upstreams_picture(converted, name, tmp_path):
    pixloom("generate", "golden retriever", "--model", converted(name), *GREEDY, "--out", tmp_path / "dog.png")
    assert gap(tmp_path / "dog.png", name) <= 1


@pytest.mark.parametrize("name", [f"bitdance-{n}x" for n in (1, 4, 16)])
def test_bitdance_draws_upstreams_picture_under_upstreams_sampler(converted, name, tmp_path):
    script = ["npx", "-y", "deno@2.9.6", "run", "-A", "tests/support/euler_maruyama.ts"]
    subprocess.run([*script, converted(name), "golden retriever", tmp_path / "dog.png"], cwd=ROOT, check=True)
    assert gap(tmp_path / "dog.png", name) <= 1


def test_our_methods_run_on_top(converted, tmp_path):
    def draw(name, *flags):
        return pixloom("generate", 207, "--model", converted(name), *flags, "--out", tmp_path / "dog.png")["statistics"]

    for draft in ("chain", "tree"):
        statistics = draw(
            "llamagen-large", *GREEDY, "--drafter", converted("llamagen-small"), "--delta", 0, "--draft", draft
        )
        assert gap(tmp_path / "dog.png", "llamagen-large") <= 1 and statistics["helperCalls"] > 0
    assert draw("llamagen-large", *GREEDY, "--drafter", converted("llamagen-large"), "--depth", 6)["modelCalls"] == 10
    draw("var", *GREEDY, "--guidance", "ssg")
    assert gap(tmp_path / "dog.png", "var") > 1
    assert draw("bitdance-4x", "--sampler", "tada", "--steps", 4)["modelCalls"] == 16 * 5


@pytest.mark.parametrize(("dtype", "share"), [("fp16", 0.52), ("int8", 0.32)])
def test_smaller_dtypes_shrink_the_weights_and_still_run(converted, dtype, share, tmp_path):
    small, full = (converted("llamagen-large", each) for each in (dtype, "fp32"))
    assert (small / "step.onnx_data").stat().st_size < share * (full / "step.onnx_data").stat().st_size
    assert str(ROOT).encode() not in (small / "step.onnx").read_bytes()
    for device in ("cpu", "wasm"):
        assert (
            pixloom("generate", 207, "--model", small, "--device", device, "--out", tmp_path)["images"][0]["width"]
            == 32
        )


def test_the_filters_go_to_the_scales_that_var_gives_them():
    assert filter_of_scale(4, 10) == [0, 0, 1, 1, 1, 2, 2, 3, 3, 3]


class Unsafe:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_what_does_not_match_key_for_key_is_refused(converted, tmp_path):
    state, base = state_dict("llamagen-small"), ["--tokenizer", converted("llamagen-vq"), "--size", 32]
    cases = [
        ({**state, "extra.weight": torch.zeros(1)}, base, "no place in this architecture, such as extra.weight"),
        ({key: state[key] for key in state if key != "norm.weight"}, base, "lacks the key norm.weight"),
        ({**state, "norm.weight": torch.zeros(3)}, base, "shapes are not those of LlamaGen"),
        (state, base[:2], "give --size"),
        (state, base[2:], "convert its tokenizer first"),
        (state, ["--tokenizer", converted("bitdance-ae"), "--size", 32], "tokenizer with vq"),
        ({"weight": torch.zeros(1)}, [], "no tokenizer or class-conditional generator"),
        ({"model": state, "hook": Unsafe(tmp_path / "ran")}, base, "could run code"),
    ]
    for content, flags, message in cases:
        torch.save(content, tmp_path / "given.pt")
        with pytest.raises(DataError, match=message):
            convert(tmp_path / "given.pt", tmp_path / "out", *flags)
    (tmp_path / "given.pt").write_bytes((tmp_path / "given.pt").read_bytes()[:999])
    with pytest.raises(DataError, match="no whole PyTorch"):
        convert(tmp_path / "given.pt", tmp_path / "out")
    assert [path.name for path in tmp_path.iterdir()] == ["given.pt"]
    with pytest.raises(DataError, match="is not empty"):
        convert(tmp_path / "given.pt", tmp_path)
