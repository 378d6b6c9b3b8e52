"""VAR (Tian et al., arXiv 2404.02905): one pass for each map of tokens, from coarse to fine."""

from collections.abc import Iterator

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..export.graph import Graph, batched
from ..quantizers.alphabets import Table
from ..quantizers.multi_scale import SIDES, MultiScale, shrink
from ..quantizers.quantizer import WINDOW
from ..training import mixed_precision
from .backbone import Backbone, Trunk
from .code_logits import CodeLogits, cross_entropy, draw
from .generator import Generator
from .patches import PATCH, TOKENS_PER_PATCH, from_patches, to_patches
from .transformer import WIDTH

PATCHES_A_SIDE = [-(-side // PATCH) for side in SIDES]
STARTS = [sum(count**2 for count in PATCHES_A_SIDE[:scale]) for scale in range(len(SIDES) + 1)]
SLIP = 0.35
"""The most noise on the residuals that choose the context's tokens in training."""


def _patched(grid: Tensor) -> Tensor:
    """[B, side, side, c] to [B, patches, P, c]. An odd side gains a row and a column of zeros."""
    odd = grid.shape[1] % PATCH
    return to_patches(F.pad(grid, (0, 0, 0, odd, 0, odd)))


class VAR(Generator):
    def __init__(self, words: int, quantizer: MultiScale, width: int = WIDTH) -> None:
        super().__init__(words, width)
        self._frozen = (quantizer.eval().requires_grad_(False),)  # In a tuple, it is no part of the weights.
        self.alphabet = Table(quantizer.codebook.codes.detach())
        self.backbone = Backbone(PATCHES_A_SIDE[-1] ** 2, TOKENS_PER_PATCH * self.alphabet.dimensions, width)
        self.levels = nn.Embedding(STARTS[-1], width)
        each_scale = torch.randn(len(SIDES), width) * 0.3
        self.levels.weight.data = each_scale.repeat_interleave(torch.tensor(PATCHES_A_SIDE) ** 2, 0)
        self.head = Trunk(width)
        self.logits = CodeLogits(self.alphabet, TOKENS_PER_PATCH, width)
        # A coarse patch lies where the fine ones under it do.
        fine = torch.eye(PATCHES_A_SIDE[-1] ** 2).unflatten(1, (PATCHES_A_SIDE[-1], -1))
        spread = torch.cat([F.adaptive_avg_pool2d(fine, count).flatten(1).T for count in PATCHES_A_SIDE])
        self.spread: Tensor
        self.register_buffer("spread", spread, persistent=False)

    @property
    def quantizer(self) -> MultiScale:
        return self._frozen[0].to(self.spread.device)

    def added(self, rebuilt: Tensor, ids: Tensor, scale: int) -> Tensor:
        """The latents [B, 8, 8, d] after the map of ids [B, side, side]."""
        return rebuilt + self.quantizer.contribution(self.alphabet.vectors(ids), scale).permute(0, 2, 3, 1)

    @torch.no_grad()
    def pyramid(self, latents: Tensor, slip: Tensor | float = 0) -> Iterator[tuple[Tensor, Tensor, Tensor]]:
        """For each scale: the latents before it, its best ids, and the latents after it.

        With `slip`, worse ids go into the sum, so that later scales learn to mend the generator's own errors.
        """
        rebuilt = torch.zeros_like(latents)
        for scale, side in enumerate(SIDES):
            left = shrink(latents - rebuilt, side)
            best = chosen = self.alphabet.nearest(left.flatten(0, 2)).view(-1, side, side)
            if isinstance(slip, Tensor) and side < WINDOW:
                chosen = self.alphabet.nearest((left + slip * torch.randn_like(left)).flatten(0, 2)).view_as(best)
            before, rebuilt = rebuilt, self.added(rebuilt, chosen, scale)
            yield before, best, rebuilt

    def _embed(self, condition: Tensor, inputs: Tensor, positions: Tensor) -> Tensor:
        places = F.embedding(positions, self.spread) @ self.backbone.positions.weight + self.levels(positions)
        return self.backbone.embed(condition, inputs, places)

    def teacher_forced(self, condition: Tensor, befores: list[Tensor]) -> Tensor:
        """The queries [B, patches of all scales, P, rank], given the latents before each scale."""
        inputs = torch.cat([_patched(shrink(each, side)) for each, side in zip(befores, SIDES, strict=True)], dim=1)
        positions = torch.arange(STARTS[-1], device=inputs.device)
        scales = torch.bucketize(positions, positions.new_tensor(STARTS), right=True)
        with mixed_precision():
            x = self._embed(condition, inputs.flatten(2), positions)
            states = self.head(self.backbone.transformer(x, visible=scales[:, None] >= scales))
        return self.logits.queries(states.float())

    def losses(self, coded: Tensor, words: Tensor, progress: float = 1.0) -> dict[str, Tensor]:
        slip = SLIP * torch.rand_like(coded[:, :1, :1, :1]) if self.training else 0
        befores, maps, _ = zip(*self.pyramid(coded, slip), strict=True)
        queries = self.teacher_forced(self.prompt(words), list(befores))
        targets = torch.cat([_patched(ids[..., None] + 1) for ids in maps], dim=1)[..., 0] - 1
        real = targets[0] >= 0
        return {"loss": cross_entropy(queries[:, real], self.logits.table(), targets[:, real])}

    def step(self, condition: Tensor, inputs: Tensor, positions: Tensor, *cache: Tensor) -> list[Tensor]:
        """The logits [B, patches, P, codes] of one scale, then the grown cache."""
        context, grown = self.backbone.transformer.extend(self._embed(condition, inputs, positions), cache)
        return [self.logits(self.head(context)), *grown]

    @torch.no_grad()
    def trace(self, words: Tensor, scale: float, temperature: float) -> Iterator[tuple[Tensor, Tensor]]:
        """Each map of ids, and the latents after it. Guidance rises from none to `scale`."""
        condition = self.prompt.with_null(words)
        cache = self.backbone.transformer.empty_cache(len(condition))
        rebuilt = condition.new_zeros(len(words), WINDOW, WINDOW, self.alphabet.dimensions)
        for index, side in enumerate(SIDES):
            positions = torch.arange(STARTS[index], STARTS[index + 1], device=words.device)
            inputs = _patched(shrink(rebuilt, side)).flatten(2).repeat(2, 1, 1)
            logits, *cache = self.step(condition, inputs, positions, *cache)
            prompted, null = logits.chunk(2)
            guided = torch.lerp(null, prompted, 1 + (scale - 1) * index / (len(SIDES) - 1))
            ids = from_patches(draw(guided, temperature), side + side % PATCH)[:, :side, :side]
            rebuilt = self.added(rebuilt, ids, index)
            yield ids, rebuilt

    def sample(self, words: Tensor, scale: float = 1.5, temperature: float = 0.5) -> Tensor:
        *_, (_, latents) = self.trace(words, scale, temperature)
        return latents

    def graphs(self) -> dict[str, Graph]:
        past, present = self.backbone.transformer.cache_signature(past=6)
        inputs = {
            "condition": batched(self.width),
            "inputs": batched(4, TOKENS_PER_PATCH * self.alphabet.dimensions, axes={1: "new"}),
            "positions": (torch.arange(6, 10, dtype=torch.int32), {0: "new"}),
        }
        return {"step": Graph(VAR.step, inputs | past, ["logits", *present])}

    def shapes(self) -> dict[str, object]:
        return {"patch": PATCH, **self.backbone.transformer.cache_shapes()}
