"""Trains a generator on a folder of pictures, as a trained tokenizer codes them."""

import argparse
import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import torch
from torch import Tensor, nn

from .command import run
from .data import DataError, read_folder, save_sheet
from .examples import SIDE, Examples, add_example_arguments, add_recolour_argument, pad_prompts
from .export.manifest import fingerprint, read_manifest
from .generators.generator import Generator
from .generators.methods import GENERATORS, build_generator
from .processes import DEVICE, IS_LEADER
from .tokenizers.exported import open_tokenizer
from .training import Schedule, add_schedule_arguments, describe_run, positive, train
from .vocabulary import Vocabulary
from .warm_start import add_start_argument, graph_weights, load_matching_weights

PREVIEW_PROMPTS = 24
PREVIEW_SEEDS = 4
SETTLING_STEPS = 80
"""New layers learn alone for this long, so that their first noisy gradients do not wreck the borrowed ones."""
WORD_VECTORS = "prompt.words.weight"
LARGEST_SIZE = 256


def _check_size(method: str, size: int, alignment: int) -> None:
    if size != SIDE and method in ("var", "flow"):
        raise DataError(f"{method} learns pictures of {SIDE} px alone; leave --size out")
    if size % alignment or not 2 * alignment <= size <= LARGEST_SIZE and size != SIDE:
        raise DataError(f"--size must be a multiple of {alignment} from {2 * alignment} to {LARGEST_SIZE}, not {size}")


class GeneratorTask:
    def __init__(self, arguments: argparse.Namespace, schedule: Schedule) -> None:
        self.method, self.batch, self.schedule = arguments.method, arguments.batch, schedule
        self.tokenizer, self.size = open_tokenizer(arguments.tokenizer), arguments.size
        _check_size(self.method, self.size, self.tokenizer.manifest["shapes"]["alignment"])
        pictures = read_folder(arguments.pictures, "train")
        self.vocabulary = Vocabulary(pictures, arguments.recolour)
        self.model = build_generator(self.method, len(self.vocabulary), self.tokenizer, self.size)
        if IS_LEADER:
            print(
                f"Reading {len(pictures):,} pictures, whose captions have {len(self.vocabulary.words):,} words",
                flush=True,
            )
        examples_of = partial(
            Examples, vocabulary=self.vocabulary, tokenizer=self.tokenizer, cache=arguments.cache, side=self.size
        )
        self.examples = examples_of(pictures)
        self.model.prepare(self.examples.coded)
        held_out = read_folder(arguments.pictures, "validation")
        self.validation = examples_of(held_out).draw(256) if held_out else None
        self.previews = torch.multinomial(self.examples.weights, min(PREVIEW_PROMPTS, len(pictures))).tolist()
        self.borrowed: list[nn.Parameter] = []
        self.credits: list[object] = []

    def describe_run(self) -> None:
        fixed = {
            "method": self.method,
            "tokenizer": fingerprint(self.tokenizer.manifest),
            "size": self.size,
            "pictures": self.examples.digest,
            "vocabulary": self.vocabulary.to_json(),
        }
        names = dict.fromkeys(" ".join(self.examples.names[index]) for index in self.previews)
        describe_run(self.schedule.run, fixed, examples=[name for name in names if name][:8], credits=self.credits)

    def start_from(self, folder: Path) -> None:
        if not (folder / "vocabulary.json").exists():
            raise DataError(f"{folder} holds no exported generator to start from")
        weights = graph_weights(*folder.glob("*.onnx"))
        if (theirs := weights.get(WORD_VECTORS)) is not None:
            # Words that both know keep their vectors.
            words = json.loads((folder / "vocabulary.json").read_bytes())["words"]
            known = {word: theirs[index] for index, word in enumerate(words, start=1)}
            ours = zip(["", *self.vocabulary.words], self.model.prompt.words.weight.detach(), strict=True)
            weights[WORD_VECTORS] = torch.stack([known.get(word, vector) for word, vector in ours])
        self.credits = read_manifest(folder)["credits"]
        loaded = load_matching_weights(self.model, weights, self.model.source_name)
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


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=GENERATORS, default="bitdance")
    add_example_arguments(parser)
    add_recolour_argument(parser)
    parser.add_argument("--size", type=int, default=SIDE, help="of the pictures that it will draw, in pixels")
    parser.add_argument("--batch", type=positive, default=192, help="pictures for each step and process")
    add_schedule_arguments(parser, steps=30_000, rate=3e-3)
    add_start_argument(parser)
    arguments = parser.parse_args(flags)
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    schedule.seed_step(0)
    task = GeneratorTask(arguments, schedule)
    if arguments.start_from:
        task.start_from(arguments.start_from)
    task.describe_run()
    train(task.model, schedule, task.losses, task.validate)


if __name__ == "__main__":
    run(main)
