"""Trains the convolutional Group-VQ tokenizer on a folder of icons and a folder of photos."""

import argparse
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import Tensor

from . import augment
from .data import load_pixels, load_squares, over_white, read_folder, save_sheet, to_signed
from .perceptual import PerceptualDistance
from .tokenizers.autoencoder import Autoencoder
from .training import DEVICE, Schedule, add_schedule_arguments, mixed_precision, train

ICON_SIDE = 32
ICONS_PER_STEP = 40
# (side, photo crops, plain fields). Large crops show the networks pixels that are far from any border.
PHOTO_BATCHES = ((48, 7, 3), (64, 4, 2), (48, 7, 3), (96, 2, 1))
PHOTOS_PER_HELD_OUT = 20
PERCEPTUAL_FROM = 0.8
"""The perceptual loss is costly, and helps only once the pixels are nearly right."""


def reconstruction_loss(output: Tensor, target: Tensor) -> Tensor:
    # Overshooting a saturated value is free, so that white, opaque and clear come out exact after clamping.
    error = torch.where((target.abs() > 0.999) & (output * target > 1), 0, output - target)
    rms = (error.square().mean((1, 2, 3)) + 1e-5).sqrt().mean()
    cast = F.avg_pool2d(error, 8).abs().mean()
    ripple = torch.stack([(error.diff(dim=axis).abs() * _flatness(target, axis)).mean() for axis in (2, 3)]).sum()
    return rms + 0.4 * error.abs().mean() + 0.4 * cast + 0.5 * ripple


def _flatness(target: Tensor, axis: int) -> Tensor:
    return (1 - 40 * target.diff(dim=axis).abs().amax(1, keepdim=True)).clamp(min=0)


def mean_psnr(output: Tensor, target: Tensor) -> float:
    errors = (over_white(output) - over_white(target)).square().mean((1, 2, 3))
    return float(-10 * errors.clamp(min=1e-6).log10().mean())


class TokenizerTask:
    def __init__(self, icons: Path, photos: Path, schedule: Schedule) -> None:
        self.schedule = schedule
        self.model = Autoencoder()
        self.perceptual = PerceptualDistance().to(DEVICE)
        pictures = read_folder(icons, "train")
        self.icons = load_squares(pictures, ICON_SIDE * 4)
        self.icon_weights = torch.tensor([picture.weight for picture in pictures])
        largest = max(side for side, _, _ in PHOTO_BATCHES)
        self.photos: list[Tensor] = []
        held_out_photos: list[Tensor] = []
        for index, picture in enumerate(read_folder(photos), start=1):
            if index % PHOTOS_PER_HELD_OUT:
                self.photos += augment.photo_pyramid(load_pixels(picture), largest)
            else:
                held_out_photos += augment.photo_pyramid(load_pixels(picture), 192)[:2]
        self.validation = {"fields": augment.flat_fields(32, 96)}
        if held_out_photos:
            self.validation["photos"] = augment.crop_photos(held_out_photos, 12, 192)
        if held_out_icons := read_folder(icons, "validation"):
            self.validation["icons"] = load_squares(held_out_icons, ICON_SIDE) / 255

    def batches(self, step: int) -> list[Tensor]:
        icons = self.icons[torch.multinomial(self.icon_weights, ICONS_PER_STEP, replacement=True)] / 255
        icons = augment.add_backgrounds(augment.vary_colours(augment.jitter_icons(icons, ICON_SIDE), 0.35), 0.08)
        side, crops, fields = PHOTO_BATCHES[step % len(PHOTO_BATCHES)]
        photos = augment.vary_colours(augment.crop_photos(self.photos, crops, side), 0.5)
        if step % 8 == 1:
            large_icons = augment.jitter_icons(self.icons[torch.randint(len(self.icons), (2,))] / 255, side)
            photos[:2] = augment.add_backgrounds(large_icons, 0.5)
        return [to_signed(batch).to(DEVICE) for batch in (icons, torch.cat([photos, augment.flat_fields(fields, side)]))]

    def losses(self, step: int) -> dict[str, Tensor]:
        targets = self.batches(step)
        outputs, quantizer_loss = self.model(targets)
        terms = {
            "icons": 0.6 * reconstruction_loss(outputs[0], targets[0]),
            "photos": 0.4 * reconstruction_loss(outputs[1], targets[1]),
            "quantizer": 0.2 * quantizer_loss,
        }
        if step >= PERCEPTUAL_FROM * self.schedule.steps:
            # Icons and photos take turns, which halves the cost.
            output, target = outputs[step // 4 % 2], targets[step // 4 % 2]
            page = torch.rand(len(target), 1, 1, 1).to(DEVICE).sqrt()
            with mixed_precision():
                distance = self.perceptual(*(x[:, :3] + page * (1 - x[:, 3:]) for x in (output, target)))
            terms["perceptual"] = 0.15 * distance
        return terms

    def validate(self, model: Autoencoder) -> dict[str, float]:
        figures = {}
        used = []
        for name, pixels in self.validation.items():
            target = to_signed(pixels).to(DEVICE)
            ids = model.encode(target)
            output = model.decode(ids)
            used.append(ids.flatten())
            figures[f"{name} dB"] = mean_psnr(output, target)
            pairs = torch.stack([target[:96], output[:96]], dim=1).flatten(0, 1)
            save_sheet(pairs, max(2, 512 // target.shape[-1] // 2 * 2), self.schedule.run / f"{name}.png")
        return figures | {"codes used": len(torch.cat(used).unique())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--icons", type=Path, required=True, help="pictures that are learnt whole, at 32 px")
    parser.add_argument("--photos", type=Path, required=True, help="pictures that are learnt from crops")
    add_schedule_arguments(parser, steps=60_000, rate=2e-3)
    arguments = parser.parse_args()
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    torch.manual_seed(schedule.seed)
    task = TokenizerTask(arguments.icons, arguments.photos, schedule)
    train(task.model, schedule, task.losses, task.validate)


if __name__ == "__main__":
    main()
