"""Makes up training prompts: captions among the other words that people type."""

import random
from collections.abc import Collection, Sequence
from typing import NamedTuple

from inflection import pluralize

from . import grammar, phrasing
from .captions import Thing
from .encoder import MAX_WORDS
from .lesson import Lesson

Target = dict[int, float]
"""The share of each thing in the right answer."""
FACES = range(0x1F600, 0x1F638), range(0x1F641, 0x1F645), range(0x1F910, 0x1F918), range(0x1F970, 0x1F97B)


class Example(NamedTuple):
    text: str
    target: Target


def _blend(first: Target, second: Target, share: float) -> Target:
    """`share` is the first's."""
    return {key: first.get(key, 0) * share + second.get(key, 0) * (1 - share) for key in first | second}


def _is_face(thing: Thing) -> bool:
    return "face" in thing.name.split() and len(thing.name.split()) > 2 or any(ord(thing.emoji[0]) in r for r in FACES)


def _is_activity(thing: Thing) -> bool:
    return thing.name.startswith("person ") or thing.emoji.startswith("🧑\u200d") or thing.name.endswith("worker")


class Examples:
    def __init__(self, things: Sequence[Thing], lesson: Lesson, excluded: Collection[str]) -> None:
        self._excluded = excluded
        self._names = [Example(name, {index: 1}) for index, thing in enumerate(things) for name in thing.names]
        self._uses = [Example(use, {index: 1}) for index, thing in enumerate(things) for use in thing.uses]
        captions = self._names + self._uses
        self._captions = {example.text: example for example in captions}
        # Each thing's first names are the ones that people type.
        chief = [Example(name, {index: 1}) for index, thing in enumerate(things) for name in thing.names[:2]]
        self._names += 3 * [example for example in chief if " " not in example.text]
        # The reader undoes plurals, but for those that are words of the table.
        plurals = {pluralize(text): target for text, target in chief if " " not in text}
        new_plurals = sorted(plurals.keys() & set(lesson["words"]) - self._captions.keys())
        self._names += [Example(plural, plurals[plural]) for plural in new_plurals]
        self._captions |= {plural: Example(plural, plurals[plural]) for plural in new_plurals}
        self._feelings = [example for example in captions if _is_face(things[min(example.target)])]
        self._activities = [example for example in captions if _is_activity(things[min(example.target)])]
        self._nothing = len(things)

        answers = zip(lesson["words"], lesson["nearest"].tolist(), lesson["shares"].tolist(), strict=True)
        taught = [Example(word, dict(zip(nearest, shares, strict=True))) for word, nearest, shares in answers]
        self._meanings = {example.text: example for example in taught} | self._captions
        self._kinds = dict(zip(lesson["words"], lesson["kinds"], strict=True))
        others = [example for example in taught if example.text not in self._captions]
        self._others = [example for example in others if example.text not in grammar.LINKS]
        self._objects = [example for example in self._others if self._kinds[example.text] == "object"]
        self._asides = [example.text for example in self._others if self._kinds[example.text] != "object"]
        nouns = {example.text for example in self._names}
        self._adjectives = [word for word, kind in self._kinds.items() if kind == "adj" and word not in nouns]
        self._colours = list(grammar.spellings(grammar.COLOURS))
        self._verbs = [phrase for phrase in phrasing.ADJECTIVES if phrase.endswith("ing")]
        self._makers = {
            self._named: 27,
            self._used: 17,
            self._other_word: 27,
            self._other_object: 4,
            self._compound: 11,
            self._scene: 9,
            self._command: 3,
            self._feeling: 2,
            self._activity: 2,
        }

    def draw(self, count: int) -> list[Example]:
        """Uses `random`, which the training loop seeds. A prompt that happens to be a caption means what that does."""
        examples = [make() for make in random.choices(list(self._makers), list(self._makers.values()), k=count)]
        kept = [example for example in examples if example.text not in self._excluded]
        return [self._captions.get(example.text, example) for example in kept if example.text.count(" ") < MAX_WORDS]

    def _adjective(self) -> str:
        return random.choice(random.choices([phrasing.ADJECTIVES, self._adjectives, self._colours], [14, 5, 1])[0])

    def _described(self, example: Example) -> Example:
        text = example.text
        for _ in range(random.choices([0, 1, 2], [45, 45, 10])[0]):
            text = f"{self._adjective()} {text}"
        if random.random() < 0.08:
            text = f"{text} {random.choice(random.choice([self._verbs, phrasing.ADJECTIVES]))}"
        elif random.random() < 0.06:
            text = f"{random.choice(phrasing.PORTIONS)} of {text}"
        return Example(text, example.target)

    def _framed(self, example: Example) -> Example:
        text = example.text
        for chance, choices in ((0.15, phrasing.WEAK_HEADS), (0.1, self._asides), (0.1, phrasing.SETTINGS)):
            if random.random() < chance:
                text = f"{text} {random.choice(choices)}"
        for chance, choices in ((0.1, self._asides), (0.12, phrasing.OPENINGS)):
            if random.random() < chance:
                text = f"{random.choice(choices)} {text}"
        return Example(text, example.target)

    def _named(self) -> Example:
        return self._framed(self._described(random.choice(self._names)))

    def _used(self) -> Example:
        use = random.choice(self._uses)
        if self._kinds.get(use.text, "noun") == "noun" and random.random() < 0.2:
            use = Example(f"{self._adjective()} {use.text}", use.target)
        return self._framed(use)

    def _other_word(self) -> Example:
        other = random.choice(self._others)
        if random.random() < 0.1:
            return Example(f"{other.text} {random.choice(phrasing.WEAK_HEADS[:20])}", other.target)
        if random.random() < 0.1:
            second = random.choice(self._others)
            joint = random.choice([" ", " ", " of ", " and "])
            first_weight, second_weight = (1.02 - one.target.get(self._nothing, 0) for one in (other, second))
            share = first_weight / (first_weight + second_weight)
            return Example(other.text + joint + second.text, _blend(other.target, second.target, share))
        return other

    def _other_object(self) -> Example:
        return self._described(random.choice(self._objects))

    def _compound(self) -> Example:
        """The last noun is the thing, unless it is only an idea and the first can be seen."""
        first_is_name, last_is_name = random.random() < 0.5, random.random() < 0.6
        first = self._short(self._names if first_is_name else self._uses)
        last = self._short(self._names if last_is_name else self._uses)
        if last.text in phrasing.RULING_HEADS:
            share = 0.3
        elif last.text in phrasing.WEAK_HEADS or first.text in phrasing.ACTIONS:
            share = 0.9
        else:
            share = 0.05 if last_is_name else 0.75 if first_is_name else 0.45
        return Example(f"{first.text} {last.text}", _blend(first.target, last.target, share))

    def _scene(self) -> Example:
        """The subject comes first."""
        is_name = random.random() < 0.75
        subject = self._described(self._short(self._names)) if is_name else self._short(self._uses)
        other = self._short(self._names if random.random() < 0.75 else self._uses)
        link = random.choice(phrasing.VERBS if is_name and random.random() < 0.4 else phrasing.PREPOSITIONS)
        if random.random() < 0.3:
            link = f"{link} {self._adjective()}"
        share = 1.0 if is_name else 0.65
        return self._framed(Example(f"{subject.text} {link} {other.text}", _blend(subject.target, other.target, share)))

    def _command(self) -> Example:
        other = self._short(random.choice([self._names, self._uses]))
        if random.random() < 0.3:
            ruler = self._meanings[random.choice(phrasing.RULING_HEADS)]
            return Example(f"{other.text} {ruler.text}", _blend(ruler.target, other.target, 0.7))
        ruler = self._meanings[random.choice(phrasing.ACTIONS)]
        return self._framed(Example(f"{ruler.text} {other.text}", _blend(ruler.target, other.target, 0.8)))

    def _feeling(self) -> Example:
        text, target = random.choice(self._feelings)
        if random.random() < 0.4:
            return Example(f"{random.choice(phrasing.FEELING_OPENINGS)} {text}", target)
        return self._framed(Example(f"{text} {random.choice(phrasing.FEELING_HEADS)}", target))

    def _activity(self) -> Example:
        text, target = random.choice(self._activities)
        person = random.choice(phrasing.PEOPLE)
        text = text.removeprefix("person ")
        return self._framed(Example(f"{person} {text}" if random.random() < 0.75 else f"{text} {person}", target))

    @staticmethod
    def _short(examples: Sequence[Example]) -> Example:
        """Mostly of one word, as the parts of longer prompts are."""
        return min(random.choices(examples, k=2), key=lambda example: example.text.count(" "))
