"""Reports how near a generator's samples are to its training pictures, and draws each beside its nearest one."""

import argparse
import json
from pathlib import Path

import torch
from torch import Tensor

from .command import run
from .data import load_squares, over_white, read_folder, save_sheet, to_signed
from .examples import SIDE
from .tokenizers.exported import open_table_tokenizer


def _nearest(pictures: Tensor, others: Tensor) -> tuple[Tensor, Tensor]:
    """For each picture, the PSNR to the nearest of `others` on white, and its index."""
    distances, indices = torch.cdist(over_white(pictures).flatten(1), over_white(others).flatten(1)).min(1)
    return -10 * (distances.square() / (3 * SIDE**2)).clamp(min=1e-6).log10(), indices


def _spread(values: Tensor) -> list[float]:
    return [round(float(value), 1) for value in values.quantile(torch.tensor([0.1, 0.5, 0.9]))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=Path, required=True, help="a folder of generated pictures")
    parser.add_argument("--pictures", type=Path, required=True, help="the folder that the generator was trained on")
    parser.add_argument("--tokenizer", type=Path, required=True, help="the exported tokenizer's folder")
    parser.add_argument("--sheet", type=Path, help="write each sample beside its nearest training picture")
    arguments = parser.parse_args()
    samples, training, held_out = (
        to_signed(load_squares(pictures, SIDE) / 255)
        for pictures in (
            read_folder(arguments.samples),
            read_folder(arguments.pictures, "train"),
            read_folder(arguments.pictures, "test"),
        )
    )
    tokenizer = open_table_tokenizer(arguments.tokenizer)

    def rebuilt(pictures: Tensor) -> Tensor:
        return tokenizer.decode(tokenizer.encode(pictures))

    psnrs, indices = _nearest(samples, training)
    # The two yardsticks: what a perfect copy would score, and what a new drawing by the same artists scores.
    figures = {
        "samples": _spread(psnrs),
        "copies": _spread(_nearest(rebuilt(training[indices]), training)[0]),
        "held-out pictures": _spread(_nearest(rebuilt(held_out), training)[0]),
    }
    print(json.dumps({"dB to the nearest training picture (10th, 50th and 90th percentile)": figures}))
    if arguments.sheet:
        save_sheet(torch.stack([samples, training[indices]], dim=1).flatten(0, 1), 16, arguments.sheet)


if __name__ == "__main__":
    run(main)
