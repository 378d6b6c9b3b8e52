"""Writes the lexicon: a file for each language, a sieve of the words in Latin letters, and the shortcodes."""

import argparse
import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from .... import command
from ....data import read_text
from ....export.manifest import add_manifest_arguments, write_json, write_manifest
from ..grammar import COLOURS
from ..places import OUT as PLACE_NAMES
from ..teacher import Teacher
from .align import English, embed
from .frequent import TEACHER, frequent_words, german_nouns
from .sieve import sieve_of
from .sources import LOCALES, Annotations, read_annotations, read_own_words, read_places, read_shortcodes
from .spelling import BEGINNINGS, base_forms, ending_pairs, key_of, plurals, unaccented

LATIN = ("de", "es", "fr", "pt", "it")
UNSPACED = ("ja", "zh")
TAUGHT_WORDS = 10_000
SIEVED_WORDS = 25_000
LONGEST_SIEVED = 10
"""A longer word is seldom near an English one, unless it means the same."""


@dataclass
class Lexicon:
    keywords: dict[str, str] = field(default_factory=dict)
    """Those of which the teacher and the emoji that they share agree."""
    guesses: dict[str, str] = field(default_factory=dict)
    others: set[str] = field(default_factory=set)
    """Words that name nothing, and must not be taken for a form or a part of one that does."""


def _grouped(entries: Mapping[str, str]) -> dict[str, str]:
    groups = defaultdict(list)
    for key, english in entries.items():
        groups[english].append(key)
    return {english: ",".join(keys) for english, keys in groups.items()}


def _listed(packages: Path, language: str, cldr: Annotations) -> dict[str, str]:
    own = read_own_words(language)
    names = {key_of(name): label for name, label in reversed(cldr.names.items())}
    # Unicode's "fiori" is the suit of clubs, and everybody else's is flowers.
    plurals = {
        key for key in names if language == "it" and key[-1] == "i" and own.keys() & set(base_forms(key, language))
    }
    return read_places(packages, language) | {key: names[key] for key in names if key not in plurals} | own


def _has_describing_word(key: str, describing: set[str], language: str) -> bool:
    """Such a phrase is better read word by word: the teacher drops the colour of "green apple"."""
    if language in UNSPACED:
        return any(word in key and (len(word) > 1 or key.endswith(word)) for word in describing)
    words = key.split()
    return len(words) > 1 and any(describing & {unaccented(word), *base_forms(word, language)} for word in words)


def learn(
    language: str, listed: Mapping[str, str], cldr: Annotations, common: list[str], english: English, teacher: Teacher
) -> Lexicon:
    """What the teacher makes of the keywords and of the `common` words, where they are not `listed`."""
    lexicon = Lexicon()
    keywords = list(cldr.keywords)
    vectors = embed(teacher, keywords + common)
    senses = english.senses(vectors, list(cldr.keywords.values()))
    found = dict(zip(map(key_of, reversed(keywords + common)), reversed(senses), strict=True))
    plain = {unaccented(key): listed[key] for key in reversed(list(listed))}
    describing = {unaccented(key) for key, phrase in listed.items() if phrase in COLOURS or phrase == "'"}
    for key, sense in sorted(found.items()):
        # A guess for a very short word would be found inside others.
        is_long = len(key) > 1 or sense.is_sure if language in (*UNSPACED, "ko") else len(key) > 2
        if (
            not is_long
            or key in listed
            or key in plain
            or not key[:1].isalpha()
            or _has_describing_word(key, describing, language)
        ):
            continue
        # "Casas" is a form of "casa", but "puerto" is a word of its own.
        bases = [plain[base] for base in base_forms(key, language) if base in plain]
        if bases and not (sense.is_sure and not any(english.same_thing(base, sense.english) for base in bases)):
            continue
        if sense.english:
            (lexicon.keywords if sense.is_sure else lexicon.guesses)[key] = sense.english
        elif language in UNSPACED or (key != unaccented(key) and unaccented(key) in plain):
            lexicon.others.add(key)
    return lexicon


def _sieved(
    language: str, listed: Mapping[str, str], lexicon: Lexicon, common: list[str], english: English
) -> set[str]:
    keys = [*listed, *lexicon.keywords, *lexicon.guesses]
    keys += [key_of(word) for word in common if len(word) <= LONGEST_SIEVED]
    nouns = [unaccented(key) for key, phrase in listed.items() if " " not in key and phrase in english.things]
    words = {word for key in keys for word in unaccented(key).split()}
    return words | {plural for noun in nouns for plural in plurals(noun, language)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--icons", type=Path, required=True, help="the folder of the icon model")
    parser.add_argument("--packages", type=Path, required=True, help="node_modules with CLDR's and Emojibase's data")
    parser.add_argument("--counts", type=Path, required=True, help="the `resources` folder of pyspellchecker")
    parser.add_argument("--cache", type=Path, required=True, help="folder that keeps the teacher's answers")
    add_manifest_arguments(parser)
    arguments = parser.parse_args()
    packages, counts = arguments.packages, arguments.counts
    vocabulary = json.loads(read_text(arguments.icons / "vocabulary.json"))
    english = English(
        vocabulary,
        read_annotations(packages, "en", vocabulary["emoji"]).keywords,
        frequent_words(counts, "en", TAUGHT_WORDS),
        [name.replace("_", " ") for name in read_text(PLACE_NAMES).split("`")[1].split()],
        Teacher(arguments.cache / "en.pt", TEACHER),
    )
    files: dict[str, object] = {"shortcodes": read_shortcodes(packages)}
    sieves = {}
    for language in LOCALES:
        cldr = read_annotations(packages, language, vocabulary["emoji"])
        listed = _listed(packages, language, cldr)
        common = frequent_words(counts, language, SIEVED_WORDS)
        taught = [word.capitalize() if language == "de" else word for word in common[:TAUGHT_WORDS]]
        teacher = Teacher(arguments.cache / f"{language}.pt", TEACHER)
        lexicon = learn(language, listed, cldr, taught, english, teacher)
        files[language] = {
            "words": _grouped(listed),
            "keywords": _grouped(lexicon.keywords),
            "guesses": _grouped(lexicon.guesses),
            "others": ",".join(sorted(lexicon.others)),
            "beginnings": BEGINNINGS.get(language, []),
            "endings": ending_pairs(language),
        }
        if language in LATIN:
            common += german_nouns(counts) if language == "de" else []
            sieves[language] = sieve_of(_sieved(language, listed, lexicon, common, english))
    files["sieves"] = sieves
    arguments.out.mkdir(parents=True, exist_ok=True)
    for role, content in files.items():
        write_json(arguments.out / f"{role}.json", content)
    fields = {"kind": "lexicon", "description": "Shortcodes and eleven more languages for the 128 px icon models"}
    write_manifest(arguments, {role: f"{role}.json" for role in files}, fields)


if __name__ == "__main__":
    command.run(main)
