"""Finds the English caption for a foreign word, by the emoji that share it and by a multilingual teacher."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import torch
from torch import Tensor

from ..teacher import Teacher

SHARED_EMOJI_WEIGHT = 0.35
NEIGHBOURS = 10
SURE_KEYWORD = 0.98
LIKELY_KEYWORD = 0.8
AS_NEAR = 0.05
LIKELY_PLACE = 0.88
LIKELY_WORD = 0.85
LIKELY_RARE_WORD = 0.93
"""The teacher likens a rare English word to any that is spelt alike."""
LEAST_MARGIN = 0.08
"""A word that the teacher does not know is as near to ten others as to its nearest."""


@dataclass(frozen=True)
class Sense:
    english: str | None
    """None for a word that names no thing."""
    is_sure: bool = False


def embed(teacher: Teacher, texts: Sequence[str]) -> Tensor:
    with torch.autocast("cpu", torch.bfloat16):
        return teacher.embed(texts)


class English:
    def __init__(
        self,
        vocabulary: Mapping[str, Any],
        keywords: Mapping[str, set[str]],
        common: Sequence[str],
        places: Sequence[str],
        teacher: Teacher,
    ) -> None:
        """The `keywords` and `common` words that are no captions draw abstract words away from those that are."""
        self.labels: dict[str, set[str]] = defaultdict(set, {word: set(labels) for word, labels in keywords.items()})
        self.things: dict[str, str] = {}
        """From each caption to its thing."""
        for names, uses in zip(vocabulary["names"], vocabulary["uses"], strict=True):
            for caption in filter(None, f"{names},{uses}".split(",")):
                self.things[caption] = names.partition(",")[0]
                self.labels[caption].add(names.partition(",")[0])
        self.common = {word for word in common if len(word) > 3}
        self._places = set(places) - self.things.keys()
        self.texts = sorted({*self.labels, *common, *places})
        self.vectors = embed(teacher, self.texts)
        self._rows_of: dict[str, list[int]] = defaultdict(list)
        for row, text in enumerate(self.texts):
            for label in self.labels[text]:
                self._rows_of[label].append(row)

    def same_thing(self, first: str, second: str | None) -> bool:
        """Filler and colours, which are no thing, are the same as anything."""
        return first not in self.things or self.things[first] == self.things.get(second or "")

    def _of_keyword(self, likeness: Tensor, labels: set[str]) -> Sense:
        def shared(row: int) -> float:
            others = self.labels[self.texts[row]]
            return 2 * len(labels & others) / (len(labels) + len(others))

        rows = sorted({row for label in labels for row in self._rows_of[label]})
        # Unicode gives the taco the keyword "Mexican", but a people stands for no food.
        if not rows or (self.texts[int(likeness.argmax())] in self._places and likeness.max() > LIKELY_PLACE):
            return Sense(None)
        scores = likeness[rows] + SHARED_EMOJI_WEIGHT * torch.tensor([shared(row) for row in rows])
        score, row = scores.max().item(), rows[int(scores.argmax())]
        if score < LIKELY_KEYWORD:
            return Sense(min(labels) if len(labels) == 1 else None)
        if self.texts[row] not in self.things:
            return Sense(None)
        # Unless the nearest of all words agrees, the keyword only goes with its emoji, as "cold" does with a snowman.
        agrees = bool(likeness[row] > likeness.max() - AS_NEAR)
        if len(labels) == 1 and not (agrees and score >= SURE_KEYWORD):
            return Sense(min(labels))
        return Sense(self.texts[row], agrees and score >= SURE_KEYWORD)

    def _of_word(self, likeness: Tensor) -> Sense:
        near, rows = likeness.topk(NEIGHBOURS)
        text = self.texts[int(rows[0])]
        is_known = (
            near[0] >= (LIKELY_WORD if text in self.common else LIKELY_RARE_WORD) and near[0] - near[-1] >= LEAST_MARGIN
        )
        return Sense(text if is_known and text in self.things else None)

    def senses(self, vectors: Tensor, labels: Sequence[set[str]]) -> list[Sense]:
        """The first of the `vectors` are of keywords, each with the `labels` of its emoji."""
        likenesses = (row for batch in vectors.split(512) for row in batch @ self.vectors.T)
        return [
            self._of_keyword(likeness, labels[index]) if index < len(labels) else self._of_word(likeness)
            for index, likeness in enumerate(likenesses)
        ]
