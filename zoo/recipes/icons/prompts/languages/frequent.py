"""The common words of each language, the commonest first."""

import functools
import gzip
import json
import re
from pathlib import Path

from transformers import AutoTokenizer

TEACHER = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
SHORT_WORD = 6
PIECES = {
    "ja": "▁?([\u30a1-\u30fc]{3,})",
    "zh": "▁?([\u4e00-\u9fff]{2,4})",
    "ko": "▁([\uac00-\ud7a3]{2,})",
    "hi": "▁([\u0900-\u0963]{3,})",
}
"""These languages have no list of counts, so their words are those that the teacher's tokenizer keeps whole."""


@functools.cache
def _pieces() -> list[str]:
    ids = AutoTokenizer.from_pretrained(TEACHER).get_vocab()
    return sorted(ids, key=ids.__getitem__)


def _whole_words(pattern: str) -> list[str]:
    return list(dict.fromkeys(match[1] for piece in _pieces() if (match := re.fullmatch(pattern, piece))))


def _uses(counts: Path, language: str) -> dict[str, int]:
    uses: dict[str, int] = json.loads(gzip.decompress((counts / f"{language}.json.gz").read_bytes()))
    return uses


def frequent_words(counts: Path, language: str, most: int) -> list[str]:
    """`counts` is the `resources` folder of pyspellchecker."""
    if language in PIECES:
        return _whole_words(PIECES[language])[:most]
    uses = _uses(counts, language)
    return sorted((word for word in uses if word.isalpha() and len(word) > 2), key=lambda word: -uses[word])[:most]


def german_nouns(counts: Path) -> list[str]:
    """The German counts miss words with a capital, so these are the short words, and those that the teacher has."""
    uses = _uses(counts, "de")
    whole = [word.lower() for word in _whole_words("▁([A-ZÄÖÜ][a-zäöüß]{3,})")]
    return [word for word in whole if word in uses] + [word for word in uses if 3 < len(word) <= SHORT_WORD]
