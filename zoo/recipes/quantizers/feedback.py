"""Noise shaping: the four tokens of a block are chosen in turn, and each makes up for the misses of those before it.

Without it a plain colour repeats one code, and that code's error shows as a cast over the whole area.
"""

from collections.abc import Callable

import torch
import torch.nn.functional as F
from torch import Tensor, nn

BLOCK = 2
TURNS = BLOCK**2


def to_blocks(grid: Tensor) -> Tensor:
    """[N, h, w, d] to [blocks, 4, d]."""
    _, _, width, depth = grid.shape
    return grid.reshape(-1, BLOCK, width // BLOCK, BLOCK, depth).transpose(1, 2).reshape(-1, TURNS, depth)


def from_blocks(blocks: Tensor, rows: int, columns: int) -> Tensor:
    """[blocks, 4, d] to [N, h, w, d]."""
    depth = blocks.shape[-1]
    return blocks.reshape(-1, columns // BLOCK, BLOCK, BLOCK, depth).transpose(1, 2).reshape(-1, rows, columns, depth)


class Feedback(nn.Module):
    """Linear in the misses, with weights that depend on what the block shows."""

    def __init__(self, dimensions: int, hidden: int = 192) -> None:
        super().__init__()
        self.content = nn.Linear(TURNS * dimensions, hidden)
        self.misses = nn.Linear(TURNS * dimensions, hidden, bias=False)
        self.shift = nn.Linear(hidden, TURNS * dimensions, bias=False)
        nn.init.zeros_(self.shift.weight)

    def forward(self, blocks: Tensor, misses: Tensor) -> Tensor:
        """Where to aim, given how far the codes chosen so far lie from their latents. All are [blocks, 4, d]."""
        shift: Tensor = self.shift(2 * self.content(blocks.flatten(1)).sigmoid() * self.misses(misses.flatten(1)))
        return blocks + shift.view(-1, *blocks.shape[1:])


def quantize_in_turns(
    blocks: Tensor,
    aim: Callable[[Tensor, Tensor], Tensor],
    quantize: Callable[[Tensor], tuple[Tensor, Tensor]],
) -> tuple[Tensor, Tensor]:
    """Gives the codes [blocks, 4, d] and ids [blocks, 4]. `quantize` gives the codes and ids of vectors."""
    codes, ids = blocks[:, :0], []
    for turn in range(TURNS):
        misses = F.pad(codes - blocks[:, :turn], (0, 0, 0, TURNS - turn))
        chosen, chosen_ids = quantize((aim(blocks, misses) if turn else blocks)[:, turn])
        codes = torch.cat([codes, chosen[:, None]], dim=1)
        ids.append(chosen_ids)
    return codes, torch.stack(ids, dim=1)
