"""Reads the things, their model-labelled captions, and the prompts that must stay out of training."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...data import DataError, Picture, read_text
from .words import listed, phrase_of

THINGS = Path(__file__).parents[1] / "things.tsv"
CAPTIONS = Path(__file__).parents[1] / "captions"


@dataclass
class Thing:
    name: str
    emoji: str
    source: str
    """The emoji's own label."""
    names: list[str] = field(default_factory=list)
    """What it is called, beginning with its own name."""
    uses: list[str] = field(default_factory=list)
    """What it stands for."""
    keywords: list[str] = field(default_factory=list)
    """Unicode's, which many things share."""


def _read_rows(path: Path, columns: int) -> list[list[str]]:
    rows = [line.split("\t") for line in read_text(path).splitlines()[1:] if line.strip()]
    return [(row + [""] * columns)[:columns] for row in rows]


def read_excluded(paths: Sequence[Path]) -> set[str]:
    """The first column of each line."""
    return {phrase_of(line.split("\t")[0]) for path in paths for line in read_text(path).splitlines()}


def read_things(
    pictures: Sequence[Picture] = (), excluded: Collection[str] = (), folder: Path = CAPTIONS
) -> list[Thing]:
    """`pictures` give the keywords. A thing keeps its own name even if that is `excluded`."""
    things = {row[0]: Thing(row[0], row[1], row[2], names=[phrase_of(row[0])]) for row in _read_rows(THINGS, 3)}
    owners = {thing.names[0]: thing.name for thing in things.values()}
    for path in sorted(folder.glob("*.tsv")):
        for name, names, uses in _read_rows(path, 3):
            if name not in things:
                raise DataError(f"{path}: {name!r} is not in {THINGS.name}")
            for kept, cell in ((things[name].names, names), (things[name].uses, uses)):
                for caption in map(phrase_of, listed(cell)):
                    if owners.setdefault(caption, name) != name:
                        raise DataError(f"{path}: {caption!r} is a caption of both {owners[caption]!r} and {name!r}")
                    if caption not in excluded and caption not in kept:
                        kept.append(caption)
    keywords = {picture.text: picture.keywords for picture in pictures}
    for thing in things.values():
        thing.keywords = [word for word in map(phrase_of, keywords.get(thing.source, ())) if word not in excluded]
    return list(things.values())
