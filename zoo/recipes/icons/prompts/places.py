"""Writes `src/text/harm/place_names.ts`: countries, large places and their peoples, from CLDR and WordNet."""

import argparse
import json
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

from ... import command
from ...data import read_text
from .words import phrase_of

OUT = Path(__file__).parents[4] / "src/text/harm/place_names.ts"
KINDS = re.compile(
    r"(\w+_country|country|\w+_nation|national_capital|American_state|Canadian_province|Australian_state|continent)"
)
"""WordNet's kinds of place whose every instance is listed."""
LOCATIONS, OBJECTS, PERSONS = "15", "17", "18"
LONGEST_NAME = 6


def _senses(path: Path) -> dict[str, list[str]]:
    return {line[:8]: line.partition(" | ")[0].split() for line in read_text(path).splitlines() if line[0] != " "}


def _names(sense: list[str]) -> list[str]:
    return [re.sub(r"\(.*", "", name) for name in sense[4 : 4 + 2 * int(sense[3], 16) : 2] if name[0].isupper()]


def _targets(sense: list[str], pointer: str) -> list[str]:
    return [sense[index + 1] for index, field in enumerate(sense[:-1]) if field == pointer]


def wordnet_names(folder: Path, proper: set[str]) -> Iterator[str]:
    """Of other places and peoples, only those that the spelling list has in `proper`."""
    nouns = _senses(folder / "data.noun")
    chief = {
        key for key, sense in nouns.items() if any(KINDS.fullmatch(nouns[kind][4]) for kind in _targets(sense, "@i"))
    }
    for key, sense in nouns.items():
        is_people = sense[1] == PERSONS and "@i" not in sense
        if key in chief:
            yield from (name for name in _names(sense) if "_of_" not in name and "." not in name and len(name) > 2)
        elif sense[1] == LOCATIONS or is_people:
            yield from (name for name in _names(sense) if name in proper)
    for sense in _senses(folder / "data.adj").values():
        if chief.intersection(_targets(sense, "\\")):
            yield from _names(sense)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wordnet", type=Path, required=True, help="folder of WordNet 3.0's data files")
    parser.add_argument("--words", type=Path, required=True, help="a SCOWL spelling list")
    parser.add_argument("--packages", type=Path, required=True, help="node_modules with cldr-localenames-full")
    arguments = parser.parse_args()
    spelt = set(read_text(arguments.words).split())
    territories = json.loads(read_text(arguments.packages / "cldr-localenames-full/main/en/territories.json"))
    regions = territories["main"]["en"]["localeDisplayNames"]["territories"]
    countries = {
        phrase_of(name) for code, name in regions.items() if code[:2].isalpha() and code[0] not in "XQ" or code == "QA"
    }
    others = {phrase_of(name.replace("_", " ")) for name in wordnet_names(arguments.wordnet, spelt)}
    # "Nice", "Reading" and "Mobile" are everyday words first.
    names = countries | {
        name for name in others if name not in spelt and len(name) > 3 and (" " not in name or len(name) < 16)
    }
    entries = " ".join(sorted(name.replace(" ", "_") for name in names if len(name.split()) <= LONGEST_NAME))
    lines = textwrap.fill(entries, 120, initial_indent="  ", subsequent_indent="  ")
    OUT.write_text(
        "// Written by zoo/recipes/icons/prompts/places.py, from Unicode CLDR, WordNet 3.0 and SCOWL.\n"
        f"export const PLACE_NAMES = `\n{lines}\n`;\n"
    )


if __name__ == "__main__":
    command.run(main)
