"""TensorAR (arXiv 2505.16324): each step reads and predicts a window of tokens, and only its first is final."""

import math
from collections.abc import Callable

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..export.graph import Graph, batched
from ..quantizers.alphabets import Table
from ..quantizers.quantizer import to_numbers
from ..training import mixed_precision
from .ar import NextToken, sequence_inputs
from .code_logits import cross_entropy, draw
from .patches import PATCH
from .transformer import WIDTH, FeedForward, normalise

SCHEDULES: dict[str, Callable[[Tensor], Tensor]] = {
    "linear": lambda share: share,
    "sine": lambda share: (math.pi * share / 2).sin(),
    "root": torch.sqrt,
}
ATTENTION_WIDTH = 64
BASE_RATE = 0.1


def noise_rates(window: int, schedule: str = "sine") -> Tensor:
    return SCHEDULES[schedule](torch.arange(window) / window)


def slot_weights(rates: Tensor) -> Tensor:
    return F.pad(rates.diff() / rates[1:], (1, 0), value=1)


def windows(sequence: Tensor, window: int, padding: int) -> Tensor:
    """Ids [B, T] to [B, T, window], each starting at its own position."""
    return F.pad(sequence, (0, window - 1), value=padding).unfold(1, window, 1)


def noised(clean: Tensor, rates: Tensor, size: int) -> Tensor:
    """Redraws each slot of the windows at its own rate. The padding id, `size`, stays."""
    redrawn = (torch.rand(clean.shape, device=clean.device) < rates) & (clean < size)
    return torch.where(redrawn, torch.randint_like(clean, size), clean)


class WindowReader(nn.Module):
    """One query, made from the window's final token, attends to the window's slots."""

    def __init__(self, dimensions: int, window: int, width: int) -> None:
        super().__init__()
        self.lift = nn.Linear(dimensions + 1, ATTENTION_WIDTH)
        self.slots = nn.Embedding(window, ATTENTION_WIDTH)
        self.key = nn.Linear(ATTENTION_WIDTH, ATTENTION_WIDTH, bias=False)
        self.gains = nn.Embedding(window, ATTENTION_WIDTH)
        self.mix = FeedForward(ATTENTION_WIDTH, ATTENTION_WIDTH)
        self.output = nn.Linear(ATTENTION_WIDTH, width, bias=False)
        nn.init.zeros_(self.output.weight)

    def forward(self, vectors: Tensor) -> Tensor:
        """[N, window, d + 1] to [N, width]."""
        x = self.lift(vectors.flatten(0, 1)).view(-1, *self.slots.weight.shape)
        query = self.key(x[:, 0] + self.slots.weight[0])[:, None]
        weights = ((x + self.slots.weight) * query).sum(2, keepdim=True).mul(ATTENTION_WIDTH**-0.5).softmax(1)
        read = (weights * x * self.gains.weight).sum(1)
        output: Tensor = self.output(read + self.mix(normalise(read)))
        return output


class TensorAR(NextToken):
    """Drafts pass through the whole transformer, as in the paper, unless that reads patches of four final tokens."""

    rates: Tensor

    def __init__(
        self, words: int, alphabet: Table, side: int, width: int = WIDTH, patch: int = PATCH, window: int = 4
    ) -> None:
        super().__init__(words, alphabet, side, width, patch)
        self.window = window
        self.register_buffer("rates", noise_rates(window), persistent=False)
        self.reader = WindowReader(alphabet.dimensions, window, width)
        self.queries = nn.Embedding(window, width)
        self.writer = FeedForward(width, width // 2, silent=True)

    def base_rate(self) -> float:
        return BASE_RATE if self.patch == 1 else 1.0

    def read(self, previous: Tensor) -> Tensor:
        """The windows [B, T, window] of the steps before, as an addition to each token's context."""
        read: Tensor = self.reader(self.alphabet.vectors_or_blank(previous).flatten(0, 1))
        return read.view(-1, previous.shape[1], self.width)

    def window_queries(self, states: Tensor, positions: Tensor) -> Tensor:
        """[B, T, window, rank]."""
        asked = normalise(states[:, :, None] + self.queries.weight)
        each = states[:, :, None] + self.writer(asked.flatten(0, 2)).view_as(asked)
        slots = (positions[:, None] + torch.arange(self.window, device=positions.device)) % self.per_patch
        return torch.unflatten(self.logits.queries(each.flatten(1, 2), slots.flatten()), 1, (-1, self.window))

    def teacher_forced(self, condition: Tensor, sequence: Tensor, inputs: Tensor) -> Tensor:
        """The queries of each window, given the input windows of the steps before it."""
        previous = F.pad(inputs[:, :-1], (0, 0, 1, 0), value=self.alphabet.size)
        with mixed_precision():
            states, _ = self.states(condition, sequence, self.read(previous))
            return self.window_queries(states, torch.arange(self.length, device=sequence.device))

    def losses(self, coded: Tensor, words: Tensor, progress: float = 1.0) -> dict[str, Tensor]:
        sequence, size = self.to_sequence(coded), self.alphabet.size
        targets = windows(sequence, self.window, size)
        queries = self.teacher_forced(self.prompt(words), sequence, noised(targets, self.rates, size))
        weights = slot_weights(self.rates) * (targets < size)
        return {"loss": cross_entropy(queries, self.logits.table(), targets.clamp(max=size - 1), weights)}

    def window_step(
        self, condition: Tensor, tokens: Tensor, positions: Tensor, visible: Tensor, window: Tensor, *cache: Tensor
    ) -> list[Tensor]:
        states, grown = self.extend(condition, tokens, positions, visible, cache, self.read(window))
        return [F.linear(self.window_queries(states, positions), self.logits.table()), *grown]

    @torch.no_grad()
    def sample(self, words: Tensor, scale: float = 1.5, temperature: float = 0.7) -> Tensor:
        condition = self.prompt.with_null(words)
        cache = self.backbone.transformer.empty_cache(len(condition))
        sequence = words.new_zeros(len(words), self.length)
        window = words.new_full((len(words), 1, self.window), self.alphabet.size)
        for position in range(self.length):
            inputs = *self.step_inputs(sequence, position), window.repeat(2, 1, 1)
            logits, *cache = self.window_step(condition, *inputs, *cache)
            prompted, null = logits.chunk(2)
            window = draw(torch.lerp(null, prompted, scale), temperature)
            window[..., self.length - position :] = self.alphabet.size
            sequence[:, position] = window[:, 0, 0]
        return self.to_grid(sequence)

    def graphs(self) -> dict[str, Graph]:
        past, present = self.backbone.transformer.cache_signature()
        window = batched(2, self.window, below=self.alphabet.size + 1, axes={1: "new"})
        inputs = sequence_inputs(self.alphabet.size, self.history, self.width) | {"window": window} | past
        return {"step": Graph(TensorAR.window_step, inputs, ["logits", *present])}

    def shapes(self) -> dict[str, object]:
        return {**super().shapes(), "noise": to_numbers(self.rates)}
