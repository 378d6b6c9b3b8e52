"""Captioned pictures for training a generator: coded once, with prompts drawn anew each time."""

import argparse
import hashlib
import random
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import torch
from torch import Tensor

from .data import DataError, Picture, load_squares, to_signed
from .recolour import COLOURS, recolour
from .tokenizers.exported import ExportedTokenizer
from .training import saved_once
from .vocabulary import TraitVocabulary, Vocabulary

SIDE = 32
RECOLOURED_SHARE = 0.25
NULL_PROMPT_SHARE = 0.1


def add_example_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pictures", type=Path, required=True, help="a folder of pictures, with or without captions")
    parser.add_argument("--tokenizer", type=Path, required=True, help="an exported tokenizer's or quantizer's folder")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the coded pictures for other runs")


def add_recolour_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--recolour", action="store_true", help="teach colour words by repainting icons")


def is_withheld(colour: str, subject: str) -> bool:
    """A quarter of all pairings is never painted, so that it shows whether colour words carry over."""
    digest = hashlib.sha256(f"{colour} {subject}".encode()).digest()
    return digest[0] < 64 or (colour, subject) == ("blue", "apple")


def pad_prompts(prompts: Sequence[Sequence[int]]) -> Tensor:
    length = max(1, *map(len, prompts))
    return torch.tensor([[*ids, *[0] * (length - len(ids))] for ids in prompts])


def _digest(pictures: Sequence[Picture]) -> str:
    digest = hashlib.sha256()
    for picture in pictures:
        try:
            digest.update(picture.path.read_bytes())
        except OSError as error:
            raise DataError(f"{picture.path} cannot be read as a picture: {error}") from error
    return digest.hexdigest()[:16]


def _code(
    pictures: Sequence[Picture], side: int, tokenizer: ExportedTokenizer | None, colours: Sequence[str]
) -> Tensor:
    """The pictures as they are and in each colour: [1 + colours, N, ...]. With no tokenizer, as bytes."""

    def encode(part: Tensor, colour: str | None) -> Tensor:
        pixels = recolour(part / 255, colour) if colour else part / 255
        return tokenizer.encode(to_signed(pixels)) if tokenizer else (pixels * 255).round().byte()

    parts = (load_squares(pictures[start : start + 256], side) for start in range(0, len(pictures), 256))
    return torch.cat([torch.stack([encode(part, colour) for colour in (None, *colours)]) for part in parts], dim=1)


class Examples:
    def __init__(
        self,
        pictures: Sequence[Picture],
        vocabulary: Vocabulary,
        tokenizer: ExportedTokenizer | None,
        cache: Path | None = None,
        side: int = SIDE,
    ) -> None:
        self.vocabulary = vocabulary
        self.weights = torch.tensor([picture.weight for picture in pictures])
        self.names = [vocabulary.names(picture) for picture in pictures]
        self.pictures, self.digest = pictures, _digest(pictures)
        key = f"{self.digest} {side} {tokenizer and tokenizer.coding} {vocabulary.colours and COLOURS}"
        code = partial(_code, pictures, side, tokenizer, vocabulary.colours)
        coded = saved_once(cache / f"{hashlib.sha256(key.encode()).hexdigest()[:16]}.pt", code) if cache else code()
        self.coded, *recoloured = coded
        self.recoloured = dict(zip(vocabulary.colours, recoloured, strict=True))

    def _words(self, index: int) -> list[str]:
        """People seldom type a picture's exact name, so parts of it and keywords stand in for it at times."""
        name, keywords = self.names[index], self.vocabulary.known_words(" ".join(self.pictures[index].keywords))
        choice = random.random()
        if choice < 0.65 or not name:
            return name
        part = [word for word in name if random.random() < 0.6]
        if choice < 0.8 or not keywords:
            return part or name[-1:]
        return [*(part if choice < 0.9 else []), *random.choices(keywords, k=random.randint(1, 2))]

    def _some_traits(self, index: int) -> list[str]:
        """Any share of them, from none to all, so that the noise learns to decide the rest."""
        share = (random.random() - NULL_PROMPT_SHARE / 2) / (1 - NULL_PROMPT_SHARE)
        return [word for word in self.names[index] if random.random() < share or word in self.pictures[index].stated]

    def _example(self, index: int) -> tuple[Tensor, list[int]]:
        if isinstance(self.vocabulary, TraitVocabulary):
            return self.coded[index], self.vocabulary.ids(self._some_traits(index))
        coded, words = self.coded[index], self._words(index)
        colour = random.choice(list(COLOURS))
        subjects = [word for word in self.names[index] if word not in COLOURS]
        if (
            self.recoloured
            and subjects
            and random.random() < RECOLOURED_SHARE / 0.75
            and not is_withheld(colour, subjects[-1])
        ):
            coded = self.recoloured[colour][index]
            words = [colour, *([word for word in words if word not in COLOURS] or subjects)]
        return coded, [] if random.random() < NULL_PROMPT_SHARE else self.vocabulary.ids(words)

    def draw(self, count: int) -> tuple[Tensor, Tensor]:
        """Coded pictures and word ids [count, longest prompt]."""
        indices = torch.multinomial(self.weights, count, replacement=True).tolist()
        coded, prompts = zip(*map(self._example, indices), strict=True)
        return torch.stack(coded), pad_prompts(prompts)
