"""The sentence encoder that tells which texts mean much the same."""

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import torch
from torch import Tensor
from torch.nn.functional import normalize
from transformers import AutoModel, AutoTokenizer

from .dictionary import Entry

TEACHER = "sentence-transformers/all-MiniLM-L6-v2"
BATCH = 128
GLOSS_SHARE = 0.6


@functools.cache
def _load(model: str) -> tuple[Any, Any]:
    return AutoTokenizer.from_pretrained(model), AutoModel.from_pretrained(model).eval()


class Teacher:
    def __init__(self, cache: Path, model: str = TEACHER) -> None:
        """`cache` keeps its answers, so that a change of captions costs seconds."""
        self._cache = cache
        self._tokenizer, self._model = _load(model)
        self.whole_words = frozenset(self._tokenizer.get_vocab())
        """Those that it does not cut into pieces, which are the common ones."""

    def embed(self, texts: Sequence[str]) -> Tensor:
        """Unit vectors [texts, width]."""
        known, vectors = torch.load(self._cache) if self._cache.exists() else ([], torch.empty(0))
        if missing := sorted(set(texts) - set(known)):
            missing.sort(key=lambda text: len(self._tokenizer.tokenize(text)))
            batches = [self._run(missing[start : start + BATCH]) for start in range(0, len(missing), BATCH)]
            known, vectors = known + missing, torch.cat([vectors.float(), *batches]).half()
            self._cache.parent.mkdir(parents=True, exist_ok=True)
            torch.save((known, vectors), self._cache)
        rows = {text: row for row, text in enumerate(known)}
        return normalize(vectors[[rows[text] for text in texts]].float())

    def embed_words(self, words: Sequence[str], wordnet: dict[str, Entry]) -> Tensor:
        """The pieces of a rare word mislead ("wombat" is no bat), so a rare object is also given its definition."""
        rare = {word for word in words if word not in self.whole_words and wordnet.get(word, Entry()).concrete}
        defined = self.embed([wordnet[word].gloss if word in rare else word for word in words])
        return normalize(self.embed(words).lerp(defined, GLOSS_SHARE))

    @torch.no_grad()
    def _run(self, texts: list[str]) -> Tensor:
        inputs = self._tokenizer(texts, padding=True, return_tensors="pt")
        states = self._model(**inputs).last_hidden_state
        return normalize((states * inputs["attention_mask"][..., None]).sum(1))
