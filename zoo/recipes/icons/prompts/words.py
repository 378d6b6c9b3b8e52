"""Splits text into words, exactly as `src/text/icons/tokens.ts` does."""

import re
import unicodedata

ARTICLES = frozenset({"a", "an", "the"})
_IGNORED = re.compile("['’\ufe0e\ufe0f\u0300-\u036f]")


def split_words(text: str) -> list[str]:
    """In lower case, without accents, punctuation or articles."""
    plain = _IGNORED.sub("", unicodedata.normalize("NFKD", text).lower()).replace("&", " and ")
    runs = "".join(letter if unicodedata.category(letter)[0] in "LNM" else " " for letter in plain)
    return [word for word in runs.split() if word not in ARTICLES]


def phrase_of(text: str) -> str:
    return " ".join(split_words(text))


def listed(text: str) -> list[str]:
    """The items of a list with commas."""
    return [" ".join(item.split()) for item in text.split(",") if item.strip()]
