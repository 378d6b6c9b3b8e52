"""LANTERN's drafter (arXiv 2410.03355, after EAGLE): one block that guesses the target's next state from its last."""

import copy
from typing import Any

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..examples import NULL_PROMPT_SHARE, Examples
from ..export.graph import Graph, batched
from ..generators.ar import NextToken, sequence_inputs
from ..generators.code_logits import cross_entropy
from ..generators.transformer import Transformer
from ..training import mixed_precision
from .helper import Helper, Store

STATE_NOISE = 0.2
DIVERGENCE_WEIGHT = 0.1
DEFAULTS = {"delta": 0.2, "draft": "tree", "depth": 3}


class Drafter(Helper[NextToken]):
    description = "Drafts tokens for speculative decoding"

    def __init__(self, base: NextToken, defaults: dict[str, Any]) -> None:
        super().__init__(base, defaults)
        width = base.width
        self.join = nn.Linear(width, width, bias=False)
        self.join.weight.data = torch.eye(width)
        self.lift = nn.Linear(base.alphabet.dimensions, width)
        self.positions = nn.Embedding(base.length, width)
        self.positions.weight.data *= 0.3
        self.steer = nn.Parameter(torch.full((width,), 0.1))
        self.transformer = Transformer(width, width, layers=1, heads=2)
        self.logits = copy.deepcopy(base.logits).requires_grad_(False)

    def _embed(self, condition: Tensor, tokens: Tensor, positions: Tensor, states: Tensor) -> Tensor:
        """Each position's token and state are those of the one before it. Position 0 has neither."""
        x = self.join(states.flatten(0, 1)) + self.lift(self.logits.alphabet.vectors(tokens).flatten(0, 1))
        embedded: Tensor = x.view_as(states) * (positions > 0)[:, None] + self.positions(positions)
        return embedded + self.steer * condition[:, None]

    def collect(self, examples: Examples, count: int) -> Store:
        coded, words = examples.draw(count)
        sequences = self.base.to_sequence(coded)
        # Guidance runs the null branch on every picture, so it needs as much practice as the prompted one.
        words = words * (torch.rand(count, 1) > 0.4 - NULL_PROMPT_SHARE)
        conditions = self.base.prompt(words.to(self.steer.device))
        with mixed_precision():
            parts = zip(conditions.split(256), sequences.to(conditions.device).split(256), strict=True)
            states = [self.base.states(*part)[0].half() for part in parts]
        return {"condition": conditions, "sequence": sequences, "states": torch.cat(states)}

    def _guess(self, batch: Store, noise: float) -> Tensor:
        states = batch["states"].float().roll(1, 1)
        positions = torch.arange(self.base.length, device=states.device)
        with mixed_precision():
            noisy = states + noise * torch.randn_like(states)
            x = self._embed(batch["condition"], batch["sequence"].roll(1, 1), positions, noisy)
            guess: Tensor = self.transformer(x, causal=True)
        return guess.float()

    def _queries(self, *states: Tensor) -> list[Tensor]:
        return [self.logits.queries(each.float(), self.base.slots()) for each in states]

    def losses(self, batch: Store) -> dict[str, Tensor]:
        guess = self._guess(batch, STATE_NOISE)
        ours, theirs = self._queries(guess, batch["states"])
        return {
            "state": F.smooth_l1_loss(guess, batch["states"].float()),
            "tokens": DIVERGENCE_WEIGHT * cross_entropy(ours, self.logits.table(), theirs),
        }

    def figures(self, held_out: Store) -> dict[str, float]:
        few = {name: part[:32] for name, part in held_out.items()}
        queries = self._queries(self._guess(few, 0), few["states"])
        ours, theirs = (F.linear(each, self.logits.table()).softmax(-1) for each in queries)
        return {"acceptance": float(torch.minimum(ours, theirs).sum(-1).mean())}

    def step(
        self, condition: Tensor, tokens: Tensor, positions: Tensor, visible: Tensor, states: Tensor, *cache: Tensor
    ) -> list[Tensor]:
        x = self._embed(condition, tokens[..., 0], positions, states)
        guess, grown = self.transformer.extend(x, cache, visible)
        return [self.logits(guess, positions % self.base.per_patch), guess, *grown]

    def graphs(self) -> dict[str, Graph]:
        past, present = self.transformer.cache_signature()
        previous = batched(2, self.base.width, axes={1: "new"})
        inputs = sequence_inputs(self.base.alphabet.size, 1, self.base.width) | {"previous": previous}
        return {"step": Graph(Drafter.step, inputs | past, ["logits", "states", *present])}

    def fields(self) -> dict[str, object]:
        return {"defaults": DEFAULTS, "shapes": {"history": 1, **self.transformer.cache_shapes()}}
