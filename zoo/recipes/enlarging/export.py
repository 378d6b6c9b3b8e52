"""Exports a run of `enlarging.train` as a zoo folder."""

import argparse
from collections.abc import Sequence

import torch

from ..command import run
from ..export.convs import use_plain_convs
from ..export.graph import Graph, batched, export_graphs, round_weights
from ..export.manifest import add_manifest_arguments, add_run_argument, write_manifest
from ..tokenizers.conv import CHANNELS
from ..training import load_average
from .enlarger import ALIGNMENT, FACTOR, HALO, Enlarger


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_run_argument(parser)
    add_manifest_arguments(parser)
    arguments = parser.parse_args(flags)
    torch.manual_seed(0)
    model = load_average(Enlarger(), arguments.run)
    use_plain_convs(model)
    round_weights(model)
    example, axes = batched(CHANNELS, 24, 40, axes={2: "height", 3: "width"})
    graph = Graph(lambda net, image: [net(image)], {"image": (example.clamp(-1, 1), axes)}, ["enlarged"])
    fields = {
        "kind": "enlarger",
        "description": f"Enlarges flat pictures {FACTOR} times, with crisp edges",
        "shapes": {"factor": FACTOR, "alignment": ALIGNMENT, "halo": HALO},
    }
    write_manifest(arguments, export_graphs(arguments.out, model, {"enlarger": graph}), fields)


if __name__ == "__main__":
    run(main)
