"""Exports a run of `train_helper` as a zoo folder."""

import argparse
from collections.abc import Sequence
from pathlib import Path

import torch

from ..command import run
from ..data import DataError
from ..generators.exported import open_generator
from ..helpers.methods import build_helper
from ..training import load_average, read_description
from .graph import export_graphs, round_weights
from .manifest import add_defaults_argument, add_manifest_arguments, fingerprint, write_manifest


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--run", type=Path, required=True, help="the training run's folder")
    parser.add_argument("--generator", type=Path, required=True, help="the folder that the run was given")
    parser.add_argument("--tokenizer", type=Path, required=True, help="the folder that the run was given")
    add_manifest_arguments(parser)
    add_defaults_argument(parser)
    arguments = parser.parse_args(flags)
    description = read_description(arguments.run)
    generator = open_generator(arguments.generator, arguments.tokenizer)
    manifest = generator.manifest
    if description.get("generator") != fingerprint(manifest):
        raise DataError(f"{arguments.run} was not trained for the generator in {arguments.generator}")
    manifest["defaults"] = description["defaults"]
    torch.manual_seed(0)
    helper = load_average(build_helper(description["method"], generator), arguments.run)
    round_weights(helper)
    write_manifest(
        arguments,
        export_graphs(arguments.out, helper, helper.graphs()),
        {
            "kind": "helper",
            "description": helper.description,
            **{step: manifest[step] for step in ("tokenizer", "quantizer", "generator") if step in manifest},
            "helper": description["method"],
            "fits": {"id": manifest["id"], "fingerprint": description["generator"]},
            **helper.fields(),
            "defaults": helper.fields()["defaults"] | arguments.defaults,
        },
    )


if __name__ == "__main__":
    run(main)
