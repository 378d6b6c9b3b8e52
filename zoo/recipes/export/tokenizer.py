"""Exports a run of `train_tokenizer` as a zoo folder."""

import argparse
from pathlib import Path

import torch
from torch import Tensor, nn

from ..command import run
from ..quantizers.feedback import TURNS
from ..quantizers.quantizer import to_numbers
from ..tokenizers.conv import CHANNELS
from ..tokenizers.fae import FAE, FEATURES
from ..tokenizers.methods import TOKENIZERS
from ..tokenizers.quantized import QuantizedAutoencoder
from ..tokenizers.trainable import TrainableTokenizer
from ..training import load_average, read_description
from .convs import use_plain_convs
from .graph import Graph, export_graph, round_weights
from .manifest import add_export_arguments, write_json, write_manifest


@torch.no_grad()
def prepare(model: TrainableTokenizer) -> None:
    """Rewrites the networks in the form that ships: statistics folded in, plain convolutions, rounded weights."""
    model.fold_statistics()
    use_plain_convs(model)
    for name, network in model.named_children():
        if name in ("encoder", "features", "decoder", "feedback"):
            # A pretrained transformer loses too much in 8 bits.
            round_weights(network, exact="backbone.")


def _encode(encoder: nn.Module, image: Tensor) -> list[Tensor]:
    return [encoder(image).permute(0, 2, 3, 1)]


def _decode(decoder: nn.Module, latents: Tensor) -> list[Tensor]:
    return [decoder(latents.permute(0, 3, 1, 2))]


def _restore(features: nn.Module, latents: Tensor) -> list[Tensor]:
    return [features(latents.permute(0, 3, 1, 2)).permute(0, 2, 3, 1)]


def _feedback(feedback: nn.Module, blocks: Tensor, misses: Tensor) -> list[Tensor]:
    return [feedback(blocks, misses)]


def _search(_: nn.Module, vectors: Tensor, codebook: Tensor) -> list[Tensor]:
    return [nn.functional.linear(vectors, codebook, -0.5 * (codebook * codebook).sum(1)).argmax(1).int()]


def search_graph() -> Graph:
    inputs = {
        "vectors": (torch.randn(50, 6), {0: "count", 1: "dimensions"}),
        "codebook": (torch.randn(30, 6), {0: "codes", 1: "dimensions"}),
    }
    return Graph(_search, inputs, ["ids"])


def _export_files(model: TrainableTokenizer, out: Path) -> dict[str, str]:
    stride, dimensions = model.shapes["stride"], model.shapes["dimensions"]
    image = torch.rand(2, CHANNELS, 64, 96) * 2 - 1, {0: "batch", 2: "height", 3: "width"}

    def latents(channels: int) -> dict[str, tuple[Tensor, dict[int, str]]]:
        return {"latents": (torch.rand(2, 64 // stride, 96 // stride, channels), {0: "batch", 1: "rows", 2: "columns"})}

    roles = ["encoder", "decoder"]
    export_graph(out / "encoder.onnx", model.encoder, _encode, {"image": image}, ["latents"])
    painted_from = latents(FEATURES if isinstance(model, FAE) else dimensions)
    export_graph(out / "decoder.onnx", model.decoder, _decode, painted_from, ["image"])
    if isinstance(model, FAE):
        export_graph(out / "features.onnx", model.features, _restore, latents(dimensions), ["features"])
        roles.append("features")
    if isinstance(model, QuantizedAutoencoder):
        blocks = {name: (torch.randn(5, TURNS, dimensions), {0: "count"}) for name in ("blocks", "misses")}
        export_graph(out / "feedback.onnx", model.feedback, _feedback, blocks, ["aims"])
        export_graph(out / "search.onnx", nn.Identity(), *search_graph())
        write_json(out / "codebook.json", model.codebook_json())
        roles += ["search", "feedback", "codebook"]
    return {role: f"{role}.json" if role == "codebook" else f"{role}.onnx" for role in roles}


@torch.no_grad()
def _write_reference(model: TrainableTokenizer, path: Path) -> None:
    height, width = (16, 24) if model.shapes["alignment"] == 8 else (32, 32)
    rows, columns = torch.meshgrid(torch.arange(height), torch.arange(width), indexing="ij")
    disc = (rows - 8) ** 2 + (columns - 10) ** 2 < 50
    rgba = torch.stack([columns * 11, rows * 16, disc * 200, torch.where(columns < 20, 255, rows * 16)]) % 256
    image = torch.cat([rgba[:3] * rgba[3:] / 255, rgba[3:]])[None] / 127.5 - 1
    (latents,) = _encode(model.encoder, image)
    quantized = model.quantized(latents)
    tensors = {"rgba": rgba.permute(1, 2, 0), "latents": latents, "quantized": quantized}
    if isinstance(model, FAE):
        tensors["features"] = _restore(model.features, quantized)[0]
    tensors["decoded"] = _decode(model.decoder, tensors.get("features", quantized))[0]
    numbers = {name: to_numbers(tensor.flatten(), 5) for name, tensor in tensors.items()}
    write_json(path, {"width": width, "height": height, **numbers})


def write_tokenizer(model: TrainableTokenizer, method: str, arguments: argparse.Namespace) -> None:
    """Leaves `model` in the form that ships."""
    prepare(model)
    arguments.out.mkdir(parents=True, exist_ok=True)
    write_manifest(
        arguments,
        _export_files(model, arguments.out),
        {
            "kind": "tokenizer",
            "description": model.description,
            "tokenizer": method,
            **({"quantizer": model.quantizer_name} if model.quantizer_name else {}),
            "shapes": model.shapes,
        },
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_export_arguments(parser)
    arguments = parser.parse_args()
    method = read_description(arguments.run)["method"]
    torch.manual_seed(0)
    model = load_average(TOKENIZERS[method](), arguments.run)
    write_tokenizer(model, method, arguments)
    if arguments.reference:
        _write_reference(model, arguments.reference)


if __name__ == "__main__":
    run(main)
