"""Exports a run of `avatars.train_tokenizer` as a zoo folder, with one for each further quantizer beside it."""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path

import torch
from torch import nn

from ..command import run
from ..data import DataError
from ..export.convs import use_plain_convs
from ..export.graph import Graph, batched, export_graphs, round_weights
from ..export.manifest import (
    add_manifest_arguments,
    add_run_argument,
    fingerprint,
    read_manifest,
    write_json,
    write_manifest,
)
from ..export.quantizer import write_quantizer
from ..export.tokenizer import search_graph
from ..quantizers.multi_scale import MultiScale
from ..quantizers.quantizer import Quantizer
from ..tokenizers.conv import CHANNELS
from ..training import load_average
from ..warm_start import graph_weights, load_weights
from .autoencoder import DIMENSIONS, GRID, QUANTIZERS, SIDE, AvatarAutoencoder


def quantizer_folder(tokenizer: Path, quantizer: str) -> Path:
    name = tokenizer.name
    return tokenizer.with_name(name.replace("group-vq", quantizer) if "group-vq" in name else f"{name}-{quantizer}")


def load_exported(model: AvatarAutoencoder, folder: Path) -> None:
    if not (folder / "model.json").exists() or read_manifest(folder).get("shapes") != model.shapes:
        raise DataError(f"{folder} holds no exported avatar tokenizer")
    codebook = json.loads((folder / "codebook.json").read_bytes())
    model.quantizer.load_state_dict({name: torch.tensor(part) for name, part in codebook.items()})
    weights = graph_weights(folder / "encoder.onnx", folder / "decoder.onnx")
    load_weights(nn.ModuleDict({"encoder": model.encoder, "decoder": model.decoder}), weights)
    for role in ("project", "restore"):
        adapter = quantizer_folder(folder, "binary") / f"{role}.onnx"
        load_weights(model.others["binary"].get_submodule(role), graph_weights(adapter))
    scales = json.loads((quantizer_folder(folder, "multi-scale") / "codebook.json").read_bytes())
    model.others["multi-scale"] = MultiScale.from_json(scales)


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_run_argument(parser)
    add_manifest_arguments(parser)
    arguments = parser.parse_args(flags)
    out: Path = arguments.out
    torch.manual_seed(0)
    model = load_average(AvatarAutoencoder(), arguments.run)
    for network in (model.encoder, model.decoder):
        use_plain_convs(network)
        round_weights(network)
    image, latents = batched(CHANNELS, SIDE, SIDE), batched(GRID, GRID, DIMENSIONS)
    graphs = {
        "encoder": Graph(lambda net, pixels: [net.encoder(pixels)], {"image": image}, ["latents"]),
        "decoder": Graph(lambda net, tokens: net.decoder.paint(tokens), {"latents": latents}, ["image", "coverage"]),
    }
    files = export_graphs(out, model, graphs) | export_graphs(out, nn.Identity(), {"search": search_graph()})
    write_json(out / "codebook.json", model.quantizer.to_json())
    fields = {
        "kind": "tokenizer",
        "description": f"{SIDE} px portraits with alpha, as four tokens of colour and sixty of shape",
        "tokenizer": "conv",
        "quantizer": "group-vq",
        "shapes": model.shapes,
    }
    write_manifest(arguments, {**files, "codebook": "codebook.json"}, fields)
    fits = {"id": out.name, "fingerprint": fingerprint(read_manifest(out))}
    for name, design in QUANTIZERS.items():
        quantizer = model.others[name]
        assert isinstance(quantizer, Quantizer)
        arguments.out = quantizer_folder(out, name)
        write_quantizer(quantizer, design, fits, arguments)


if __name__ == "__main__":
    run(main)
