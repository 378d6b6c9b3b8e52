"""Trains the judge on a folder of captioned pictures. It never sees a generator, and no generator sees it."""

import argparse
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import Tensor

from .command import run
from .data import DataError, load_squares, read_folder, to_signed
from .examples import SIDE, Examples, add_recolour_argument, pad_prompts
from .judge import Judge, contrastive_loss
from .processes import DEVICE
from .training import Schedule, add_schedule_arguments, describe_run, mixed_precision, positive, train
from .vocabulary import Vocabulary


def _disturb(icons: Tensor) -> Tensor:
    """Turns, moves and zooms each a little, so that the judge learns things and not pixels."""
    count = len(icons)
    affine = torch.eye(2, 3) + torch.randn(count, 2, 3) * torch.tensor([0.08, 0.08, 0.07])
    affine[:, 0] *= torch.where(torch.rand(count, 1) < 0.2, -1, 1)
    moved = F.grid_sample(icons, F.affine_grid(affine, list(icons.shape), align_corners=False), align_corners=False)
    moved = torch.where(torch.rand(count, 1, 1, 1) < 0.8, moved, icons)
    return moved + F.pad(torch.randn(count, 3, 1, 1) * 0.03, (0, 0, 0, 0, 0, 1)) * moved[:, 3:]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, required=True, help=f"captioned pictures, learnt at {SIDE} px")
    add_recolour_argument(parser)
    parser.add_argument("--batch", type=positive, default=256)
    add_schedule_arguments(parser, steps=2500, rate=4e-3)
    arguments = parser.parse_args()
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    schedule.seed_step(0)
    pictures = read_folder(arguments.pictures, "train")
    vocabulary = Vocabulary(pictures, arguments.recolour)
    examples = Examples(pictures, vocabulary, None)
    if not any(examples.names):
        raise DataError(f"{arguments.pictures} has no captions, and the judge learns from them")
    describe_run(schedule.run, {"vocabulary": vocabulary.to_json()})
    model = Judge(len(vocabulary))
    held_out = [each for each in read_folder(arguments.pictures, "validation") if vocabulary.known_words(each.text)]

    def losses(step: int) -> dict[str, Tensor]:
        icons, words = examples.draw(arguments.batch)
        prompted = words.any(1)
        with mixed_precision():
            seen, _ = model.see(to_signed(_disturb(icons / 255)).to(DEVICE))
        return {"loss": contrastive_loss(seen[prompted], model.read(words[prompted].to(DEVICE)))}

    def validate(average: Judge) -> dict[str, float]:
        if not held_out:
            return {}
        words = pad_prompts([vocabulary.ids(vocabulary.known_words(each.text)) for each in held_out])
        seen, _ = average.see(to_signed(load_squares(held_out, SIDE) / 255).to(DEVICE))
        return {"validation": float(contrastive_loss(seen, average.read(words.to(DEVICE))))}

    train(model, schedule, losses, validate)


if __name__ == "__main__":
    run(main)
