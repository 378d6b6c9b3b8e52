"""Generators merge each 2×2 patch of a grid into one position, which makes their transformer four times cheaper."""

from torch import Tensor

PATCH = 2
TOKENS_PER_PATCH = PATCH**2


def to_patches(grid: Tensor, patch: int = PATCH) -> Tensor:
    """[B, side, side, ...] to [B, patches, cells of a patch, ...], both in raster order."""
    split: Tensor = grid.unflatten(2, (-1, patch)).unflatten(1, (-1, patch))
    return split.transpose(2, 3).flatten(3, 4).flatten(1, 2)


def from_patches(patches: Tensor, side: int, patch: int = PATCH) -> Tensor:
    split: Tensor = patches.unflatten(2, (patch, patch)).unflatten(1, (side // patch, side // patch))
    return split.transpose(2, 3).flatten(3, 4).flatten(1, 2)
