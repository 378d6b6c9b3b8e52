"""Trains a judge on pictures whose traits are listed. It sees no generator and no tokenizer, and none sees it."""

import argparse
from collections.abc import Sequence
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import Tensor

from .command import run
from .data import load_squares, read_folder, to_signed
from .processes import DEVICE
from .training import Schedule, add_schedule_arguments, describe_run, mixed_precision, positive, train
from .trait_judge import SIDE, Classes, TraitJudge, accuracy

SHIFT = 2
NOISE = 0.02
STAINS = 8
"""Along a side."""


def _disturb(pixels: Tensor) -> Tensor:
    """Moves, blurs and stains pictures a little, as a decoder does, so that it reads generated ones fairly."""
    count = len(pixels)
    moved = pixels.roll(torch.randint(-SHIFT, SHIFT + 1, (2,)).tolist(), (2, 3))
    image = moved.float().div_(127.5).sub_(1)
    soft = image[: count // 2]
    blurred = F.avg_pool2d(soft.contiguous(memory_format=torch.channels_last), 3, 1, 1, count_include_pad=False)
    soft.lerp_(blurred, torch.rand(len(soft), 1, 1, 1, device=image.device))
    stains = F.interpolate(torch.randn(count, 3, STAINS, STAINS, device=image.device), SIDE, mode="bilinear")
    stains += torch.randn(3, SIDE, SIDE, device=image.device)
    image[:, :3] += stains * (image[:, 3:] + 1) * (torch.rand(count, 1, 1, 1, device=image.device) * NOISE)
    return image.contiguous(memory_format=torch.channels_last)


def _weights(labels: Tensor) -> Tensor:
    """Pictures with a rare value are shown more often, or the judge would seldom pick it."""
    counts = labels.flatten().bincount()
    return counts[labels].amin(1).float().rsqrt()


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, required=True, help=f'with "traits", learnt at {SIDE} px')
    parser.add_argument("--batch", type=positive, default=64)
    add_schedule_arguments(parser, steps=1800, rate=4e-3)
    arguments = parser.parse_args(flags)
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    schedule.seed_step(0)
    pictures, held_out = (read_folder(arguments.pictures, split) for split in ("train", "validation"))
    classes = Classes([word for picture in pictures for word in picture.traits])
    describe_run(schedule.run, {"vocabulary": classes.words})
    pixels, labels = load_squares(pictures, SIDE), classes.of(pictures)
    weights = _weights(labels)
    model = TraitJudge(classes)

    def losses(step: int) -> dict[str, Tensor]:
        chosen = torch.multinomial(weights, arguments.batch, replacement=True)
        image = _disturb(pixels[chosen].to(DEVICE))
        with mixed_precision():
            logits, _ = model(image)
        return {"loss": F.cross_entropy(logits.float().flatten(0, 1), labels[chosen].flatten().to(DEVICE))}

    def validate(average: TraitJudge) -> dict[str, float]:
        if not held_out:
            return {}
        parts = load_squares(held_out, SIDE).split(64)
        chosen = torch.cat([average(to_signed(part.to(DEVICE) / 255))[0].argmax(2) for part in parts])
        return accuracy(classes, chosen.cpu(), classes.of(held_out))

    train(model, schedule, losses, validate)


if __name__ == "__main__":
    run(main)
