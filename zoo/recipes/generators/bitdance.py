"""BitDance (Ai et al., arXiv 2602.14041): a transformer over patches, and a head that draws each patch jointly."""

from functools import partial

import torch
from torch import Tensor

from ..export.graph import Graph, Rounds, batched, fixed
from ..quantizers.alphabets import Alphabet
from ..training import mixed_precision
from .backbone import Backbone
from .denoising import Head, draw_times, euler, velocity_loss
from .generator import Generator
from .patches import PATCH, TOKENS_PER_PATCH, from_patches, to_patches
from .solver import solver
from .transformer import WIDTH


class BitDance(Generator):
    def __init__(self, words: int, alphabet: Alphabet, side: int, width: int = WIDTH) -> None:
        super().__init__(words, width)
        self.alphabet, self.side = alphabet, side
        self.noise_shape = ((side // PATCH) ** 2, TOKENS_PER_PATCH, alphabet.dimensions)
        self.backbone = Backbone(self.noise_shape[0], TOKENS_PER_PATCH * alphabet.dimensions, width)
        self.head = Head(TOKENS_PER_PATCH * alphabet.dimensions, width)

    def losses(self, coded: Tensor, words: Tensor, progress: float = 1.0) -> dict[str, Tensor]:
        patches = self.alphabet.vectors(to_patches(coded))  # [B, M, P, d]
        slipped, clean = self.alphabet.slip(patches), patches.flatten(0, 1)
        time = draw_times(clean[:, :1, 0], centre=-0.8)
        noisy = torch.lerp(torch.randn_like(clean), clean, time[..., None])
        with mixed_precision():
            context = self.backbone(self.prompt(words), slipped).flatten(0, 1)
            estimate = self.head(noisy, time, context).float()
        return {"loss": velocity_loss(estimate, clean, time[..., None])}

    @torch.no_grad()
    def sample(self, words: Tensor, steps: int = 6, scale: float = 2.0, noise: Tensor | None = None) -> Tensor:
        """By Euler steps from `noise` [B, M, P, d]."""
        if noise is None:
            noise = torch.randn(len(words), *self.noise_shape, device=words.device)
        condition = self.prompt.with_null(words)
        cache = self.backbone.transformer.empty_cache(len(condition))
        previous = torch.zeros_like(noise[:, 0])
        patches = []
        for position, noisy in enumerate(noise.unbind(1)):
            index = torch.tensor([position], device=words.device)
            context, *cache = self.backbone.step(condition, previous.repeat(2, 1, 1), index, cache)
            clean = euler(partial(self.head, context=context), noisy, steps, scale)
            patches.append(self.alphabet.nearest(clean.flatten(0, 1)).unflatten(0, clean.shape[:2]))
            previous = self.alphabet.vectors(patches[-1])
        return from_patches(torch.stack(patches, dim=1), self.side)

    def stacked_step(self, condition: Tensor, previous: Tensor, position: Tensor, *stacks: Tensor) -> list[Tensor]:
        """All layers' keys are the heads of one tensor, as are their values: each output costs the SDK time."""
        layers = zip(*(stack.split(self.backbone.transformer.heads, 1) for stack in stacks), strict=True)
        cache = [part for layer in layers for part in layer]
        context, *grown = self.backbone.step(condition, previous, position, cache)
        return [context, torch.cat(grown[::2], 1), torch.cat(grown[1::2], 1)]

    def _stacked_heads(self) -> int:
        return self.backbone.transformer.heads * len(self.backbone.transformer.blocks)

    def graphs(self) -> dict[str, Graph | Rounds]:
        patch = self.noise_shape[1:]
        stack = self._stacked_heads(), 5, self.backbone.transformer.head_width
        past = {f"past.0.{part}": batched(*stack, axes={2: "past"}) for part in ("key", "value")}
        position = fixed(torch.tensor([3], dtype=torch.int32))
        return {
            "backbone": Graph(
                BitDance.stacked_step,
                {"condition": batched(self.width), "previous": batched(*patch), "position": position, **past},
                ["context", "present.0.key", "present.0.value"],
            ),
            "solver": solver(self.head.lift.in_features, self.width),
        }

    def shapes(self) -> dict[str, object]:
        return {"patch": PATCH, **self.backbone.transformer.cache_shapes(), "layers": 1, "heads": self._stacked_heads()}
