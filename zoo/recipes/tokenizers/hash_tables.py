"""BRIGHT's multi-resolution tables, read at (key, row, column)."""

import math

import torch
from torch import Tensor, nn

PRIMES = (1, 2654435761, 805459861)


def level_scales(levels: int, coarsest: float, finest: float) -> list[float]:
    # Rounding keeps a whole scale from landing just above itself, which would add a node.
    return [round(coarsest * (finest / coarsest) ** (level / (levels - 1)), 9) for level in range(levels)]


def node_rows(nodes: int, most_rows: int) -> Tensor:
    """The table's row for each node [key, row, column]: its own if all fit, and otherwise a hash."""
    axes = torch.meshgrid([torch.arange(nodes)] * 3, indexing="ij")
    if nodes**3 <= most_rows:
        return axes[0] + nodes * axes[1] + nodes**2 * axes[2]
    key, row, column = (axis * prime % 2**32 for axis, prime in zip(axes, PRIMES, strict=True))
    return (key ^ row ^ column) % most_rows


def node_weights(coordinates: Tensor, scale: float) -> Tensor:
    """Linear interpolation as a matrix: coordinates [...] in [0, 1] to weights [..., nodes], two of them not zero."""
    nodes = torch.arange(math.ceil(scale) + 1, device=coordinates.device)
    return (1 - (coordinates[..., None] * (scale - 1) + 0.5 - nodes).abs()).relu()


class Level(nn.Module):
    """One resolution's table for every group.

    The cells lie on a fixed grid, so their part of the interpolation is done once, and not for each key.
    """

    rows: Tensor
    cell_weights: Tensor

    def __init__(self, scale: float, most_rows: int, groups: int, values: int, cells: int) -> None:
        super().__init__()
        self.scale, self.groups = scale, groups
        nodes = math.ceil(scale) + 1
        self.register_buffer("rows", node_rows(nodes, most_rows).int(), persistent=False)
        self.register_buffer("cell_weights", node_weights((torch.arange(cells) + 0.5) / cells, scale), persistent=False)
        self.table = nn.Parameter(torch.empty(min(nodes**3, most_rows), groups * values).uniform_(-1e-4, 1e-4))

    def forward(self, keys: Tensor) -> Tensor:
        """Keys [side, side, groups, N] to features [side, side, groups, N, cells per key, values]."""
        side, repeats = len(keys), len(self.cell_weights) // len(keys)
        nodes = self.table.index_select(0, self.rows.flatten()).view(*self.rows.shape, -1)
        cells = self.cell_weights @ (self.cell_weights @ nodes).transpose(1, 2)
        # From [key, column, its cell, row, its cell, group, value].
        by_key = cells.view(-1, side, repeats, side, repeats, self.groups, cells.shape[-1] // self.groups)
        by_key = by_key.permute(3, 1, 5, 0, 4, 2, 6).flatten(4)
        return torch.unflatten(node_weights(keys, self.scale) @ by_key, -1, (repeats**2, -1))
