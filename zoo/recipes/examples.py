"""Captioned token grids for training a generator: tokenized once, with prompts drawn anew each time."""

import hashlib
import random
from collections.abc import Sequence

import torch
from torch import Tensor

from .data import Picture, load_squares, to_signed
from .recolour import COLOURS, recolour
from .tokenizers.exported import ExportedTokenizer
from .vocabulary import Vocabulary

RECOLOURED_SHARE = 0.25
NULL_PROMPT_SHARE = 0.1


def is_withheld(colour: str, subject: str) -> bool:
    """A quarter of all pairings is never painted, so that it shows whether colour words carry over."""
    digest = hashlib.sha256(f"{colour} {subject}".encode()).digest()
    return digest[0] < 64 or (colour, subject) == ("blue", "apple")


def pad_prompts(prompts: Sequence[Sequence[int]]) -> Tensor:
    length = max(1, *map(len, prompts))
    return torch.tensor([[*ids, *[0] * (length - len(ids))] for ids in prompts])


class Examples:
    def __init__(
        self, pictures: Sequence[Picture], vocabulary: Vocabulary, tokenizer: ExportedTokenizer, side: int
    ) -> None:
        self.vocabulary = vocabulary
        self.weights = torch.tensor([picture.weight for picture in pictures])
        self.names = [vocabulary.known_words(picture.text) for picture in pictures]
        self.keywords = [vocabulary.known_words(" ".join(picture.keywords)) for picture in pictures]
        icons = load_squares(pictures, side) / 255
        self.tokens = tokenizer.encode(to_signed(icons))
        self.recoloured = {
            colour: torch.cat([tokenizer.encode(to_signed(recolour(part, colour))) for part in icons.split(256)])
            for colour in COLOURS
        }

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
        tokens, words = self.tokens[index], self._words(index)
        colour = random.choice(list(COLOURS))
        subjects = [word for word in self.names[index] if word not in COLOURS]
        if subjects and random.random() < RECOLOURED_SHARE / 0.75 and not is_withheld(colour, subjects[-1]):
            tokens = self.recoloured[colour][index]
            words = [colour, *([word for word in words if word not in COLOURS] or subjects)]
        return tokens, [] if random.random() < NULL_PROMPT_SHARE else self.vocabulary.ids(words)

    def draw(self, count: int) -> tuple[Tensor, Tensor]:
        """Token ids [count, h, w] and word ids [count, longest prompt]."""
        indices = torch.multinomial(self.weights, count, replacement=True).tolist()
        tokens, prompts = zip(*map(self._example, indices), strict=True)
        return torch.stack(tokens), pad_prompts(prompts)
