"""Tokens go from `encode` into PyTorch, and from NumPy's many forms back into `decode`."""

import json
from pathlib import Path

import numpy as np
import torch
from PIL import Image
from test_convert import pixloom


def test_a_stack_goes_into_pytorch_as_it_is_and_comes_back_in_any_form(tmp_path):
    (tmp_path / "in").mkdir()
    for index, colour in enumerate(["red", "teal"]):
        picture = Image.new("RGB", (40 + 30 * index, 50), colour)
        picture.paste("white", (0, 0, 100, 15))
        picture.save(tmp_path / f"in/{colour}.png")
    pixloom("encode", tmp_path / "in", "--size", 32, "--out", tmp_path / "tokens.npy")
    index = json.loads((tmp_path / "tokens.index.json").read_text())
    assert [Path(name).stem for name in index["files"]] == ["red", "teal"]
    ids = torch.from_numpy(np.load(tmp_path / "tokens.npy"))
    logits = torch.nn.Linear(4, index["codebookSize"])(torch.nn.Embedding(index["codebookSize"], 4)(ids))
    assert torch.nn.functional.cross_entropy(logits.flatten(0, 2), ids.flatten()).isfinite()

    forms = [ids.numpy(), np.asfortranarray(ids.numpy().astype(">u2")), ids.flatten(1).float().numpy()]
    drawn = []
    for number, form in enumerate(forms):
        np.save(tmp_path / f"{number}.npy", form)
        flags = ["--quantizer", "group-vq", "--size", 32, "--out", tmp_path / str(number)]
        written = pixloom("decode", tmp_path / f"{number}.npy", *flags)["written"]
        drawn.append(np.stack([np.array(Image.open(path).convert("RGB"), int) for path in written]))
    assert all(np.array_equal(each, drawn[0]) for each in drawn)
    assert np.abs(drawn[0][:, 24, 16] - [(255, 0, 0), (0, 128, 128)]).max() < 24
    assert drawn[0][:, 2, 16].min() > 230
