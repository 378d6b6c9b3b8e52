"""Exports a run of `train_tokenizer` as a zoo folder."""

import argparse
from pathlib import Path

import torch
from torch import Tensor, nn

from ..command import run
from ..layers import Conv
from ..quantizers.feedback import TURNS
from ..tokenizers.autoencoder import Autoencoder
from ..tokenizers.conv import ALIGNMENT, CHANNELS, DIMENSIONS, HALO, STRIDE
from ..training import load_average
from .graph import export_graph, round_weights
from .manifest import add_export_arguments, write_json, write_manifest

GRAPHS = ("encoder", "decoder", "search", "feedback")
CHANNEL_MULTIPLE = 4
"""ONNX Runtime 1.31's WebGPU convolution gives wrong answers for six input channels, so zero channels are added."""


def _plain_conv(conv: Conv, unshuffle: int) -> nn.Conv2d:
    """One strided convolution does the work of a pixel-unshuffle and the convolution after it."""
    weight = nn.functional.pixel_shuffle(conv.kernels(), unshuffle)
    weight = nn.functional.pad(weight, (0, 0, 0, 0, 0, -weight.shape[1] % CHANNEL_MULTIPLE))
    outputs, inputs, side, _ = weight.shape
    plain = nn.Conv2d(inputs, outputs, side, stride=unshuffle, padding=conv.kernel // 2 * unshuffle)
    plain.weight, plain.bias = nn.Parameter(weight.contiguous()), conv.bias
    return plain


def _use_plain_convs(module: nn.Module) -> None:
    unshuffle = 1
    for name, child in list(module.named_children()):
        if isinstance(child, nn.PixelUnshuffle):
            unshuffle = child.downscale_factor
            setattr(module, name, nn.Identity())
        elif isinstance(child, Conv):
            setattr(module, name, _plain_conv(child, unshuffle))
            unshuffle = 1
        else:
            _use_plain_convs(child)


@torch.no_grad()
def prepare(model: Autoencoder) -> None:
    """Rewrites the networks in the form that ships: whitening folded in, plain convolutions, rounded weights."""
    last, matrix = model.encoder.tail[-1], model.whitening.matrix()
    assert isinstance(last, Conv)
    last.weight.copy_(matrix @ last.weight)
    last.bias.copy_(matrix @ (last.bias - model.whitening.mean))
    for network in (model.encoder, model.decoder):
        _use_plain_convs(network)
        round_weights(network)
    round_weights(model.feedback)


def _encode(encoder: nn.Module, image: Tensor) -> list[Tensor]:
    return [encoder(image).permute(0, 2, 3, 1)]


def _decode(decoder: nn.Module, latents: Tensor) -> list[Tensor]:
    return [decoder(nn.functional.pad(latents, (0, -DIMENSIONS % CHANNEL_MULTIPLE)).permute(0, 3, 1, 2))]


def _feedback(feedback: nn.Module, blocks: Tensor, misses: Tensor) -> list[Tensor]:
    return [feedback(blocks, misses)]


def _search(_: nn.Module, vectors: Tensor, codebook: Tensor) -> list[Tensor]:
    return [nn.functional.linear(vectors, codebook, -0.5 * (codebook * codebook).sum(1)).argmax(1).int()]


@torch.no_grad()
def _write_reference(model: Autoencoder, path: Path) -> None:
    rows, columns = torch.meshgrid(torch.arange(16), torch.arange(24), indexing="ij")
    disc = (rows - 8) ** 2 + (columns - 10) ** 2 < 50
    rgba = torch.stack([columns * 11, rows * 16, disc * 200, torch.where(columns < 20, 255, rows * 16)])
    image = torch.cat([rgba[:3] * rgba[3:] / 255, rgba[3:]])[None] / 127.5 - 1
    (latents,) = _encode(model.encoder, image)
    ids = model.quantize(latents)
    (decoded,) = _decode(model.decoder, model.quantizer.codebook()[ids])
    tensors = {"rgba": rgba.permute(1, 2, 0), "latents": latents, "ids": ids, "decoded": decoded}
    numbers = {name: [round(value, 5) for value in tensor.flatten().tolist()] for name, tensor in tensors.items()}
    write_json(path, {"width": 24, "height": 16, **numbers})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_export_arguments(parser)
    arguments = parser.parse_args()
    out: Path = arguments.out
    torch.manual_seed(0)
    model = load_average(Autoencoder(), arguments.run)
    prepare(model)
    out.mkdir(parents=True, exist_ok=True)

    image = torch.rand(2, CHANNELS, 32, 48) * 2 - 1, {0: "batch", 2: "height", 3: "width"}
    latents = torch.randn(2, 6, 10, DIMENSIONS), {0: "batch", 1: "rows", 2: "columns"}
    search = {
        "vectors": (torch.randn(50, DIMENSIONS), {0: "count", 1: "dimensions"}),
        "codebook": (torch.randn(30, DIMENSIONS), {0: "codes", 1: "dimensions"}),
    }
    export_graph(out / "encoder.onnx", model.encoder, _encode, {"image": image}, ["latents"])
    export_graph(out / "decoder.onnx", model.decoder, _decode, {"latents": latents}, ["image"])
    export_graph(out / "search.onnx", nn.Identity(), _search, search, ["ids"])
    blocks = {name: (torch.randn(5, TURNS, DIMENSIONS), {0: "count"}) for name in ("blocks", "misses")}
    export_graph(out / "feedback.onnx", model.feedback, _feedback, blocks, ["aims"])
    write_json(out / "codebook.json", model.quantizer.to_json())
    write_manifest(
        arguments,
        {**{graph: f"{graph}.onnx" for graph in GRAPHS}, "codebook": "codebook.json"},
        {
            "kind": "tokenizer",
            "description": "Pictures of any size, with alpha, as one token for each 4×4 block",
            "tokenizer": "conv",
            "quantizer": "group-vq",
            "shapes": {"stride": STRIDE, "alignment": ALIGNMENT, "halo": HALO, "dimensions": DIMENSIONS},
        },
    )
    if arguments.reference:
        _write_reference(model, arguments.reference)


if __name__ == "__main__":
    run(main)
