"""Trains a generator on a folder of pictures, as a trained tokenizer codes them."""

import argparse
import dataclasses
import json
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import torch
from torch import Tensor, nn

from .command import run
from .data import DataError, are_transparent, read_folder, save_sheet
from .examples import SIDE, Examples, add_example_arguments, add_recolour_argument
from .export.manifest import read_manifest
from .generators.generator import Generator
from .generators.methods import GENERATORS, USUAL_BUILD, Build, build_generator
from .processes import DEVICE, IS_LEADER
from .tokenizers.exported import open_tokenizer
from .training import Schedule, add_schedule_arguments, describe_run, positive, train
from .vocabulary import TraitVocabulary, vocabulary_of
from .warm_start import add_start_argument, graph_weights, load_matching_weights

PREVIEW_PROMPTS = 24
PREVIEW_SEEDS = 4
RATE = 3e-3
SETTLING_STEPS = 80
"""New layers learn alone for this long, so that their first noisy gradients do not wreck the borrowed ones."""
WORD_VECTORS = "prompt.words.weight"
LARGEST_SIZE = 256


def _size(method: str, given: int | None, shapes: Mapping[str, int]) -> int:
    if "size" in shapes:
        if given not in (None, shapes["size"]):
            raise DataError(f"This tokenizer takes pictures of {shapes['size']} px alone; leave --size out")
        return shapes["size"]
    size, alignment = SIDE if given is None else given, shapes["alignment"]
    if size != SIDE and method in ("var", "flow"):
        raise DataError(f"{method} learns pictures of {SIDE} px alone; leave --size out")
    if size % alignment or not 2 * alignment <= size <= LARGEST_SIZE and size != SIDE:
        raise DataError(f"--size must be a multiple of {alignment} from {2 * alignment} to {LARGEST_SIZE}, not {size}")
    return size


class GeneratorTask:
    def __init__(self, arguments: argparse.Namespace, schedule: Schedule) -> None:
        self.method, self.batch, self.schedule = arguments.method, arguments.batch, schedule
        self.settling_steps: int = arguments.settling_steps
        self.tokenizer = open_tokenizer(arguments.tokenizer, unrounded=self.method == "flow")
        self.size = _size(self.method, arguments.size, self.tokenizer.manifest["shapes"])
        self.build = Build(arguments.width, arguments.patch)
        pictures = read_folder(arguments.pictures, "train")
        self.vocabulary = vocabulary_of(pictures, arguments.recolour)
        self.model = build_generator(self.method, len(self.vocabulary), self.tokenizer, self.size, self.build)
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
        self.previewed = self.examples.draw(PREVIEW_PROMPTS)[1]
        self.borrowed: list[nn.Parameter] = []
        self.credits: list[object] = []

    def describe_run(self) -> None:
        fixed = {
            "method": self.method,
            "tokenizer": self.tokenizer.coding,
            "build": dataclasses.asdict(self.build),
            "size": self.size,
            "pictures": self.examples.digest,
            "vocabulary": self.vocabulary.to_json(),
        }
        names = dict.fromkeys(" ".join(self.examples.names[index]) for index in self.previews)
        encoder = {"promptEncoder": "avatars"} if isinstance(self.vocabulary, TraitVocabulary) else {}
        examples = [name for name in names if name][:8]
        notes = {"examples": examples, "credits": self.credits, "fields": encoder}
        describe_run(self.schedule.run, fixed, **notes, transparent=are_transparent(self.examples.pictures))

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
            parameter.requires_grad_(step >= min(self.settling_steps, self.schedule.steps // 10))
        coded, words = self.examples.draw(self.batch)
        return self.model.losses(coded.to(DEVICE), words.to(DEVICE), step / self.schedule.steps)

    def validate(self, model: Generator) -> dict[str, float]:
        torch.manual_seed(self.schedule.seed)
        words = self.previewed.repeat_interleave(PREVIEW_SEEDS, 0)
        pictures = self.tokenizer.decode(model.sample(words.to(DEVICE)).cpu())
        save_sheet(pictures, 3 * PREVIEW_SEEDS, self.schedule.run / "samples.png", zoom=1 + (self.size < 128))
        if self.validation is None:
            return {}
        coded, words = (part.to(DEVICE) for part in self.validation)
        return {"validation": float(model.losses(coded, words)["loss"])}


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=GENERATORS, default="bitdance")
    add_example_arguments(parser)
    add_recolour_argument(parser)
    parser.add_argument("--size", type=int, help=f"of its pictures, in pixels; {SIDE} unless the tokenizer has its own")
    parser.add_argument("--width", type=positive, default=USUAL_BUILD.width, help="of the transformer")
    patch_help = "the side of the patches that ar, rear, tensor-ar and imagebart read; 1 is the papers' form"
    parser.add_argument("--patch", type=int, choices=(1, 2), default=USUAL_BUILD.patch, help=patch_help)
    parser.add_argument("--batch", type=positive, default=192, help="pictures for each step and process")
    add_schedule_arguments(parser, steps=30_000, rate=RATE)
    add_start_argument(parser)
    settling_help = "with --start-from: the most steps in which new layers learn alone"
    parser.add_argument("--settling-steps", type=int, default=SETTLING_STEPS, help=settling_help)
    arguments = parser.parse_args(flags)
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    schedule.seed_step(0)
    task = GeneratorTask(arguments, schedule)
    if arguments.start_from:
        task.start_from(arguments.start_from)
    task.describe_run()
    train(task.model, schedule, task.losses, task.validate, dict.fromkeys(task.borrowed, task.model.base_rate()))


if __name__ == "__main__":
    run(main)
