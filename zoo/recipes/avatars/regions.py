"""Maps that say which region each part of a picture belongs to. `parts/regions.ts` lists the regions."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as F
from PIL import Image
from torch import Tensor

from ..data import DataError
from .autoencoder import CELL, CELLS, REGIONS, SIDE, SWATCHES

LEVEL = 20
FIXED = json.loads((Path(__file__).parent / "fixed_colours.json").read_bytes())


@cache
def _bins(fineness: int) -> np.ndarray:
    """Where each point of a map is counted, if it is empty."""
    rows, columns = np.indices((SIDE * fineness,) * 2) // fineness
    bins: np.ndarray = (
        (rows // CELL * CELLS + columns // CELL) * REGIONS * CELL**2 + rows % CELL * CELL + columns % CELL
    )
    return bins


@cache
def _counts(path: Path) -> Tensor:
    """Bytes [32, 32, regions, pixels of a cell]: how many of each pixel's points each region has."""
    with Image.open(path) as file:
        regions = np.array(file.convert("L")) // LEVEL
    fineness = len(regions) // SIDE
    if regions.shape != (SIDE * fineness,) * 2 or not 0 < fineness < 16 or regions.max() >= REGIONS:
        raise DataError(f"{path} must be a square map, a multiple of {SIDE} px wide, of {REGIONS} regions")
    counts = np.bincount((_bins(fineness) + regions * CELL**2).ravel(), minlength=REGIONS * SIDE**2)
    return torch.from_numpy(counts.astype(np.uint8)).view(CELLS, CELLS, REGIONS, CELL**2)


def region_shares(paths: Sequence[Path]) -> Tensor:
    """[N, 32, 32, regions, pixels of a cell]: the share of each pixel that each region covers."""
    counts = torch.stack([_counts(path) for path in paths]).float()
    return counts.div_(counts[:, :1, :1, :, :1].sum(3, keepdim=True))


def region_colours(palettes: Tensor) -> Tensor:
    """Premultiplied RGBA [N, regions, 4] in [0, 1], for the four painted colours [N, 4, 3] as bytes."""
    fixed = palettes.new_tensor([FIXED[name] for name in ("ink", "white", "rose")]).expand(len(palettes), -1, -1)
    rgb = torch.cat([palettes, palettes * FIXED["shade"], fixed], dim=1) / 255
    return F.pad(F.pad(rgb, (0, 1), value=1), (0, 0, 1, 0))


def painted(shares: Tensor, colours: Tensor) -> Tensor:
    """Signed pictures [N, 4, 128, 128], from shares [N, 32, 32, regions, pixels of a cell] in [0, 1]."""
    cells = (2 * colours - 1).transpose(1, 2)[:, None, None] @ shares
    return F.pixel_shuffle(cells.flatten(3).permute(0, 3, 1, 2), CELL)


def region_loss(logits: Tensor, shares: Tensor, weights: Tensor) -> Tensor:
    """The weighted cross-entropy over axis 3. Its gradient is worked out here, in a fifth of the time of PyTorch's."""
    with torch.no_grad():
        peaks = logits.amax(3, keepdim=True)
        odds = (logits - peaks).exp_()
        totals, wanted = odds.sum(3, keepdim=True), shares * weights
        loss = ((totals.log() + peaks) * weights).sum() - logits.flatten() @ wanted.flatten()
        gradient = odds.mul_(weights / totals).sub_(wanted)
    slope = logits.flatten() @ gradient.flatten()
    return loss + (slope - slope.detach())


def pure_cells(shares: Tensor) -> Tensor:
    """A law [N, 4, cells] over the cells that each painted region fills best. An absent one has the empty cells."""
    cover = shares[:, :, :, : 1 + SWATCHES].mean(4).flatten(1, 2).transpose(1, 2)
    return F.normalize(cover[:, 1:] ** 4 + 1e-6 * cover[:, :1], p=1, dim=2)
