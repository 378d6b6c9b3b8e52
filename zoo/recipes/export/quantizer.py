"""Exports a run of `fit_quantizer` as a zoo folder."""

import argparse
from pathlib import Path

import torch
from torch import Tensor, nn

from ..command import run
from ..quantizers.methods import DESCRIPTIONS, Design
from ..quantizers.quantizer import WINDOW, Quantizer, to_numbers
from ..quantizers.scalar import ScalarQuantizer
from ..training import load_average, read_description
from .graph import export_graph, round_weights
from .manifest import add_export_arguments, write_json, write_manifest


def _adapt(adapter: nn.Module, vectors: Tensor) -> list[Tensor]:
    return [adapter(vectors)]


@torch.no_grad()
def _round_tables(model: Quantizer) -> dict[str, str]:
    """To the decimals that the file holds, so that PyTorch computes what is shipped."""
    for parameter in model.parameters():
        parameter.round_(decimals=4)
    return {}


def _export_adapters(model: ScalarQuantizer, dimensions: int, out: Path) -> dict[str, str]:
    round_weights(model)
    for role, inputs in (("project", dimensions), ("restore", model.channels)):
        example = {"vectors": (torch.randn(5, inputs), {0: "count"})}
        export_graph(out / f"{role}.onnx", model.get_submodule(role), _adapt, example, ["adapted"])
    return {"project": "project.onnx", "restore": "restore.onnx"}


@torch.no_grad()
def _write_reference(model: Quantizer, dimensions: int, path: Path) -> None:
    latents = torch.randn(1, WINDOW, WINDOW, dimensions).round(decimals=3)
    quantized, _, _ = model(latents)
    write_json(path, {"latents": to_numbers(latents.flatten()), "quantized": to_numbers(quantized.flatten())})


def write_quantizer(model: Quantizer, design: Design, fits: object, arguments: argparse.Namespace) -> None:
    """Leaves `model` in the form that ships. `fits` names its tokenizer."""
    out: Path = arguments.out
    out.mkdir(parents=True, exist_ok=True)
    files = (
        _export_adapters(model, design.dimensions, out) if isinstance(model, ScalarQuantizer) else _round_tables(model)
    )
    write_json(out / "codebook.json", model.to_json())
    bits = design.bits // 2 if design.quantizer == "rq" else design.bits
    write_manifest(
        arguments,
        {**files, "codebook": "codebook.json"},
        {
            "kind": "quantizer",
            "description": f"Tokens of {bits} bits: {DESCRIPTIONS[design.quantizer]}",
            "tokenizer": "conv",
            "quantizer": design.quantizer,
            "fits": fits,
        },
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_export_arguments(parser)
    arguments = parser.parse_args()
    description = read_description(arguments.run)
    design = Design(**description["design"])
    torch.manual_seed(0)
    model = load_average(design.build(), arguments.run)
    write_quantizer(model, design, description["fits"], arguments)
    if arguments.reference:
        _write_reference(model, design.dimensions, arguments.reference)


if __name__ == "__main__":
    run(main)
