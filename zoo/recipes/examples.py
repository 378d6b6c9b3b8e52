"""Captioned pictures for training a generator: coded once, with prompts drawn anew each time."""

import argparse
import hashlib
import random
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import torch
from torch import Tensor

from .data import Picture, load_squares, to_signed
from .export.manifest import fingerprint
from .recolour import COLOURS, recolour
from .tokenizers.exported import ExportedTokenizer
from .training import saved_once
from .vocabulary import Vocabulary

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


def _code(icons: Tensor, tokenizer: ExportedTokenizer | None, colours: Sequence[str]) -> Tensor:
    """Bytes [N, 4, H, W] as they are and in each colour: [1 + colours, N, ...]. With no tokenizer, bytes again."""

    def encode(part: Tensor, colour: str | None) -> Tensor:
        pixels = recolour(part / 255, colour) if colour else part / 255
        return tokenizer.encode(to_signed(pixels)) if tokenizer else (pixels * 255).round().byte()

    return torch.stack([torch.cat([encode(part, colour) for part in icons.split(256)]) for colour in (None, *colours)])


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
        self.names = [vocabulary.known_words(picture.text) for picture in pictures]
        self.keywords = [vocabulary.known_words(" ".join(picture.keywords)) for picture in pictures]
        icons = load_squares(pictures, side)
        self.digest = hashlib.sha256(icons.contiguous().numpy().tobytes()).hexdigest()[:16]
        key = f"{self.digest} {tokenizer and fingerprint(tokenizer.manifest)} {vocabulary.colours and COLOURS}"
        code = partial(_code, icons, tokenizer, vocabulary.colours)
        coded = saved_once(cache / f"{hashlib.sha256(key.encode()).hexdigest()[:16]}.pt", code) if cache else code()
        self.coded, *recoloured = coded
        self.recoloured = dict(zip(vocabulary.colours, recoloured, strict=True))

    def _words(self, index: int) -> list[str]:
        """People seldom type a picture's exact name, so parts of it and keywords stand in for it at times."""
        name, keywords = self.names[index], self.keywords[index]
        choice = random.random()
        if choice < 0.65 or not name:
            return name
        part = [word for word in name if random.random() < 0.6]
        if choice < 0.8 or not keywords:
            return part or name[-1:]
        return [*(part if choice < 0.9 else []), *random.choices(keywords, k=random.randint(1, 2))]

    def _example(self, index: int) -> tuple[Tensor, list[int]]:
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
