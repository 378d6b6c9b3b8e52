"""Reads Unicode CLDR, Emojibase's shortcodes, and the model-labelled words beside this file."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ....data import read_text
from ..captions import THINGS
from .spelling import key_of

LOCALES = {
    "de": ["de"],
    "es": ["es", "es-419"],
    "fr": ["fr"],
    "pt": ["pt", "pt-PT"],
    "it": ["it"],
    "ru": ["ru"],
    "ja": ["ja"],
    "zh": ["zh", "zh-Hant"],
    "ko": ["ko"],
    "hi": ["hi"],
    "ar": ["ar"],
}
SHORTCODES = ["cldr", "joypixels", "emojibase", "iamcal", "github"]
"""Of two sets that give one code to different emoji, the later wins."""
_TONE = re.compile(r"(?:^|[-_])tone")
_DECORATION = re.compile("[\ufe0e\ufe0f]")


@dataclass
class Annotations:
    names: dict[str, str] = field(default_factory=dict)
    """From the name of an emoji to the English label by which the reader finds it."""
    keywords: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """From each keyword to the labels of the emoji that have it."""


def read_annotations(packages: Path, language: str, labels: Mapping[str, str]) -> Annotations:
    drawn = {_DECORATION.sub("", line.split("\t")[1]) for line in read_text(THINGS).splitlines()}
    found = Annotations()
    for locale in LOCALES.get(language, [language]):
        file = json.loads(read_text(packages / f"cldr-annotations-full/annotations/{locale}/annotations.json"))
        for emoji, entry in file["annotations"]["annotations"].items():
            if not (label := labels.get(emoji)):
                continue
            # The label of an emoji that is not drawn may be a stand-in's: Virgo's is "woman".
            if emoji in drawn or "\u200d" in emoji:
                for name in entry.get("tts", []):
                    found.names.setdefault(name.split(",")[0], label)
            for keyword in entry.get("default", []):
                found.keywords[keyword if language == "de" else keyword.lower()].add(label)
    return found


def _display_names(packages: Path, locale: str, kind: str) -> dict[str, str]:
    file = json.loads(read_text(packages / f"cldr-localenames-full/main/{locale}/{kind}.json"))
    names: dict[str, str] = file["main"][locale]["localeDisplayNames"][kind]
    return names


def read_places(packages: Path, language: str) -> dict[str, str]:
    """The English for the names of countries, and of the main languages, which are mostly those of peoples too."""
    places: dict[str, str] = {}
    for kind in ("territories", "languages"):
        english = _display_names(packages, "en", kind)
        for locale in LOCALES[language]:
            for code, name in _display_names(packages, locale, kind).items():
                if re.fullmatch("(?!X|ZZ|Q[^A])[A-Za-z]{2}", code) and code in english:
                    places.setdefault(key_of(name), key_of(english[code]))
    return places


def read_shortcodes(packages: Path) -> dict[str, str]:
    codes: dict[str, str] = {}
    for name in SHORTCODES:
        for points, each in json.loads(read_text(packages / f"emojibase-data/en/shortcodes/{name}.json")).items():
            emoji = "".join(chr(int(point, 16)) for point in points.split("-"))
            codes |= {code: emoji for code in ([each] if isinstance(each, str) else each) if not _TONE.search(code)}
    return codes


def read_own_words(language: str) -> dict[str, str]:
    """Each row has the English, and then each language's words for it.

    In the English, `-` is filler, `'` ends a phrase that describes the next noun, and `rose/pink` is a noun that has
    another sense beside a noun.
    """
    words: dict[str, str] = {}
    for table in ("grammar.tsv", "things.tsv"):
        header, *rows = (line.split("\t") for line in read_text(Path(__file__).with_name(table)).splitlines())
        for row in rows:
            for word in filter(None, row[header.index(language)].split(",")):
                words.setdefault(key_of(word), row[0])
    return words
