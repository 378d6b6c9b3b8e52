"""Measures an exported tokenizer on held-out icons, on photos that it has never seen, and on plain colours."""

import argparse
import itertools
import json
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import Tensor

from .command import run
from .data import load_pixels, load_squares, mean_psnr, over_white, read_folder, to_signed
from .tokenizers.conv import ALIGNMENT
from .tokenizers.exported import TableTokenizer, open_table_tokenizer


def _round_trip(tokenizer: TableTokenizer, images: Tensor, opaque: bool) -> tuple[Tensor, Tensor]:
    """As the SDK does it: padded by repeating the edge, and rounded to bytes."""
    height, width = images.shape[2:]
    ids = tokenizer.encode(F.pad(images, (0, -width % ALIGNMENT, 0, -height % ALIGNMENT), mode="replicate"))
    output = tokenizer.decode(ids)[:, :, :height, :width]
    if opaque:
        output[:, 3] = 1
    return ((output.clamp(-1, 1) + 1) * 127.5).round() / 127.5 - 1, ids.flatten()


def _plain_colours(tokenizer: TableTokenizer) -> dict[str, float]:
    colours = torch.tensor([[*rgb, 255] for rgb in itertools.product(range(0, 256, 51), repeat=3)])
    fields = to_signed(colours[:, :, None, None].expand(-1, -1, 96, 96) / 255)
    errors = 255 * (over_white(_round_trip(tokenizer, fields, opaque=True)[0]) - over_white(fields))
    cast, ripple = errors.mean((2, 3)).abs(), errors.std((2, 3))
    return {
        "plain colours, mean cast": float(cast.mean()),
        "plain colours, worst cast": float(cast.max()),
        "plain colours, mean ripple": float(ripple.mean()),
        "plain colours, worst ripple": float(ripple.max()),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tokenizer", type=Path, required=True, help="the exported tokenizer's folder")
    parser.add_argument("--icons", type=Path, required=True, help="the training icons; their test split is measured")
    parser.add_argument("--photos", type=Path, required=True, help="photos that were not trained on")
    arguments = parser.parse_args()
    tokenizer = open_table_tokenizer(arguments.tokenizer)
    icons = to_signed(load_squares(read_folder(arguments.icons, "test"), 32) / 255)
    rebuilt, icon_ids = _round_trip(tokenizer, icons, opaque=False)
    photo_psnrs, used = [], [icon_ids]
    for picture in read_folder(arguments.photos):
        photo = to_signed(load_pixels(picture)[None] / 255)
        output, ids = _round_trip(tokenizer, photo, opaque=True)
        photo_psnrs.append(mean_psnr(output, photo))
        used.append(ids)
    figures = {
        "icons": len(icons),
        "icons dB": mean_psnr(rebuilt, icons),
        "photos dB": sum(photo_psnrs) / len(photo_psnrs),
        "codes used %": 100 * len(torch.cat(used).unique()) / len(tokenizer.alphabet.codebook),
        "codes used on photos %": 100 * len(torch.cat(used[1:]).unique()) / len(tokenizer.alphabet.codebook),
        **_plain_colours(tokenizer),
    }
    print(json.dumps({name: round(value, 2) for name, value in figures.items()}, indent=2))


if __name__ == "__main__":
    run(main)
