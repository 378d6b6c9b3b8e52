"""Splits text into words, exactly as `src/text/icons/tokens.ts` does."""

import re
import unicodedata

ARTICLES = frozenset({"a", "an", "the"})
_INVISIBLE = re.compile(
    "[\u00ad\u180b-\u180d\u180f\u200b\ufe00-\ufe0f\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f\U000e0100-\U000e01ef]"
)
_EMOJI_OF_LETTERS = re.compile("[™ℹⓂ㊗㊙🈁🈂🈚🈯🈲-🈺🉐🉑]|[#*0-9]\u20e3")
"""Normalising would make words of these."""
_ACCENTS_AND_APOSTROPHES = re.compile("['’\u0300-\u036f]")


def split_words(text: str) -> list[str]:
    """In lower case, without accents, punctuation, emoji or articles."""
    letters = unicodedata.normalize("NFKD", _EMOJI_OF_LETTERS.sub(" ", _INVISIBLE.sub("", text)))
    plain = _ACCENTS_AND_APOSTROPHES.sub("", letters.lower()).replace("&", " and ")
    runs = "".join(letter if unicodedata.category(letter)[0] in "LNM" else " " for letter in plain)
    return [word for word in runs.split() if word not in ARTICLES]


def phrase_of(text: str) -> str:
    return " ".join(split_words(text))


def listed(text: str) -> list[str]:
    """The items of a list with commas."""
    return [" ".join(item.split()) for item in text.split(",") if item.strip()]
