"""Fits a quantizer onto the latents of a frozen tokenizer."""

import argparse
import dataclasses
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import Tensor

from . import augment
from .command import run
from .data import DataError, load_pixels, load_squares, read_folder, to_signed
from .export.manifest import fingerprint
from .processes import DEVICE
from .quantizers.codebook import LEARNERS
from .quantizers.methods import DESCRIPTIONS, Design
from .quantizers.quantizer import WINDOW, Quantizer
from .tokenizers.conv import STRIDE
from .tokenizers.exported import TableTokenizer, open_table_tokenizer
from .training import Schedule, add_schedule_arguments, describe_run, train

SIDE = WINDOW * STRIDE
WINDOWS_PER_STEP = 96
CROP_WINDOWS = 6
CROPS_PER_PHOTO = 8
WINDOWS_PER_HELD_OUT = 20


def latent_windows(tokenizer: TableTokenizer, icons: Path, photos: Path) -> Tensor:
    """Latents [N, 8, 8, d] of whole icons, of parts of photos and of plain colours."""
    pictures = read_folder(icons, "train")
    parts = [tokenizer.latents(to_signed(load_squares(pictures, SIDE) / 255))]
    side = CROP_WINDOWS * SIDE
    for picture in read_folder(photos):
        crops = augment.crop_photos(augment.photo_pyramid(load_pixels(picture), side), CROPS_PER_PHOTO, side)
        latents = tokenizer.latents(to_signed(augment.vary_colours(crops, 0.5)))
        parts.append(latents.unflatten(1, (-1, WINDOW)).unflatten(3, (-1, WINDOW)).transpose(2, 3).flatten(0, 2))
    parts.append(tokenizer.latents(to_signed(augment.flat_fields(len(parts[0]) // 16 + 1, SIDE))))
    return torch.cat(parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tokenizer", type=Path, required=True, help="the exported tokenizer's folder")
    parser.add_argument("--icons", type=Path, required=True, help="pictures that are learnt whole, at 32 px")
    parser.add_argument("--photos", type=Path, required=True, help="pictures that are learnt from crops")
    parser.add_argument("--quantizer", choices=DESCRIPTIONS, required=True)
    parser.add_argument("--bits", type=int, default=12, help="of one token; for rq, of two rounds")
    parser.add_argument("--learner", choices=LEARNERS, default="gradient", help="how tables of codes are learnt")
    parser.add_argument("--entropy-weight", type=float, default=0.002, help="for binary and bsq")
    add_schedule_arguments(parser, steps=2000, rate=1e-2)
    arguments = parser.parse_args()
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    schedule.seed_step(0)
    tokenizer = open_table_tokenizer(arguments.tokenizer)
    dimensions = tokenizer.dimensions
    design = Design(arguments.quantizer, arguments.bits, dimensions, arguments.learner, arguments.entropy_weight)
    model = design.build()
    fits = {"id": tokenizer.manifest["id"], "fingerprint": fingerprint(tokenizer.manifest)}
    describe_run(schedule.run, {"fits": fits, "design": dataclasses.asdict(design)})
    windows = latent_windows(tokenizer, arguments.icons, arguments.photos).to(DEVICE)
    if len(windows) < WINDOWS_PER_HELD_OUT:
        raise DataError("The folders hold too few pictures to fit a quantizer")
    held_out = torch.arange(len(windows)) % WINDOWS_PER_HELD_OUT == 0
    training, validation = windows[~held_out], windows[held_out]

    def losses(step: int) -> dict[str, Tensor]:
        return {"loss": model(training[torch.randint(len(training), (WINDOWS_PER_STEP,))])[2]}

    def validate(average: Quantizer) -> dict[str, float]:
        quantized, digits, _ = average(validation)
        error = float(F.mse_loss(quantized, validation))
        return {"error": error * dimensions, "ids seen": len(digits.flatten(0, 1).unique(dim=0))}

    train(model, schedule, losses, validate)


if __name__ == "__main__":
    run(main)
