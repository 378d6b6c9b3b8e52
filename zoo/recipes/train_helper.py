"""Trains a helper for an exported generator. It first collects the generator's outputs, and then learns from those."""

import argparse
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
from .training import DEVICE, Schedule, add_schedule_arguments, describe_run, train
from .vocabulary import Vocabulary

HELD_OUT_SHARE = 0.1
MOST_HELD_OUT = 256


@torch.no_grad()
def _collect(helper: Helper[Any], generator: ExportedGenerator, arguments: argparse.Namespace) -> dict[str, Store]:
    """The stores are split by picture, so that the held-out figures show what was memorised."""
    pictures = read_folder(arguments.pictures, "train")
    vocabulary = Vocabulary(pictures)
    if vocabulary.to_json() != generator.vocabulary:
        raise DataError(f"{arguments.generator} was trained on other captions than those in {arguments.pictures}")
    examples = Examples(pictures, vocabulary, generator.tokenizer, arguments.cache)
    weights, held_out = examples.weights, torch.randperm(len(pictures)) < HELD_OUT_SHARE * len(pictures)
    stores = {}
    for name, chosen, count in (
        ("training", ~held_out, arguments.samples),
        ("held out", held_out, min(MOST_HELD_OUT, arguments.samples)),
    ):
        examples.weights = weights * chosen
        stores[name] = helper.collect(examples, count)
    return stores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=HELPERS, required=True)
    parser.add_argument("--generator", type=Path, required=True, help="the exported generator's folder")
    add_example_arguments(parser)
    parser.add_argument("--samples", type=int, default=4000, help="how many pictures to collect")
    parser.add_argument("--batch", type=int, default=64)
    add_defaults_argument(parser)
    add_schedule_arguments(parser, steps=1500, rate=3e-3)
    arguments = parser.parse_args()
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    schedule.seed_step(0)
    generator = open_generator(arguments.generator, arguments.tokenizer)
    generator.manifest["defaults"] |= arguments.defaults
    helper = build_helper(arguments.method, generator).to(DEVICE)
    generator.model.to(DEVICE)
    fixed = {"method": arguments.method, "generator": fingerprint(generator.manifest)}
    describe_run(schedule.run, {**fixed, "defaults": generator.manifest["defaults"]})
    collected = schedule.run / "collected.pt"
    if not collected.exists():
        torch.save(_collect(helper, generator, arguments), collected.with_suffix(".partial"))
        collected.with_suffix(".partial").replace(collected)
    stores: dict[str, Store] = torch.load(collected, map_location=DEVICE)

    def losses(step: int) -> dict[str, torch.Tensor]:
        rows = torch.randint(len(stores["training"]["condition"]), (arguments.batch,))
        return helper.losses({name: part[rows] for name, part in stores["training"].items()})

    train(helper, schedule, losses, lambda average: average.figures(stores["held out"]))


if __name__ == "__main__":
    run(main)
