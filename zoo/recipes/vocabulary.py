"""The words that a generator knows. `src/text/prompt.ts` reads prompts with the file that this exports."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from inflection import singularize

from .data import Picture
from .recolour import COLOURS

FILLERS = frozenset(
    re.findall(
        r"\w+",
        """a an the some any this that these those of with and or in on at to for from by as is are be it its
        i im id me my we us our you your please pls thanks can could would will want need like just very really
        draw drawing make create generate render show give picture pic image photo icon emoji illustration sticker""",
    )
)
OWN_MEANING = frozenset({"glasses", "shorts", "news", "arms", "dice", "pants", "tongs"})
"""Plurals that name something other than several of their singular."""
_IGNORED = re.compile("['’\ufe0e\ufe0f\u0300-\u036f\U0001f3fb-\U0001f3ff]")


def split_words(text: str) -> list[str]:
    plain = _IGNORED.sub("", unicodedata.normalize("NFKD", text).lower())
    return [word for word in re.findall(r"[^\W_]+", plain) if word not in FILLERS]


class Vocabulary:
    """Id 0 pads a prompt; a prompt of padding alone is the null prompt of classifier-free guidance."""

    def __init__(self, pictures: Sequence[Picture], recolours: bool) -> None:
        self.pictures = pictures
        self.colours = list(COLOURS) if recolours else []
        """Those that are taught by repainting pictures."""
        texts = {text for picture in pictures for text in (picture.text, *picture.keywords)}
        seen = {word for text in texts for word in split_words(text)} | set(self.colours)
        singulars = {word: singularize(word) for word in sorted(seen - OWN_MEANING) if len(word) > 3}
        self.synonyms = {word: singular for word, singular in singulars.items() if singular in seen - {word}}
        self.synonyms = {word: target for word, target in self.synonyms.items() if target not in self.synonyms}
        self.synonyms |= {"gray": "grey"} if "grey" in seen else {}
        self.words = sorted(seen - set(self.synonyms))
        self._ids = {word: index for index, word in enumerate(self.words, start=1)}

    def __len__(self) -> int:
        return len(self.words) + 1

    def known_words(self, text: str) -> list[str]:
        words = (self.synonyms.get(word, word) for word in split_words(text))
        return [word for word in dict.fromkeys(words) if word in self._ids]

    def names(self, picture: Picture) -> list[str]:
        return self.known_words(picture.text)

    def ids(self, words: Iterable[str]) -> list[int]:
        return sorted({self._ids[word] for word in words})

    def to_json(self) -> dict[str, object]:
        names = {picture.text: self.known_words(picture.text) for picture in self.pictures}
        emoji = {
            _IGNORED.sub("", picture.emoji): " ".join(names[picture.text]) for picture in self.pictures if picture.emoji
        }
        return {
            "words": self.words,
            "synonyms": self.synonyms,
            "fillers": sorted(FILLERS),
            "colours": self.colours,
            "subjects": sorted({words[-1] for words in names.values() if words} - set(self.colours)),
            "emoji": {character: name for character, name in sorted(emoji.items()) if name},
        }


class TraitVocabulary(Vocabulary):
    """Words of the form `trait:value`, which `src/text/avatars/` makes of a prompt."""

    def __init__(self, pictures: Sequence[Picture]) -> None:
        self.colours = []
        self.words = sorted({word for picture in pictures for word in picture.traits})
        self._ids = {word: index for index, word in enumerate(self.words, start=1)}

    def names(self, picture: Picture) -> list[str]:
        return [word for word in picture.traits if word in self._ids]

    def to_json(self) -> dict[str, object]:
        return {"words": self.words}


def vocabulary_of(pictures: Sequence[Picture], recolours: bool) -> Vocabulary:
    has_traits = all(picture.traits for picture in pictures)
    return TraitVocabulary(pictures) if has_traits else Vocabulary(pictures, recolours)
