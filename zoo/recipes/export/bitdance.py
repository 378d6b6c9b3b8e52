"""Exports a run of `train_bitdance` as a zoo folder."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor

from ..command import run
from ..data import DataError
from ..generators.bitdance import PATCH, TOKENS_PER_PATCH, BitDance
from ..generators.bitdance_sampling import sample
from ..tokenizers.exported import ExportedTokenizer
from ..training import load_average, read_description
from .graph import export_graph, round_weights
from .manifest import add_export_arguments, fingerprint, write_json, write_manifest

GRAPHS = ("prompt", "backbone", "head")


def _prompt(model: BitDance, words: Tensor) -> list[Tensor]:
    return [model.prompt(words)]


def _backbone(model: BitDance, condition: Tensor, previous: Tensor, position: Tensor, *cache: Tensor) -> list[Tensor]:
    return model.backbone.step(condition, previous, position, cache)


def _head(model: BitDance, noisy: Tensor, time: Tensor, context: Tensor) -> list[Tensor]:
    return [model.head(noisy, time, context)]


@torch.no_grad()
def _export_graphs(model: BitDance, out: Path) -> None:
    def batch(*shape: int) -> tuple[Tensor, dict[int, str]]:
        return torch.randn(3, *shape), {0: "batch"}

    transformer = model.backbone.transformer
    slots = [f"{layer}.{part}" for layer in range(len(transformer.blocks)) for part in ("key", "value")]
    cache = {
        f"past.{slot}": (torch.randn(3, transformer.heads, 5, transformer.head_width), {0: "batch", 2: "past"})
        for slot in slots
    }
    patch = (TOKENS_PER_PATCH, model.codebook.shape[1])
    width = model.backbone.lift.out_features
    time: tuple[Tensor, dict[int, str]] = torch.tensor([[0.4]]), {}
    position: tuple[Tensor, dict[int, str]] = torch.tensor([5], dtype=torch.int32), {}
    words = torch.randint(model.prompt.words.num_embeddings, (3, 2), dtype=torch.int32), {0: "batch", 1: "length"}

    export_graph(out / "prompt.onnx", model, _prompt, {"words": words}, ["condition"])
    step = {"condition": batch(width), "previous": batch(*patch), "position": position, **cache}
    export_graph(out / "backbone.onnx", model, _backbone, step, ["context", *(f"present.{slot}" for slot in slots)])
    head = {"noisy": batch(*patch), "time": time, "context": batch(width)}
    export_graph(out / "head.onnx", model, _head, head, ["estimate"])


def sdk_noise(seed: int, shape: tuple[int, ...]) -> Tensor:
    """The normal numbers that the SDK draws from `seed`."""
    first, second = np.random.RandomState(seed).random_sample((int(np.prod(shape)), 2)).T
    return torch.from_numpy(np.sqrt(-2 * np.log(1 - first)) * np.cos(2 * np.pi * second)).float().view(shape)


def _write_reference(model: BitDance, description: dict[str, Any], path: Path) -> None:
    cases = []
    for seed, prompt in enumerate(description["examples"][:4]):
        words = torch.tensor([sorted(description["vocabulary"]["words"].index(word) + 1 for word in prompt.split())])
        noise = sdk_noise(seed, (1, model.patches, TOKENS_PER_PATCH, model.codebook.shape[1]))
        ids = sample(model, words, steps=6, scale=2, noise=noise)
        cases.append({"prompt": prompt, "seed": seed, "steps": 6, "scale": 2, "ids": ids.flatten().tolist()})
    write_json(path, cases)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_export_arguments(parser)
    parser.add_argument("--tokenizer", type=Path, required=True, help="the folder of the tokenizer it was trained on")
    parser.add_argument("--steps", type=int, default=6, help="default number of head calls for each patch")
    parser.add_argument("--scale", type=float, default=1.8, help="default guidance scale")
    parser.add_argument("--examples", nargs="+", help="prompts to suggest; defaults to some training captions")
    arguments = parser.parse_args()
    out: Path = arguments.out
    tokenizer = ExportedTokenizer(arguments.tokenizer)
    description = read_description(arguments.run)
    if description["tokenizer"] != fingerprint(tokenizer.manifest):
        raise DataError(f"{arguments.run} was not trained on the tokenizer in {arguments.tokenizer}")
    description["examples"] = arguments.examples or description["examples"]
    stride = tokenizer.manifest["shapes"]["stride"]
    torch.manual_seed(0)
    model = BitDance(len(description["vocabulary"]["words"]) + 1, tokenizer.codebook, description["size"] // stride)
    round_weights(load_average(model, arguments.run))
    out.mkdir(parents=True, exist_ok=True)
    _export_graphs(model, out)
    write_json(out / "vocabulary.json", description["vocabulary"])
    transformer = model.backbone.transformer
    write_manifest(
        arguments,
        {**{graph: f"{graph}.onnx" for graph in GRAPHS}, "vocabulary": "vocabulary.json"},
        {
            "kind": "generator",
            "description": f"{description['size']} px icons from a short English prompt",
            "tokenizer": tokenizer.manifest["tokenizer"],
            "quantizer": tokenizer.manifest["quantizer"],
            "generator": "bitdance",
            "fits": {"id": tokenizer.manifest["id"], "fingerprint": description["tokenizer"]},
            "shapes": {
                "size": description["size"],
                "patch": PATCH,
                "layers": len(transformer.blocks),
                "heads": transformer.heads,
                "headWidth": transformer.head_width,
            },
            "defaults": {"steps": arguments.steps, "scale": arguments.scale},
            "examples": description["examples"],
        },
    )
    if arguments.reference:
        _write_reference(model, description, arguments.reference)


if __name__ == "__main__":
    run(main)
