"""What the teacher says of every word: its meaning, and which things are near it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict

import torch
from inflection import pluralize
from torch import Tensor
from torch.nn.functional import normalize

from . import grammar, phrasing
from .captions import Thing
from .dictionary import Entry, everyday_words, kindred_words, read_wordnet
from .teacher import Teacher

NEAREST = 4
TEMPERATURE = 0.03
NEAR_ENOUGH = 0.53
"""Below this likeness to every thing, a word is taught to mean nothing."""
KEYWORD_BONUS = 0.15
KIN_BONUSES = (0.18, 0.18, 0.12, 0.06)
"""For a caption that is a synonym of the word, its kind, and so on up."""
CHUNK = 2048


class Lesson(TypedDict):
    words: list[str]
    """A word's id is its index plus one; id 0 pads."""
    kinds: list[str]
    """For each word "object", "adj", or the part of speech."""
    meanings: Tensor
    """[words, the teacher's width]"""
    centres: Tensor
    """The mean meaning of each thing's captions."""
    nearest: Tensor
    """[words, NEAREST] things. The one after the last stands for nothing."""
    shares: Tensor


def words_of(things: Sequence[Thing]) -> set[str]:
    lists = [value for name, value in vars(phrasing).items() if name.isupper()]
    lists += [[*thing.names, *thing.uses, *thing.keywords] for thing in things]
    return {word for phrases in lists for phrase in phrases for word in phrase.split()} | grammar.all_words()


def _bonuses(words: Sequence[str], things: Sequence[Thing], wordnet: dict[str, Entry]) -> Tensor:
    """[words, things]: what the keywords and the dictionary add to the teacher's opinion."""
    bonuses = torch.zeros(len(words), len(things))
    rows = {word: row for row, word in enumerate(words)}
    owners = {caption: index for index, thing in enumerate(things) for caption in (*thing.names, *thing.uses)}
    named = {name for thing in things for name in thing.names}
    for row, word in enumerate(words):
        entry = wordnet.get(word, Entry())
        for bonus, kin in zip(KIN_BONUSES, () if entry.part == "adv" else entry.kin, strict=False):
            # An object is kin to names and an idea to uses; otherwise the caption has another sense.
            if found := sorted({owners[one] for one in kin if one in owners and (one in named) == entry.concrete}):
                bonuses[row, found] = bonus
                break
        # Where "settings" is a caption, "setting" means the same.
        if word not in owners and (plural := pluralize(word)) in owners:
            bonuses[row, owners[plural]] = max(KIN_BONUSES)
    for index, thing in enumerate(things):
        bonuses[[rows[word] for word in thing.keywords if word in rows], index] += KEYWORD_BONUS
    return bonuses


def prepare_lesson(things: Sequence[Thing], teacher: Teacher, wordnet_folder: Path, lists: Sequence[Path]) -> Lesson:
    wordnet = read_wordnet(wordnet_folder)
    kindred = kindred_words(wordnet, {name for thing in things for name in thing.names})
    words = sorted({*everyday_words(wordnet, lists, teacher.whole_words), *kindred, *words_of(things)})
    meanings = teacher.embed_words(words, wordnet)
    captions = teacher.embed([caption for thing in things for caption in (*thing.names, *thing.uses)])
    owners = torch.tensor([index for index, thing in enumerate(things) for _ in (*thing.names, *thing.uses)])
    centres = normalize(torch.zeros(len(things), captions.shape[1]).index_add(0, owners, captions))

    def likeness(chunk: Tensor) -> Tensor:
        each = chunk @ captions.T
        best = torch.zeros(len(chunk), len(things)).scatter_reduce(1, owners.expand_as(each), each, "amax")
        return best.lerp(chunk @ centres.T, 0.4)

    scores = torch.cat([likeness(chunk) for chunk in meanings.split(CHUNK)]) + _bonuses(words, things, wordnet)
    top = torch.cat([scores, torch.full((len(words), 1), NEAR_ENOUGH)], 1).topk(NEAREST)
    entries = [wordnet.get(word, Entry()) for word in words]
    return Lesson(
        words=words,
        kinds=["object" if entry.concrete else entry.part for entry in entries],
        meanings=meanings.half(),
        centres=centres,
        nearest=top.indices,
        shares=(top.values / TEMPERATURE).softmax(1),
    )
