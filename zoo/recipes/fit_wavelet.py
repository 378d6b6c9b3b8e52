"""Fits the wavelet tokenizer's block projections by principal components, and writes them as a zoo folder."""

import argparse
import itertools
import random
from pathlib import Path

import numpy as np
import pywt
import torch
import torch.nn.functional as F
from torch import Tensor

from . import augment
from .command import run
from .data import load_pixels, load_squares, read_folder
from .export.manifest import add_manifest_arguments, write_json, write_manifest
from .quantizers.quantizer import to_numbers

FILTERS = ("haar", "coif1")
WIDTHS = {3: (16,), 4: (48, 32)}
"""What the levels after the two coarsest are narrowed to, which makes tokens of 64 and of 128 numbers."""
SPARSITY = 0.8
ICON_SIDE = 128
MOST_ICONS = 256
PHOTO_SIDE = 256
CROPS_PER_PHOTO = 8


def wavelet_levels(rgb: Tensor, name: str, levels: int) -> list[Tensor]:
    """A picture [3, H, W] in [0, 1] to the channels [rows, columns, C] of each level, coarse to fine."""
    luma = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2]
    chroma = F.avg_pool2d(torch.stack([(rgb[2] - luma) / 1.772, (rgb[0] - luma) / 1.402]), 2)
    trees = []
    for plane, depth in ((luma, levels), (chroma[0], levels - 1), (chroma[1], levels - 1)):
        coarse, details = plane.numpy(), []
        for _ in range(depth):
            coarse, (down, across, diagonal) = pywt.dwt2(coarse, name, mode="periodization")
            details.append([across, down, diagonal])
        trees.append((coarse, details[::-1]))
    blocks = []
    for depth in range(levels):
        bands = [coarse for coarse, _ in trees if depth == 0]
        bands += [band for _, details in trees if depth < len(details) for band in details[depth]]
        blocks.append(F.pixel_unshuffle(torch.from_numpy(np.stack(bands)), 2**depth).permute(1, 2, 0))
    return blocks


def _projections(pictures: list[Tensor], name: str, levels: int) -> list[object]:
    moments: dict[int, Tensor] = {}
    for picture in pictures:
        blocks = wavelet_levels(picture, name, levels)
        threshold = torch.cat(blocks, dim=2).abs().quantile(SPARSITY)
        for index, block in enumerate(blocks[2:]):
            kept = (block * (block.abs() > threshold)).flatten(0, 1).double()
            moments[index] = moments.get(index, 0) + kept.T @ kept
    axes = [torch.linalg.eigh(moment).eigenvectors.T.flip(0) for moment in moments.values()]
    return [to_numbers(rows[:width], 5) for rows, width in zip(axes, WIDTHS[levels], strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--icons", type=Path, required=True, help="pictures that are learnt whole")
    parser.add_argument("--photos", type=Path, required=True, help="pictures that are learnt from crops")
    add_manifest_arguments(parser)
    arguments = parser.parse_args()
    random.seed(0)
    icons = read_folder(arguments.icons, "train")
    pictures = list(load_squares(icons[:: len(icons) // MOST_ICONS + 1], ICON_SIDE)[:, :3] / 255)
    for photo in read_folder(arguments.photos):
        pyramid = augment.photo_pyramid(load_pixels(photo), PHOTO_SIDE)
        pictures += list(augment.crop_photos(pyramid, CROPS_PER_PHOTO, PHOTO_SIDE)[:, :3])
    arguments.out.mkdir(parents=True, exist_ok=True)
    fitted = {
        f"{name}-{levels}": _projections(pictures, name, levels) for name, levels in itertools.product(FILTERS, WIDTHS)
    }
    write_json(arguments.out / "projections.json", fitted)
    description = "Pictures as sparse wavelet coefficients; only the block projection has weights"
    fields = {"kind": "tokenizer", "description": description, "tokenizer": "wavelet"}
    write_manifest(arguments, {"projections": "projections.json"}, fields)


if __name__ == "__main__":
    run(main)
