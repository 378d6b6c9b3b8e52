"""Trains the prompt encoder of the 128 px icon models."""

import argparse
import random
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

import torch
from torch import Tensor

from ... import command
from ...data import read_folder
from ...processes import DEVICE
from ...training import Schedule, add_schedule_arguments, describe_run, positive, saved_once, train
from .captions import read_excluded, read_things
from .encoder import Encoder
from .examples import Example, Examples
from .lesson import prepare_lesson
from .teacher import Teacher
from .vocabulary import emoji_labels

LENGTHS = (1, 2, 3, 4, 6, 16)
"""Prompts run in groups of like length, since padding costs as much as words."""
WORD_LISTS = [Path("/usr/share/dict/american-english"), Path("/usr/share/dict/british-english")]


def cross_entropy(encoder: Encoder, examples: Sequence[Example], ids: Mapping[str, int]) -> Tensor:
    groups: dict[int, list[tuple[list[int], Example]]] = {}
    for example in examples:
        row = [ids[word] for word in example.text.split()]
        groups.setdefault(next(length for length in LENGTHS if length >= len(row)), []).append((row, example))
    padded = []
    for group in groups.values():
        longest = max(len(row) for row, _ in group)
        padded.append(torch.tensor([row + [0] * (longest - len(row)) for row, _ in group], device=DEVICE))
    # One look-up for all, because each makes a gradient as large as the table.
    vectors = encoder.vectors(torch.cat([rows.flatten() for rows in padded])).split([rows.numel() for rows in padded])
    logits = [
        encoder.reader(part.unflatten(0, rows.shape), rows)[0] for part, rows in zip(vectors, padded, strict=True)
    ]
    targets = [example.target for group in groups.values() for _, example in group]
    places = torch.tensor([(row, thing) for row, target in enumerate(targets) for thing in target], device=DEVICE)
    shares = torch.tensor([share for target in targets for share in target.values()], device=DEVICE)
    return -(torch.cat(logits).log_softmax(1)[places[:, 0], places[:, 1]] * shares).sum() / len(targets)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the rendered emoji, for their keywords and labels")
    parser.add_argument("--exclude", type=Path, nargs="*", default=[], help="files of prompts to keep out of training")
    parser.add_argument("--wordnet", type=Path, default=Path("/usr/share/wordnet"), help="Debian's wordnet-base")
    parser.add_argument("--words", type=Path, nargs="+", default=WORD_LISTS, help="Debian's wamerican and wbritish")
    parser.add_argument("--cache", type=Path, help="a file for the teacher's answers, which runs may share")
    parser.add_argument("--batch", type=positive, default=512)
    add_schedule_arguments(parser, steps=2400, rate=6e-3)
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    pictures = read_folder(arguments.data)
    excluded = read_excluded(arguments.exclude)
    things = read_things(pictures, excluded)
    describe_run(arguments.run, {"captions": [asdict(thing) for thing in things]}, labels=emoji_labels(pictures))
    cache = arguments.cache or arguments.run / "teacher.pt"
    lesson = saved_once(
        arguments.run / "lesson.pt", lambda: prepare_lesson(things, Teacher(cache), arguments.wordnet, arguments.words)
    )
    examples = Examples(things, lesson, excluded)
    ids = {word: index for index, word in enumerate(lesson["words"], start=1)}
    torch.manual_seed(arguments.seed)
    random.seed(-1)
    sample = examples.draw(2048)
    encoder = Encoder(lesson["meanings"], lesson["centres"])
    train(
        encoder,
        Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed),
        lambda _: {"loss": cross_entropy(encoder, examples.draw(arguments.batch), ids)},
        lambda average: {"averaged loss": float(cross_entropy(average, sample, ids))},
    )


if __name__ == "__main__":
    command.run(main)
