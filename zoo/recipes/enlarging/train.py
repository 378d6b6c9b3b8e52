"""Trains the enlarger, from what tokenizers make of small copies of pictures to the pictures themselves."""

import argparse
import random
from collections.abc import Sequence
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import Tensor

from ..command import run
from ..data import DataError, Split, load_squares, mean_psnr, read_folder, save_sheet, to_signed
from ..icons.pixel_loss import pixel_losses, sharpness
from ..processes import DEVICE
from ..tokenizers.exported import open_tokenizer
from ..training import Schedule, add_schedule_arguments, describe_run, positive, train
from ..warm_start import add_start_argument, graph_weights, load_weights
from .enlarger import FACTOR, Enlarger

SIDE, CROP = 128, 32
CLEAN_SHARE = 0.25
"""Of the examples that went through no tokenizer, as a user's own icon does not."""
VALIDATION_PICTURES = 8
"""From each folder."""


class Pairs:
    def __init__(self, sources: Sequence[tuple[Path, Path]], split: Split, most: int | None = None) -> None:
        self.large: list[Tensor] = []
        self.small: list[Tensor] = []
        """Signed, [clean and rebuilt, 4, 128, 128] each."""
        for folder, tokenizer_folder in sources:
            tokenizer = open_tokenizer(tokenizer_folder)
            pictures = (read_folder(folder, split) or read_folder(folder))[:most]
            for start in range(0, len(pictures), 16):
                large = load_squares(pictures[start : start + 16], FACTOR * SIDE)
                clean = to_signed(F.avg_pool2d(large / 255, FACTOR))
                self.large += large
                self.small += torch.stack([clean, tokenizer.decode(tokenizer.encode(clean)).clamp(-1, 1)], dim=1)

    def _crop(self) -> tuple[Tensor, Tensor]:
        """The busier of two crops, mirrored and with its colours swapped at random."""
        index = random.randrange(len(self.small))
        small = self.small[index][int(random.random() > CLEAN_SHARE)]
        corners = [[min(max(0, random.randint(-4, SIDE - CROP + 4)), SIDE - CROP) for _ in "yx"] for _ in range(2)]
        top, left = max(corners, key=lambda at: small[:, at[0] :, at[1] :][:, :CROP, :CROP].diff().abs().sum().item())
        channels = [*random.sample(range(3), 3), 3] if random.random() < 0.5 else [0, 1, 2, 3]
        large = self.large[index][:, FACTOR * top :, FACTOR * left :][:, : FACTOR * CROP, : FACTOR * CROP]
        pair = small[channels, top : top + CROP, left : left + CROP], to_signed(large[channels] / 255)
        return (pair[0].flip(2), pair[1].flip(2)) if random.random() < 0.5 else pair

    def draw(self, count: int) -> tuple[Tensor, Tensor]:
        small, large = zip(*(self._crop() for _ in range(count)), strict=True)
        return torch.stack(small).to(DEVICE), torch.stack(large).to(DEVICE)


def figures(model: Enlarger, pairs: Pairs, sheet: Path | None = None) -> dict[str, float]:
    """On whole pictures, from the tokenizers' output."""
    small, large = torch.stack(pairs.small)[:, 1].to(DEVICE), to_signed(torch.stack(pairs.large) / 255).to(DEVICE)
    enlarged = torch.cat([model(part) for part in small.split(4)])
    plain = F.interpolate(small, scale_factor=FACTOR, mode="bicubic")
    if sheet:
        save_sheet(enlarged[:: max(1, len(enlarged) // 8)], 4, sheet, zoom=1)
    return {
        "dB": mean_psnr(enlarged, large),
        "sharpness": sharpness(enlarged),
        "bicubic dB": mean_psnr(plain, large),
        "bicubic sharpness": sharpness(plain),
        "source sharpness": sharpness(large),
    }


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, nargs="+", required=True, help="folders of pictures of 512 px or more")
    parser.add_argument("--tokenizers", type=Path, nargs="+", required=True, help="an exported one for each folder")
    parser.add_argument("--batch", type=positive, default=12, help="crops for each step and process")
    add_schedule_arguments(parser, steps=3_000, rate=3e-3)
    add_start_argument(parser)
    arguments = parser.parse_args(flags)
    if len(arguments.pictures) != len(arguments.tokenizers):
        raise DataError("Give as many --tokenizers as --pictures folders")
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    schedule.seed_step(0)
    model = Enlarger()
    if arguments.start_from:
        load_weights(model, graph_weights(*arguments.start_from.glob("*.onnx")))
    sources = list(zip(arguments.pictures, arguments.tokenizers, strict=True))
    pairs, held_out = Pairs(sources, "train"), Pairs(sources, "validation", VALIDATION_PICTURES)

    def losses(_: int) -> dict[str, Tensor]:
        small, large = pairs.draw(arguments.batch)
        output = model(small)
        terms = pixel_losses(output, large, haze_weight=4)
        # Where an edge's place is unsure, squared errors blur it, and absolute ones put it sharply in the middle.
        return terms | {"pixels": 2 * (output - large).abs().mean()}

    describe_run(schedule.run, {"method": "enlarger"})
    train(model, schedule, losses, lambda average: figures(average, held_out, schedule.run / "pictures.png"))


if __name__ == "__main__":
    run(main)
