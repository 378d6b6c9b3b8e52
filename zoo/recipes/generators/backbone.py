"""The transformer over patches. Every generator has it under one name, so that each can start from another."""

from collections.abc import Sequence

import torch.nn.functional as F
from torch import Tensor, nn

from .transformer import FeedForward, Transformer, normalise


def shifted(patches: Tensor) -> Tensor:
    """Gives each of the patches [B, M, P, d] the one before it, and the first zeros: [B, M, P·d]."""
    return F.pad(patches.flatten(2), (0, 0, 1, -1))


class Backbone(nn.Module):
    def __init__(self, patches: int, patch_size: int, width: int, layers: int = 4) -> None:
        super().__init__()
        self.lift = nn.Linear(patch_size, width)
        self.positions = nn.Embedding(patches, width)
        self.positions.weight.data *= 0.5
        self.transformer = Transformer(width, 2 * width, layers)

    def embed(self, condition: Tensor, inputs: Tensor, places: Tensor | None = None) -> Tensor:
        """Inputs [B, M, patch size], at all positions unless `places` [M, width] stands in for them.

        The condition is [B, width], or one for each position.
        """
        lifted: Tensor = self.lift(inputs.flatten(0, 1)).view(-1, inputs.shape[1], self.lift.out_features)
        conditions = condition if condition.ndim == 3 else condition[:, None]
        return lifted + (self.positions.weight if places is None else places) + conditions

    def forward(self, condition: Tensor, patches: Tensor) -> Tensor:
        """The context [B, M, width] of each patch, from the patches [B, M, P, d] before it."""
        context: Tensor = self.transformer(self.embed(condition, shifted(patches)), causal=True)
        return context

    def step(self, condition: Tensor, previous: Tensor, position: Tensor, cache: Sequence[Tensor]) -> list[Tensor]:
        """The context of the patch at `position`, then the grown cache. Before the first patch, `previous` is zero."""
        x = self.lift(previous.flatten(1)) + self.positions(position) + condition
        context, grown = self.transformer.step(x, cache)
        return [context, *grown]


class Trunk(nn.Module):
    """The layers of BitDance's head that see no noise, under the same names, for heads that give logits."""

    def __init__(self, width: int, layers: int = 3) -> None:
        super().__init__()
        self.context = nn.Linear(width, width, bias=False)
        self.blocks = nn.ModuleList(FeedForward(width, width) for _ in range(layers))

    def forward(self, context: Tensor) -> Tensor:
        x = self.context(context.flatten(0, 1))
        for block in self.blocks:
            x = x + block(normalise(x))
        return normalise(x).view_as(context)
