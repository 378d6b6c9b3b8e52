"""How words are looked up, exactly as `src/text/icons/languages/lexicon.ts` does it."""

import re
import unicodedata
from collections.abc import Iterator, Mapping

_UNWRITTEN = re.compile("[\u093c\u0640\u064b-\u0652]")
_NASAL = re.compile("[णनम]्(?=[कगचजटडतथदधपबभ])")
_SAME = str.maketrans(
    {"ß": "ss", "œ": "oe", "ё": "е", "ँ": "ं", "ॉ": "ा", "أ": "ا", "إ": "ا", "آ": "ا", "ى": "ي", "ة": "ه"}
    | {chr(point): chr(point + 0x60) for point in range(0x3041, 0x3097)}
)

ENDINGS = {
    "de": ["n en e s es er ern em nen se>", "en>um us", "chen>"],
    "es": ["s es>", "ces>z", "a as>o", "ito itos>o", "ita itas>a"],
    "fr": ["s x>", "aux>al", "e es>"],
    "pt": ["s es>", "oes aes>ao", "ns>m", "is>l il", "a as>o", "inho inhos>o", "inha inhas>a"],
    "it": ["i>o e io a", "e>a o", "chi>co", "ghi>go", "che>ca co", "ghe>ga", "ce>cia", "ge>gia", "a>o"],
    "ru": [
        "ая ое ые ую ого ому ым ой ых ыми ом яя ее ие юю его им ей их>ый ий ой",
        "ы и а я у ю е ом ой ей ем ов ев ами ями ах ях ам ям ью ья> а я ь о е й",
        "ки ка ком ков>ок ек",
        "цы ца>ец",
        "ек ок>ка",
        "ята>енок",
        "ата>онок",
        ">а",
    ],
    "ko": ["들 을 를 이 가 은 는 의 와 과 로 으로 에 도 랑 이랑 들을 들이 들의 색 색의 색으로>"],
    "hi": ["े ी ों>ा", "ें ों एं ओं यां यों>", "ियां ियों>ी िया", "ुओं>ू"],
    "ar": ["ات>ه ", "ان ين ون ا ه> ه", "تان تين>ه", ">ه"],
}
"""Each rule has the endings that may be typed, and after `>` those of the listed word. An empty one is no ending."""
PLURALS = {
    "de": ["n en e s er>"],
    "es": ["s es>", "ces>z"],
    "fr": ["s x>", "aux>al"],
    "pt": ["s es>", "oes aes>ao", "ns>m", "is>l il"],
    "it": ["i>o e io a", "e>a", "chi>co", "ghi>go", "che>ca", "ghe>ga"],
}
"""The rules that make plurals, in the languages that have a sieve."""
BEGINNINGS = {"ar": ["ال", "وال", "بال", "لل", "و", "ب", "ل"]}


def key_of(text: str) -> str:
    same = _NASAL.sub("ं", _UNWRITTEN.sub("", unicodedata.normalize("NFKC", text).lower())).translate(_SAME)
    return " ".join("".join(each if unicodedata.category(each)[0] in "LMN" else " " for each in same).split())


def unaccented(key: str) -> str:
    return unicodedata.normalize("NFC", re.sub("(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFD", key)))


def ending_pairs(language: str, table: Mapping[str, list[str]] = ENDINGS) -> list[tuple[str, str]]:
    rules = (rule.split(">") for rule in table.get(language, []))
    return [(typed, listed) for ends, bases in rules for typed in ends.split(" ") for listed in bases.split(" ")]


def base_forms(key: str, language: str) -> Iterator[str]:
    """The words of which `key` may be a form, without accents."""
    word = unaccented(key)
    shortest = 1 if language == "ko" else 2
    # A beginning of one letter may as well be the word's own.
    beginnings = [each for each in BEGINNINGS.get(language, []) if len(each) > 1 and word.startswith(each)]
    for stem in [word, *(word[len(each) :] for each in beginnings)]:
        if stem != word and len(stem) >= shortest:
            yield stem
        for typed, listed in ending_pairs(language):
            if stem.endswith(typed) and len(stem) - len(typed) >= shortest:
                yield stem.removesuffix(typed) + listed


def plurals(word: str, language: str) -> Iterator[str]:
    """Its plural is among these."""
    pairs = ending_pairs(language, PLURALS)
    return (word.removesuffix(listed) + typed for typed, listed in pairs if word.endswith(listed))
