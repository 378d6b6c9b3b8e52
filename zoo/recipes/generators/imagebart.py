"""ImageBART (Esser et al., arXiv 2108.08827): tokens are swapped for random ones in a few large steps, and a model for
each step undoes it, in order, while it reads the whole noisier picture.

Each model predicts the clean token. The chain's closed forms turn that into the law of the next level's token.
"""

import math
import random
import re
from collections.abc import Callable

import torch
from torch import Tensor, nn

from ..export.graph import Graph, batched
from ..quantizers.alphabets import Table
from ..training import mixed_precision
from .ar import NextToken
from .backbone import Backbone
from .code_logits import cross_entropy, draw
from .generator import Generator
from .patches import PATCH
from .transformer import WIDTH, Transformer

RATES = (0.25, 0.35, 1.0)
"""The share of tokens that each step swaps, from the clean picture up."""


def swapped(sequence: Tensor, rate: float, size: int) -> Tensor:
    chosen = torch.rand(sequence.shape, device=sequence.device) < rate
    return torch.where(chosen, torch.randint_like(sequence, size), sequence)


def kept_share(steps: int) -> float:
    return math.prod(1 - rate for rate in RATES[:steps])


def reverse_weights(clean: Tensor, noisier: Tensor, level: int) -> Tensor:
    """In proportion to the law of the tokens at `level`, from a model's probabilities [B, codes] and ids [B] above."""
    size, kept, rate = clean.shape[1], kept_share(level), RATES[level]
    same = noisier[:, None] == torch.arange(size, device=clean.device)
    return (kept * clean + (1 - kept) / size) * ((1 - rate) * same + rate / size)


class Encoder(nn.Module):
    """Gives each patch a condition of its own, which starts out as the prompt's."""

    def __init__(self, alphabet: Table, patches: int, per_patch: int, width: int) -> None:
        super().__init__()
        self.alphabet, self.per_patch = alphabet, per_patch
        self.backbone = Backbone(patches, per_patch * alphabet.dimensions, width)
        self.backbone.transformer = Transformer(width, width // 2, layers=2, heads=2)
        self.output = nn.Linear(width, width, bias=False)
        nn.init.zeros_(self.output.weight)

    def forward(self, condition: Tensor, noisier: Tensor) -> Tensor:
        """[B, patches, width] for ids [B, T]."""
        inputs = torch.unflatten(self.alphabet.vectors(noisier), 1, (-1, self.per_patch)).flatten(2)
        states = self.backbone.transformer(self.backbone.embed(0.2 * condition, inputs))
        conditions: Tensor = condition[:, None] + self.output(states.flatten(0, 1)).view_as(states)
        return conditions


class ImageBart(Generator):
    """Level 0 is the clean picture. The top level has nothing above it to read."""

    def __init__(self, words: int, alphabet: Table, side: int, width: int = WIDTH, patch: int = PATCH) -> None:
        super().__init__(words, width)
        self.alphabet, self.length, self.per_patch = alphabet, side**2, patch**2
        self._decoders = [NextToken(words, alphabet, side, width, patch) for _ in RATES]
        for decoder in self._decoders:
            del decoder.prompt
        self.decoders = nn.ModuleList(self._decoders)
        self.encoders = nn.ModuleList(
            Encoder(alphabet, side**2 // self.per_patch, self.per_patch, width) for _ in RATES[1:]
        )

    def source_name(self, name: str) -> str:
        return re.sub(r"^decoders\.\d+\.", "", name)

    def conditions(self, level: int, condition: Tensor, noisier: Tensor) -> Tensor:
        if level == len(self.encoders):
            return condition[:, None].expand(-1, noisier.shape[1] // self.per_patch, -1)
        conditions: Tensor = self.encoders[level](condition, noisier)
        return conditions

    def losses(self, coded: Tensor, words: Tensor, progress: float = 1.0) -> dict[str, Tensor]:
        """Trains one level at a time."""
        level, size = random.randrange(len(RATES)) if self.training else 0, self.alphabet.size
        decoder, clean = self._decoders[level], self._decoders[level].to_sequence(coded)
        own = swapped(clean, 1 - kept_share(level), size)
        noisier = swapped(own, RATES[level], size)
        with mixed_precision():
            states, _ = decoder.states(self.conditions(level, self.prompt(words), noisier), own)
        kept = kept_share(level + 1)
        copied = noisier, torch.full_like(states[..., 0], math.log1p(size * kept / (1 - kept)), dtype=torch.float)
        queries = decoder.logits.queries(states.float(), decoder.slots())
        return {"loss": cross_entropy(queries, decoder.logits.table(), clean, copied=copied)}

    @torch.no_grad()
    def sample(
        self, words: Tensor, scale: float = 1.5, temperature: float = 0.7, uniform: Callable[[], Tensor] | None = None
    ) -> Tensor:
        condition = self.prompt.with_null(words)
        sequence = words.new_zeros(len(words), self.length)
        for level, decoder in reversed(list(enumerate(self._decoders))):
            conditions = self.conditions(level, condition, sequence.repeat(2, 1))
            cache = decoder.backbone.transformer.empty_cache(len(condition))
            for position in range(decoder.length):
                inputs = conditions[:, position // self.per_patch], *decoder.step_inputs(sequence, position)
                logits, _, *cache = decoder.step(*inputs, *cache)
                prompted, null = logits[:, 0].chunk(2)
                clean = (torch.lerp(null, prompted, scale) / temperature).softmax(1)
                weights = reverse_weights(clean, sequence[:, position], level)
                sequence[:, position] = draw(weights.log(), uniform=uniform() if uniform else None)
        return self._decoders[0].to_grid(sequence)

    def graphs(self) -> dict[str, Graph]:
        def step(level: int) -> Graph:
            graph = self._decoders[level].graphs()["step"]
            return graph._replace(function=lambda model, *given: model.decoders[level].step(*given))

        def encoder(level: int) -> Graph:
            inputs = {"condition": batched(self.width), "tokens": batched(self.length, below=self.alphabet.size)}
            return Graph(lambda model, *given: [model.encoders[level](*given)], inputs, ["conditions"])

        return {
            **{f"step{level}": step(level) for level in range(len(RATES))},
            **{f"encoder{level}": encoder(level) for level in range(len(self.encoders))},
        }

    def shapes(self) -> dict[str, object]:
        return {**self._decoders[0].shapes(), "noise": RATES}
