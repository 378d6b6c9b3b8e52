"""Logits over a table of codes, as the product of a short query with each code's features.

Part of a query is a Gaussian over the codes' space, so that what is learnt of one code holds for its neighbours.
"""

from collections.abc import Sequence
from typing import Any

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..quantizers.alphabets import Table

RANK = 48
FREE_RANK = 64
ROWS_AT_ONCE = 128
"""Logits of this many tokens stay in the processor's cache."""


class CodeLogits(nn.Module):
    def __init__(self, alphabet: Table, slots: int, width: int) -> None:
        super().__init__()
        self.alphabet = alphabet
        free = RANK - 2 * alphabet.dimensions
        self.readout = nn.Linear(width, slots * RANK)
        self.smooth = nn.Sequential(nn.Linear(alphabet.dimensions, 96), nn.SiLU(), nn.Linear(96, free))
        self.own = nn.Embedding(alphabet.size, free)
        self.own.weight.data *= 0.02
        for parameter in self.readout.parameters():
            nn.init.zeros_(parameter)

    def table(self) -> Tensor:
        """[codes, rank]."""
        codes = self.alphabet.codebook
        return torch.cat([codes, -codes * codes / 2, self.smooth(2 * codes) + self.own.weight], dim=1)

    def queries(self, hidden: Tensor, slots: Tensor | None = None) -> Tensor:
        """For states [B, T, width]: [B, T, slots, rank], or [B, T, rank] where `slots` [T] picks one for each."""
        raw = self.readout(hidden.flatten(0, 1)).float().view(-1, hidden.shape[1], len(self.readout.bias) // RANK, RANK)
        if slots is not None:
            raw = (raw * (slots[:, None] == torch.arange(raw.shape[2], device=slots.device))[..., None]).sum(2)
        d = self.alphabet.dimensions
        precision = raw[..., d : 2 * d].clamp(max=6).exp()
        return torch.cat([raw[..., :d] * precision, precision, raw[..., 2 * d :]], dim=-1)

    def forward(self, hidden: Tensor, slots: Tensor | None = None) -> Tensor:
        return F.linear(self.queries(hidden, slots), self.table())


def free_table(codebook: Tensor, width: int) -> nn.Embedding:
    """Its rows start as smooth features of the codes, which spares much training. Nothing holds them to that."""
    table = nn.Embedding(len(codebook), width)
    straight, waves = (
        codebook / codebook.std() @ torch.randn(codebook.shape[1], width) / codebook.shape[1] ** 0.5
    ).chunk(2, 1)
    table.weight.data = torch.cat([straight, (2 * waves + torch.rand(waves.shape[1]) * 2 * torch.pi).sin()], dim=1)
    return table


class FreeLogits(nn.Module):
    """A language model's head, with a free row for each code."""

    def __init__(self, alphabet: Table, width: int) -> None:
        super().__init__()
        self.alphabet = alphabet
        self.readout = nn.Linear(width, FREE_RANK)
        self.rows = free_table(alphabet.codebook, FREE_RANK)
        for parameter in self.readout.parameters():
            nn.init.zeros_(parameter)

    def table(self) -> Tensor:
        return self.rows.weight

    def queries(self, hidden: Tensor, slots: Tensor | None = None) -> Tensor:
        queries: Tensor = self.readout(hidden.flatten(0, 1)).float().view(-1, hidden.shape[1], FREE_RANK)
        return queries

    def forward(self, hidden: Tensor, slots: Tensor | None = None) -> Tensor:
        return F.linear(self.queries(hidden), self.table())


class _SlicedCrossEntropy(torch.autograd.Function):
    """Works out the gradient slice by slice as it goes, and so never holds all the logits."""

    @staticmethod
    def forward(context: Any, queries: Tensor, table: Tensor, *by_row: Tensor) -> Tensor:
        total, of_queries, of_table = queries.new_zeros(()), [], torch.zeros_like(table.T.contiguous())
        columns = table.T.contiguous()
        size = ROWS_AT_ONCE if queries.device.type == "cpu" else 64 * ROWS_AT_ONCE
        for query, target, weight, *copied in zip(*(part.split(size) for part in (queries, *by_row)), strict=True):
            logits, rows = query @ columns, torch.arange(len(query), device=query.device)
            if copied:
                logits[rows, copied[0]] += copied[1]
            excess = logits.softmax(1)
            # The likeliest code gives the logarithm of the sum without a second pass of exponentials.
            log_sum = logits.amax(1) - excess.amax(1).log()
            if target.is_floating_point():
                wanted = (target @ columns).softmax(1)
                total += weight @ (log_sum - (wanted * logits).sum(1))
                excess -= wanted
            else:
                total += weight @ (log_sum - logits[rows, target])
                excess[rows, target] -= 1
            of_queries.append(excess @ table * weight[:, None])
            if context.needs_input_grad[1]:
                of_table.addmm_((query * weight[:, None]).T, excess)
        context.save_for_backward(torch.cat(of_queries), of_table.T)
        return total

    @staticmethod
    def backward(context: Any, *outer: Tensor) -> tuple[Tensor | None, ...]:
        return *(outer[0] * gradient for gradient in context.saved_tensors), *[None] * (
            len(context.needs_input_grad) - 2
        )


def cross_entropy(
    queries: Tensor, table: Tensor, targets: Tensor, weights: Tensor | None = None, copied: Sequence[Tensor] = ()
) -> Tensor:
    """The weighted mean for logits `queries @ table.T`. Targets are ids, or the queries of a teacher.

    `copied` is an id for each query, and a bonus for that id's logit.
    """
    leading = queries.ndim - 2
    if weights is None:
        weights = torch.ones_like(queries[..., 0])
    weights = weights.expand(queries.shape[:-1]).flatten()
    loss: Tensor = _SlicedCrossEntropy.apply(
        queries.flatten(0, leading),
        table,
        targets.flatten(0, leading),
        weights / weights.sum(),
        *(part.flatten() for part in copied),
    )
    return loss


def draw(logits: Tensor, temperature: float = 1.0, uniform: Tensor | None = None) -> Tensor:
    """One id for each row of [..., codes]; at temperature 0, the likeliest."""
    if temperature == 0:
        return logits.argmax(-1)
    totals = (logits / temperature).softmax(-1).cumsum(-1)
    uniform = torch.rand_like(totals[..., :1]) if uniform is None else uniform
    return torch.searchsorted(totals, uniform * totals[..., -1:])[..., 0]
