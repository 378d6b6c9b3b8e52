"""Chooses the everyday words that the encoder knows, from a spelling list and WordNet."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...data import read_text

CONCRETE_FILES = frozenset({5, 6, 8, 13, 17, 20})
"""WordNet's files of animals, artefacts, parts of the body, food, natural objects and plants."""
PERSON_FILE = 18
PARTS = {"noun": "1", "verb": "2", "adj": "35", "adv": "4"}
"""The digits by which the keys of senses name each part of speech."""
GLOSS_WORDS = 9
ANCESTORS = 3
LONGEST_RARE_WORD = 10


@dataclass(frozen=True)
class Entry:
    """A word in its commonest sense."""

    part: str = ""
    concrete: bool = False
    gloss: str = ""
    kin: tuple[tuple[str, ...], ...] = ()
    """Its synonyms, then the names of its kind, then those of that kind's kind."""


@dataclass(frozen=True)
class _Sense:
    file: int
    names: tuple[str, ...]
    parent: str | None
    gloss: str


def _rows(path: Path) -> Iterator[str]:
    return (line for line in read_text(path).splitlines() if not line.startswith(" "))


def _read_senses(path: Path) -> dict[str, _Sense]:
    senses = {}
    for line in _rows(path):
        head, _, gloss = line.partition(" | ")
        fields = head.split()
        names = fields[4 : 4 + 2 * int(fields[3], 16) : 2]
        senses[fields[0]] = _Sense(
            file=int(fields[1]),
            names=tuple(re.sub(r"\(.*", "", name).replace("_", " ") for name in names),
            parent=fields[fields.index("@") + 1] if "@" in fields else None,
            gloss=" ".join(re.sub(r"\(.*?\)", "", gloss).split(";")[0].split()[:GLOSS_WORDS]),
        )
    return senses


def _entry(part: str, sense: _Sense, senses: dict[str, _Sense]) -> Entry:
    line = [sense]
    while len(line) <= ANCESTORS and (parent := line[-1].parent):
        line.append(senses[parent])
    concrete = sense.file in CONCRETE_FILES or sense.file == PERSON_FILE
    return Entry(part, concrete, sense.gloss, tuple(ancestor.names for ancestor in line))


def read_wordnet(folder: Path) -> dict[str, Entry]:
    uses: dict[tuple[str, str], int] = {}
    for line in _rows(folder / "cntlist.rev"):
        key, _, count = line.split()
        word, _, place = key.partition("%")
        uses[word, place[0]] = uses.get((word, place[0]), 0) + int(count)
    entries: dict[str, Entry] = {}
    most_uses: dict[str, int] = {}
    for part, digits in PARTS.items():
        senses = _read_senses(folder / f"data.{part}")
        for line in _rows(folder / f"index.{part}"):
            word, _, sense_count, *rest = line.split()
            # The index also lists proper names, in lower case.
            listed = [senses[key] for key in rest[-int(sense_count) :]]
            common = [sense for sense in listed if word in sense.names or word.upper() in sense.names]
            used = sum(uses.get((word, digit), 0) for digit in digits)
            if common and used > most_uses.get(word, -1):
                entries[word] = _entry(part, common[0], senses)
                most_uses[word] = used
    return entries


def kindred_words(wordnet: dict[str, Entry], names: Collection[str]) -> list[str]:
    """Synonyms of the objects in `names`, which may be too rare for a spelling list."""
    chief = {wordnet[name].kin[0] for name in names if name in wordnet and wordnet[name].concrete}
    return [word for word, entry in wordnet.items() if word.isalpha() and len(word) > 3 and entry.kin[0] in chief]


def everyday_words(wordnet: dict[str, Entry], lists: Sequence[Path], common: Collection[str]) -> list[str]:
    """Leaves out inflections, which the reader undoes, and long rare words that name nothing to see."""
    spelt = {word for path in lists for word in read_text(path).split() if re.fullmatch("[a-z]{2,}", word)}

    def is_wanted(word: str) -> bool:
        entry = wordnet.get(word)
        if entry is None:
            return word in common and not word.endswith(("s", "ed", "ing"))
        if word in common or entry.concrete:
            return True
        return len(word) <= LONGEST_RARE_WORD and entry.part != "adv" and not word.endswith("ness")

    # The lists have abbreviations only in capitals.
    abbreviations = {word for word in common if word in wordnet and word.isalpha() and len(word) > 2}
    return sorted(filter(is_wanted, spelt | abbreviations))
