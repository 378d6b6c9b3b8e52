"""MaskGIT, on plain tokens or MoVQ's multichannel ones (Zheng et al., arXiv 2209.09002): fills hidden slots at once.

Some shown slots are wrong in training, so that it also serves as the denoiser of a mask-and-replace diffusion.
"""

import math

import torch
import torch.nn.functional as F
from torch import Tensor

from ..export.graph import Graph, batched
from ..quantizers.alphabets import Table
from ..training import mixed_precision
from .backbone import Backbone, Trunk
from .code_logits import CodeLogits, cross_entropy, draw
from .generator import Generator
from .patches import PATCH, TOKENS_PER_PATCH, from_patches, to_patches
from .transformer import WIDTH

MOST_REPLACED = 0.1
SHOWN_WEIGHT = 0.1
REGION_SHARE = 0.3


def hidden_after(passes: int, total: int, slots: int) -> int:
    return math.floor(slots * math.cos(math.pi * passes / (2 * total)))


def draw_hidden(count: int, side: int, chunks: int, device: torch.device, region_share: float = REGION_SHARE) -> Tensor:
    """Slots each on their own, at a rate on the cosine schedule. In some pictures only within one rectangle."""
    rates = (torch.rand(count, 1, 1, 1, device=device) * 1.1 - 0.1).clamp(min=0).mul(math.pi / 2).cos()
    hidden = torch.rand(count, side, side, chunks, device=device) < rates
    centres, reaches = torch.rand(2, 2, count, 1, device=device) * side
    rows, columns = (torch.arange(side, device=device) + 0.5 - centres).abs() < 1 + reaches / 2
    whole = torch.rand(count, 1, 1, device=device) > region_share
    region: Tensor = whole | rows[:, :, None] & columns[:, None]
    return hidden & region[..., None]


class MaskGit(Generator):
    """A hidden slot has the id after the last code's."""

    def __init__(self, words: int, alphabet: Table, side: int, chunks: int, width: int = WIDTH) -> None:
        super().__init__(words, width)
        self.alphabet, self.side, self.chunks = alphabet, side, chunks
        slots = TOKENS_PER_PATCH * chunks
        self.backbone = Backbone((side // PATCH) ** 2, slots * (alphabet.dimensions + 1), width)
        self.head = Trunk(width)
        self.logits = CodeLogits(alphabet, slots, width)
        # The odds that a shown slot is right rather than any one other code, at the mean rate of replacement.
        self.copy_bonus = math.log(alphabet.size * (2 / MOST_REPLACED - 1))

    def queries(self, condition: Tensor, tokens: Tensor) -> Tensor:
        """[B, side, side, chunks, rank] for ids [B, side, side, chunks]."""
        inputs = to_patches(self.alphabet.vectors_or_blank(tokens)).flatten(2)
        states = self.head(self.backbone.transformer(self.backbone.embed(condition, inputs)))
        return from_patches(torch.unflatten(self.logits.queries(states), 2, (-1, self.chunks)), self.side)

    def forward(self, condition: Tensor, tokens: Tensor) -> Tensor:
        shown = tokens[..., None] == torch.arange(self.alphabet.size, device=tokens.device, dtype=tokens.dtype)
        return F.linear(self.queries(condition, tokens), self.logits.table()) + self.copy_bonus * shown

    def losses(self, coded: Tensor, words: Tensor, progress: float = 1.0) -> dict[str, Tensor]:
        coded = coded.view(-1, self.side, self.side, self.chunks)
        size, hidden = self.alphabet.size, draw_hidden(len(coded), self.side, self.chunks, coded.device)
        rates = MOST_REPLACED * (2 * torch.rand(len(coded), 1, 1, 1, device=coded.device) - 1)
        shown = torch.where(
            torch.rand(coded.shape, device=coded.device) < rates, torch.randint_like(coded, size), coded
        )
        with mixed_precision():
            queries = self.queries(self.prompt(words), shown.masked_fill(hidden, size))
        weights, copied = torch.where(hidden, 1, SHOWN_WEIGHT), (shown, self.copy_bonus * ~hidden)
        return {"loss": cross_entropy(queries, self.logits.table(), coded, weights, copied)}

    @torch.no_grad()
    def sample(self, words: Tensor, steps: int = 10, scale: float = 1.5, temperature: float = 0.7) -> Tensor:
        """At temperature 0 nothing is left to chance."""
        condition, size = self.prompt.with_null(words), self.alphabet.size
        tokens = words.new_full((len(words), self.side**2 * self.chunks), size)
        for step in range(1, steps + 1):
            prompted, null = self(
                condition, tokens.view(-1, self.side, self.side, self.chunks).repeat(2, 1, 1, 1)
            ).chunk(2)
            logits = torch.lerp(null, prompted, scale).flatten(1, 3)
            proposed = draw(logits, temperature)
            confidence = logits.log_softmax(-1).gather(2, proposed[..., None])[..., 0]
            confidence -= 8 * temperature * (1 - step / steps) * torch.empty_like(confidence).exponential_().log()
            ranks = confidence.masked_fill(tokens < size, math.inf).argsort(stable=True).argsort()
            kept = ranks >= hidden_after(step, steps, tokens.shape[1])
            tokens = torch.where(kept & (tokens == size), proposed, tokens)
        return tokens.view(-1, self.side, self.side, self.chunks)

    def graphs(self) -> dict[str, Graph]:
        tokens = batched(self.side, self.side, self.chunks, below=self.alphabet.size + 1)
        inputs = {"condition": batched(self.width), "tokens": tokens}
        return {"denoiser": Graph(lambda model, *given: [model(*given)], inputs, ["logits"])}

    def shapes(self) -> dict[str, object]:
        return {}
