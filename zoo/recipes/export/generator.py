"""Exports a run of `train_generator` as a zoo folder."""

import argparse
from collections.abc import Sequence
from pathlib import Path

import torch

from ..command import run
from ..data import DataError
from ..generators.methods import Build, build_generator
from ..tokenizers.exported import open_tokenizer
from ..training import load_average, read_description
from .graph import export_graphs, round_weights
from .manifest import add_defaults_argument, add_export_arguments, fingerprint, write_json, write_manifest
from .reference import reference_cases

DEFAULTS: dict[str, dict[str, object]] = {
    "bitdance": {"steps": 4, "scale": 2.5},
    **{name: {"scale": 1.8, "temperature": 0.4} for name in ("ar", "rear", "tensor-ar", "imagebart")},
    "var": {"scale": 2, "temperature": 0.5, "strength": 0.3, "ramp": "linear"},
    "maskgit": {"steps": 10, "randomness": 10, "scale": 2, "temperature": 0.3},
    "flow": {"steps": 8, "scale": 1.5, "shift": 0.4},
}


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_export_arguments(parser)
    parser.add_argument("--tokenizer", type=Path, required=True, help="the folder that the run was given")
    add_defaults_argument(parser)
    parser.add_argument("--examples", nargs="+", help="prompts to suggest; defaults to some training captions")
    arguments = parser.parse_args(flags)
    out: Path = arguments.out
    description = read_description(arguments.run)
    tokenizer = open_tokenizer(arguments.tokenizer, unrounded=description["method"] == "flow")
    # Runs that have no "build" name their tokenizer by its fingerprint.
    if description["tokenizer"] not in (tokenizer.coding, fingerprint(tokenizer.manifest)):
        raise DataError(f"{arguments.run} was not trained on the tokenizer in {arguments.tokenizer}")
    method, size, vocabulary = description["method"], description["size"], description["vocabulary"]
    examples = arguments.examples or description["examples"]
    torch.manual_seed(0)
    model = build_generator(
        method, len(vocabulary["words"]) + 1, tokenizer, size, Build(**description.get("build", {}))
    )
    round_weights(load_average(model, arguments.run))
    files = export_graphs(out, model, {"prompt": model.prompt_graph(), **model.graphs()})
    write_json(out / "vocabulary.json", vocabulary)
    write_manifest(
        arguments,
        {**files, "vocabulary": "vocabulary.json"},
        {
            "kind": "generator",
            "description": f"{size} px pictures"
            + (" from a short prompt" if vocabulary["words"] else ", with no prompt"),
            **{step: tokenizer.manifest[step] for step in ("tokenizer", "quantizer") if step in tokenizer.manifest},
            "generator": method,
            **description.get("fields", {}),
            "transparent": description.get("transparent", True),
            "fits": {"id": tokenizer.manifest["id"], "fingerprint": fingerprint(tokenizer.manifest)},
            "shapes": {"size": size, **model.shapes()},
            "defaults": DEFAULTS[method] | ({} if vocabulary["words"] else {"scale": 1}) | arguments.defaults,
            "examples": examples,
        },
        inherited=description["credits"],
    )
    if arguments.reference:
        # Examples in English are no words of a model of traits.
        prompts = description["examples"] if description.get("fields") else examples
        write_json(arguments.reference, reference_cases(model, vocabulary["words"], prompts))


if __name__ == "__main__":
    run(main)
