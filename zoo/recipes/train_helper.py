"""Trains a helper for an exported generator. It first collects the generator's outputs, and then learns from those."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import torch

from .command import run
from .data import DataError, read_folder
from .examples import Examples, add_example_arguments
from .export.manifest import add_defaults_argument, fingerprint
from .generators.exported import ExportedGenerator, open_generator
from .helpers.helper import Helper, Store
from .helpers.methods import HELPERS, build_helper
from .processes import DEVICE
from .training import Schedule, add_schedule_arguments, describe_run, positive, saved_once, train
from .vocabulary import vocabulary_of

HELD_OUT_SHARE = 0.1
MOST_HELD_OUT = 256


def _examples(generator: ExportedGenerator, arguments: argparse.Namespace) -> Examples:
    pictures = read_folder(arguments.pictures, "train")
    vocabulary = vocabulary_of(pictures, recolours=bool(generator.vocabulary.get("colours")))
    if vocabulary.to_json() != generator.vocabulary:
        raise DataError(f"{arguments.generator} was trained on other captions than those in {arguments.pictures}")
    return Examples(pictures, vocabulary, generator.tokenizer, arguments.cache, generator.manifest["shapes"]["size"])


@torch.no_grad()
def _collect(helper: Helper[Any], examples: Examples, samples: int) -> dict[str, Store]:
    """The stores are split by picture, so that the held-out figures show what was memorised."""
    weights = examples.weights
    held_out = torch.randperm(len(weights)) < HELD_OUT_SHARE * len(weights)
    stores = {}
    for name, chosen, count in (
        ("training", ~held_out, samples),
        ("held out", held_out, min(MOST_HELD_OUT, samples)),
    ):
        examples.weights = weights * chosen
        stores[name] = helper.collect(examples, count)
    return stores


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=HELPERS, required=True)
    parser.add_argument("--generator", type=Path, required=True, help="the exported generator's folder")
    add_example_arguments(parser)
    parser.add_argument("--samples", type=positive, default=4000, help="how many pictures to collect")
    parser.add_argument("--batch", type=positive, default=64)
    add_defaults_argument(parser)
    add_schedule_arguments(parser, steps=1500, rate=3e-3)
    arguments = parser.parse_args(flags)
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    schedule.seed_step(0)
    generator = open_generator(arguments.generator, arguments.tokenizer)
    generator.manifest["defaults"] |= arguments.defaults
    helper = build_helper(arguments.method, generator).to(DEVICE)
    generator.model.to(DEVICE)
    fixed = {"method": arguments.method, "generator": fingerprint(generator.manifest)}
    describe_run(schedule.run, {**fixed, "defaults": generator.manifest["defaults"]})
    examples = _examples(generator, arguments)
    stores = saved_once(schedule.run / "collected.pt", lambda: _collect(helper, examples, arguments.samples))
    stores = {split: {name: part.to(DEVICE) for name, part in store.items()} for split, store in stores.items()}

    def losses(step: int) -> dict[str, torch.Tensor]:
        rows = torch.randint(len(stores["training"]["condition"]), (arguments.batch,))
        return helper.losses({name: part[rows] for name, part in stores["training"].items()})

    train(helper, schedule, losses, lambda average: average.figures(stores["held out"]))


if __name__ == "__main__":
    run(main)
