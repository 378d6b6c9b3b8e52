"""Trains a tokenizer on a folder of icons and a folder of photos."""

import argparse
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import Tensor

from . import augment
from .command import run
from .data import load_pixels, load_squares, mean_psnr, read_folder, save_sheet, to_signed
from .perceptual import PerceptualDistance
from .processes import DEVICE
from .tokenizers.conv import ALIGNMENT
from .tokenizers.methods import TOKENIZERS
from .tokenizers.trainable import TrainableTokenizer
from .training import Schedule, add_schedule_arguments, describe_run, mixed_precision, train
from .warm_start import add_start_argument

ICON_SIDE = 32
ICONS_PER_STEP = 56
# (side, photo crops, plain fields). Large crops show the networks pixels that are far from any border.
PHOTO_BATCHES = ((48, 7, 2), (64, 4, 1), (48, 7, 2), (96, 2, 1))
WINDOWED_PHOTO_BATCHES = ((64, 5, 1), (96, 2, 1))
"""For tokenizers that work in windows of 32 px."""
PLAIN_COLOURS_PER_STEP = 96
PHOTOS_PER_HELD_OUT = 20
PERCEPTUAL_FROM = 0.85
"""The perceptual loss is costly, and helps only once the pixels are nearly right."""


def _errors(output: Tensor, target: Tensor) -> Tensor:
    # Overshooting a saturated value is free, so that white, opaque and clear come out exact after clamping.
    return torch.where((target.abs() > 0.999) & (output * target > 1), 0, output - target)


def _rms(error: Tensor) -> Tensor:
    return (error.square().mean((1, 2, 3)) + 1e-5).sqrt().mean()


def icon_loss(output: Tensor, target: Tensor) -> Tensor:
    """The error as it is seen on a white page and on a black one, which together fix the alpha too."""
    error = _errors(output, target)
    on_black, on_white = error[:, :3], error[:, :3] - error[:, 3:]
    return 1.2 * _rms(on_white) + 0.3 * _rms(on_black) + 0.2 * error.abs().mean()


def photo_loss(output: Tensor, target: Tensor) -> Tensor:
    """Adds penalties for a colour cast, and for ripples where the target is flat."""
    error = _errors(output, target)
    cast = F.avg_pool2d(error, 8).abs().mean()
    ripple = torch.stack([(error.diff(dim=axis).abs() * _flatness(target, axis)).mean() for axis in (2, 3)]).sum()
    return _rms(error) + 0.2 * error.abs().mean() + 0.4 * cast + 0.8 * ripple


def _flatness(target: Tensor, axis: int) -> Tensor:
    return (1 - 40 * target.diff(dim=axis).abs().amax(1, keepdim=True)).clamp(min=0)


class TokenizerTask:
    def __init__(self, model: TrainableTokenizer, icons: Path, photos: Path, schedule: Schedule) -> None:
        self.schedule = schedule
        self.model = model
        self.windowed = model.shapes["alignment"] > ALIGNMENT
        self.photo_batches = WINDOWED_PHOTO_BATCHES if self.windowed else PHOTO_BATCHES
        self.perceptual = PerceptualDistance().to(DEVICE)
        pictures = read_folder(icons, "train")
        self.icons = load_squares(pictures, ICON_SIDE * 4)
        self.small_icons = load_squares(pictures, ICON_SIDE)
        self.icon_weights = torch.tensor([picture.weight for picture in pictures]).sqrt()
        largest = max(side for side, _, _ in self.photo_batches)
        self.photos: list[Tensor] = []
        held_out_photos: list[Tensor] = []
        for index, picture in enumerate(read_folder(photos), start=1):
            if index % PHOTOS_PER_HELD_OUT:
                self.photos += augment.photo_pyramid(load_pixels(picture), largest)
            else:
                held_out_photos += augment.photo_pyramid(load_pixels(picture), 192)[:2]
        self.validation = {"fields": augment.flat_fields(32, 96, gradients=0.3)}
        if held_out_photos:
            self.validation["photos"] = augment.crop_photos(held_out_photos, 12, 192)
        if held_out_icons := read_folder(icons, "validation"):
            self.validation["icons"] = load_squares(held_out_icons, ICON_SIDE) / 255

    def batches(self, step: int) -> list[Tensor]:
        moved, still = torch.multinomial(self.icon_weights, ICONS_PER_STEP, replacement=True).chunk(2)
        icons = torch.cat(
            [
                augment.jitter_icons(self.icons[moved] / 255, ICON_SIDE),
                augment.mirror_some(self.small_icons[still] / 255),
            ]
        )
        icons = augment.add_backgrounds(augment.vary_colours(icons, 0.2), 0.04)
        side, crops, fields = self.photo_batches[step % len(self.photo_batches)]
        photos = augment.vary_colours(augment.crop_photos(self.photos, crops, side), 0.5)
        if step % 8 == 1:
            large_icons = augment.jitter_icons(self.icons[torch.randint(len(self.icons), (2,))] / 255, side)
            photos[:2] = augment.add_backgrounds(large_icons, 0.5)
        batches = [icons, torch.cat([photos, augment.flat_fields(fields, side)])]
        if step % 2 == 0 and not self.windowed:
            batches.append(augment.flat_fields(PLAIN_COLOURS_PER_STEP, ALIGNMENT, gradients=0))
        return [to_signed(batch).to(DEVICE) for batch in batches]

    def losses(self, step: int) -> dict[str, Tensor]:
        targets = self.batches(step)
        outputs, latent_losses = self.model(targets, step / self.schedule.steps)
        terms = {
            "icons": 0.6 * icon_loss(outputs[0], targets[0]),
            "photos": 0.4 * photo_loss(outputs[1], targets[1]),
            **latent_losses,
        }
        if len(targets) > 2:
            terms["plain"] = 0.25 * photo_loss(outputs[2], targets[2])
        if step >= PERCEPTUAL_FROM * self.schedule.steps:
            # Icons and photos take turns, which halves the cost.
            output, target = outputs[step // 4 % 2], targets[step // 4 % 2]
            page = torch.rand(len(target), 1, 1, 1).to(DEVICE).sqrt()
            with mixed_precision():
                distance = self.perceptual(*(x[:, :3] + page * (1 - x[:, 3:]) for x in (output, target)))
            terms["perceptual"] = 0.1 * distance
        return terms

    def validate(self, model: TrainableTokenizer) -> dict[str, float]:
        figures = {}
        for name, pixels in self.validation.items():
            target = to_signed(pixels).to(DEVICE)
            (output,), _ = model([target], 1)
            figures[f"{name} dB"] = mean_psnr(output, target)
            pairs = torch.stack([target[:96], output[:96]], dim=1).flatten(0, 1)
            save_sheet(pairs, max(2, 512 // target.shape[-1] // 2 * 2), self.schedule.run / f"{name}.png")
        return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=TOKENIZERS, default="conv")
    parser.add_argument("--icons", type=Path, required=True, help="pictures that are learnt whole, at 32 px")
    parser.add_argument("--photos", type=Path, required=True, help="pictures that are learnt from crops")
    add_schedule_arguments(parser, steps=26_000, rate=1.5e-3)
    add_start_argument(parser)
    arguments = parser.parse_args()
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    schedule.seed_step(0)
    task = TokenizerTask(TOKENIZERS[arguments.method](), arguments.icons, arguments.photos, schedule)
    describe_run(schedule.run, {"method": arguments.method})
    if arguments.start_from:
        task.model.start_from(arguments.start_from)
    train(task.model, schedule, task.losses, task.validate)


if __name__ == "__main__":
    run(main)
