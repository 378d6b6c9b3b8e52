"""Trains a generator on a folder of captioned pictures, as a trained tokenizer codes them."""

import argparse
import json
from pathlib import Path

import torch
from torch import Tensor, nn

from .command import run
from .data import DataError, read_folder, save_sheet
from .examples import SIDE, Examples, add_example_arguments, pad_prompts
from .export.manifest import fingerprint
from .generators.generator import Generator
from .generators.methods import GENERATORS, build_generator
from .tokenizers.exported import open_tokenizer
from .training import DEVICE, Schedule, add_schedule_arguments, describe_run, train
from .vocabulary import Vocabulary
from .warm_start import add_start_argument, graph_weights, load_matching_weights

PREVIEW_PROMPTS = 24
PREVIEW_SEEDS = 4
SETTLING_STEPS = 80
"""New layers learn alone for this long, so that their first noisy gradients do not wreck the borrowed ones."""


class GeneratorTask:
    def __init__(self, arguments: argparse.Namespace, schedule: Schedule) -> None:
        self.method, self.batch, self.schedule = arguments.method, arguments.batch, schedule
        self.tokenizer = open_tokenizer(arguments.tokenizer)
        pictures = read_folder(arguments.pictures, "train")
        self.vocabulary = Vocabulary(pictures)
        self.model = build_generator(self.method, len(self.vocabulary), self.tokenizer, SIDE)
        self.examples = Examples(pictures, self.vocabulary, self.tokenizer, arguments.cache)
        self.model.prepare(self.examples.coded)
        held_out = read_folder(arguments.pictures, "validation")
        self.validation = (
            Examples(held_out, self.vocabulary, self.tokenizer, arguments.cache).draw(256) if held_out else None
        )
        self.previews = torch.multinomial(self.examples.weights, min(PREVIEW_PROMPTS, len(pictures))).tolist()
        self.borrowed: list[nn.Parameter] = []

    def describe_run(self) -> None:
        fixed = {
            "method": self.method,
            "tokenizer": fingerprint(self.tokenizer.manifest),
            "size": SIDE,
            "vocabulary": self.vocabulary.to_json(),
        }
        examples = [" ".join(self.examples.names[index]) for index in self.previews[:8] if self.examples.names[index]]
        describe_run(self.schedule.run, fixed, examples=examples)

    def start_from(self, folder: Path) -> None:
        if not (folder / "vocabulary.json").exists():
            raise DataError(f"{folder} holds no exported generator to start from")
        if json.loads((folder / "vocabulary.json").read_bytes()) != self.vocabulary.to_json():
            raise DataError(f"{folder} knows other words than these captions have; start from scratch")
        loaded = load_matching_weights(self.model, graph_weights(*folder.glob("*.onnx")), self.model.source_name)
        if len(loaded) < len(list(self.model.parameters())):
            self.borrowed = loaded

    def losses(self, step: int) -> dict[str, Tensor]:
        for parameter in self.borrowed:
            parameter.requires_grad_(step >= min(SETTLING_STEPS, self.schedule.steps // 10))
        coded, words = self.examples.draw(self.batch)
        return self.model.losses(coded.to(DEVICE), words.to(DEVICE), step / self.schedule.steps)

    def validate(self, model: Generator) -> dict[str, float]:
        torch.manual_seed(self.schedule.seed)
        prompts = [self.vocabulary.ids(self.examples.names[index]) for index in self.previews]
        words = pad_prompts(prompts).repeat_interleave(PREVIEW_SEEDS, 0)
        pictures = self.tokenizer.decode(model.sample(words.to(DEVICE)).cpu())
        save_sheet(pictures, 4 * PREVIEW_SEEDS, self.schedule.run / "samples.png")
        if self.validation is None:
            return {}
        coded, words = (part.to(DEVICE) for part in self.validation)
        return {"validation": float(model.losses(coded, words)["loss"])}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=GENERATORS, default="bitdance")
    add_example_arguments(parser)
    parser.add_argument("--batch", type=int, default=192)
    add_schedule_arguments(parser, steps=30_000, rate=3e-3)
    add_start_argument(parser)
    arguments = parser.parse_args()
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    schedule.seed_step(0)
    task = GeneratorTask(arguments, schedule)
    task.describe_run()
    if arguments.start_from:
        task.start_from(arguments.start_from)
    train(task.model, schedule, task.losses, task.validate)


if __name__ == "__main__":
    run(main)
