"""Writes the vocabulary that `src/text/icons/vocabulary.ts` reads, and adds a user's own things to it."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...data import DataError, Picture
from . import grammar
from .captions import Thing
from .encoder import MAX_WORDS
from .words import phrase_of, split_words

_DECORATION = re.compile("[\ufe0e\ufe0f\U0001f3fb-\U0001f3ff]")
PICTOGRAPHS = (range(0x2600, 0x27C0), range(0x1F300, 0x1F650), range(0x1F680, 0x1F700), range(0x1F90C, 0x1FB00))
CLOCK_FACES = range(0x1F550, 0x1F568)
LABELS = {
    "💏": "two hearts",
    "💑": "two hearts",
    "👪": "family",
    "👫": "couple",
    "👬": "couple",
    "👭": "couple",
    "👯": "dancer",
    "🤼": "martial arts uniform",
    "🏴": "black white flag",
    "🔟": "input numbers",
    "♋": "crab",
    "♊": "two people",
    "♍": "woman",
    "🙇": "folded hands",
    "🙅": "prohibited",
    "🙍": "frowning face",
    "🙎": "angry face",
    "💁": "person raising hand",
    "🌚": "black full moon face",
    "🌛": "crescent moon",
    "🌜": "crescent moon",
    "🔼": "up arrow",
    "🔽": "down arrow",
    "⏫": "up arrow",
    "⏬": "down arrow",
    "⤴": "up-right arrow",
    "⤵": "down-right arrow",
    "🔶": "orange diamond shape",
    "🔸": "orange diamond shape",
    "🔹": "diamond shape",
    "🫅": "prince",
    "📗": "green closed book",
    "📘": "blue closed book",
    "📙": "orange closed book",
    "🩵": "blue heart",
}
"""For emoji whose own label would mislead."""


def _bare(emoji: str) -> str:
    return _DECORATION.sub("", emoji)


def emoji_labels(pictures: Iterable[Picture]) -> dict[str, str]:
    """Words for every emoji, which the reader takes as a prompt where the emoji is not that of a thing."""
    named = {chr(point): unicodedata.name(chr(point), "") for block in PICTOGRAPHS for point in block}
    # In Unicode's names, black and white mean filled and hollow.
    labels = {emoji: re.sub("BLACK |WHITE ", "", name) for emoji, name in named.items() if name}
    labels |= {chr(point): "alarm clock" for point in CLOCK_FACES}
    labels |= {_bare(picture.emoji): picture.text for picture in pictures if picture.emoji}
    return {emoji: phrase_of(label) for emoji, label in (labels | LABELS).items() if _bare(emoji)}


def to_json(things: Sequence[Thing], words: Sequence[str], labels: Mapping[str, str]) -> dict[str, Any]:
    """Long lists are joined into strings, which are smaller and quicker to check."""
    own_colours = {thing.name: word for thing in things for word in thing.source.split() if word in grammar.COLOURS}
    return {
        "things": [thing.name for thing in things],
        **grammar.to_json(),
        "encodedThings": len(things),
        "maxWords": MAX_WORDS,
        "words": " ".join(words),
        "names": [",".join(thing.names) for thing in things],
        "uses": [",".join(thing.uses) for thing in things],
        "ownColours": own_colours,
        "emoji": {**labels, **{_bare(thing.emoji): thing.names[0] for thing in things}},
    }


def add_things(vocabulary: Mapping[str, Any], captions: Iterable[str]) -> dict[str, Any]:
    """A copy in which each caption is a further thing, which the reader finds by its words, without the encoder.

    A caption with the same words as a thing's name is that thing, and is not added: `thing_index` finds either.
    """
    extended = {**vocabulary, **{key: list(vocabulary[key]) for key in ("things", "names", "uses")}}
    taken = set(map(phrase_of, extended["things"]))
    for caption in captions:
        if not split_words(caption):
            raise DataError(f"The caption {caption!r} has no word by which a prompt could ask for it")
        if (phrase := phrase_of(caption)) not in taken:
            taken.add(phrase)
            extended["things"].append(caption)
            extended["names"].append(phrase)
            extended["uses"].append("")
    return extended


def thing_index(vocabulary: Mapping[str, Any], caption: str) -> int:
    return [names.partition(",")[0] for names in vocabulary["names"]].index(phrase_of(caption))
