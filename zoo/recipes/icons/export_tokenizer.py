"""Exports a run of `icons.train_tokenizer` as a zoo folder."""

import argparse
from collections.abc import Sequence

import torch
from torch import nn

from ..command import run
from ..export.convs import use_plain_convs
from ..export.graph import Graph, export_graphs, round_weights
from ..export.manifest import add_manifest_arguments, add_run_argument, write_json, write_manifest
from ..export.tokenizer import search_graph
from ..training import load_average
from .autoencoder import DIMENSIONS, IconAutoencoder, from_tokens, to_tokens


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_run_argument(parser)
    add_manifest_arguments(parser)
    arguments = parser.parse_args(flags)
    torch.manual_seed(0)
    model = load_average(IconAutoencoder(), arguments.run)
    model.fold_statistics()
    use_plain_convs(model)
    round_weights(model.encoder)
    round_weights(model.decoder)
    image = torch.rand(2, 4, 64, 96) * 2 - 1, {0: "batch", 2: "height", 3: "width"}
    latents = torch.rand(2, 16, 24, DIMENSIONS), {0: "batch", 1: "rows", 2: "columns"}
    graphs = {
        "encoder": Graph(lambda net, pixels: [to_tokens(net.encoder(pixels))], {"image": image}, ["latents"]),
        "decoder": Graph(lambda net, tokens: [net.decoder(from_tokens(tokens))], {"latents": latents}, ["image"]),
    }
    files = export_graphs(arguments.out, model, graphs)
    files |= export_graphs(arguments.out, nn.Identity(), {"search": search_graph()})
    write_json(arguments.out / "codebook.json", model.quantizer.to_json())
    fields = {
        "kind": "tokenizer",
        "description": "Flat icons with alpha, as a token of colour and three of shape for each 8×8 block",
        "tokenizer": "conv",
        "quantizer": "group-vq",
        "shapes": model.shapes,
    }
    write_manifest(arguments, {**files, "codebook": "codebook.json"}, fields)


if __name__ == "__main__":
    run(main)
