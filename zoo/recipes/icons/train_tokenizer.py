"""Trains the icon tokenizer on a folder of icons."""

import argparse
import random
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import Tensor

from ..command import run
from ..data import load_squares, mean_psnr, read_folder, save_sheet, to_signed
from ..processes import DEVICE
from ..recolour import paint, paint_mask
from ..training import Schedule, add_schedule_arguments, describe_run, mixed_precision, train
from .autoencoder import SIDE, IconAutoencoder, block_colours, to_tokens
from .pixel_loss import pixel_losses, sharpness

CROPS = ((64, 14), (80, 9), (64, 14), (128, 4))
"""(side, count), in turn."""
REPAINTED_SHARE = 0.3
SHAPE_NOISE, COLOUR_NOISE = 0.25, 0.18
"""The most that is added to the features. It stands for the quantizer's error and a generator's together."""
CODEBOOK_SAMPLES = 512


def random_colours(count: int) -> Tensor:
    """Vivid ones, dull ones and greys."""
    colours = (torch.rand(count, 3) * 1.2 - 0.05).clamp(0, 1)
    return colours.lerp(colours[:, :1].clamp(0.2, 0.95), (torch.rand(count, 1) * 4 - 2.5).clamp(0, 1))


def with_noise(features: Tensor, most: float) -> Tensor:
    return features + torch.randn_like(features) * most * torch.rand_like(features[:, :1, :1, :1])


class TokenizerTask:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.model, self.arguments = IconAutoencoder(), arguments
        pictures = [
            each for each in read_folder(arguments.icons) if not arguments.styles or each.style in arguments.styles
        ]
        training = [picture for picture in pictures if picture.split == "train"]
        self.weights = torch.tensor([picture.weight for picture in training]).sqrt()
        icons = load_squares(training, SIDE)
        masks = torch.cat([(paint_mask(part / 255) * 255).byte() for part in icons.split(4)])
        self.icons = torch.cat([icons, masks], dim=1)
        held_out = [picture for picture in pictures if picture.split == "validation"] or training
        self.validation = to_signed(load_squares(held_out[:: 1 + len(held_out) // 48], SIDE) / 255).to(DEVICE)

    def _crop(self, index: int, side: int) -> Tensor:
        margin = 4
        top, left = (random.randint(0, SIDE + 2 * margin - side) for _ in range(2))
        crop = F.pad(self.icons[index], [margin] * 4)[:, top : top + side, left : left + side]
        crop = crop.flip([axis for axis, chance in ((1, 0.15), (2, 0.5)) if random.random() < chance])
        return crop.transpose(1, 2) if random.random() < 0.15 else crop

    def batch(self, step: int) -> tuple[Tensor, Tensor]:
        """The pictures that give the shapes, and the targets, which give the colours. Some are repainted between."""
        side, count = CROPS[step % len(CROPS)]
        chosen = torch.multinomial(self.weights, count, replacement=True).tolist()
        sources, masks = (torch.stack([self._crop(index, side) for index in chosen]) / 255).split([4, 1], dim=1)
        repainted = paint(sources, masks, random_colours(count))
        chance = torch.rand(count, 1, 1, 1)
        targets = torch.where(chance < REPAINTED_SHARE + 0.1, repainted, sources)
        # Shapes must also be read from repainted pictures, as edits do.
        sources = torch.where((chance - REPAINTED_SHARE).abs() < 0.1, repainted, sources)
        return to_signed(sources).to(DEVICE), to_signed(targets).to(DEVICE)

    def losses(self, step: int) -> dict[str, Tensor]:
        sources, targets = self.batch(step)
        colours = block_colours(targets)
        with mixed_precision():
            shapes = self.model.encode_shapes(sources)
        vectors = to_tokens(torch.cat([colours, shapes.detach()], dim=1)).flatten(0, 2)
        # Empty and flat blocks are many and alike, and need few codes.
        vectors = vectors[torch.multinomial(vectors.norm(dim=1).clamp(0.05, 1.5), CODEBOOK_SAMPLES)]
        noisy = torch.cat([with_noise(colours, COLOUR_NOISE), with_noise(shapes, SHAPE_NOISE)], dim=1)
        with mixed_precision():
            output = self.model.decoder(noisy.contiguous(memory_format=torch.channels_last))
        return {**pixel_losses(output, targets, self.arguments.haze), "codes": self.model.quantizer(vectors)[2]}

    def validate(self, model: IconAutoencoder) -> dict[str, float]:
        blocks = torch.cat([block_colours(self.validation), model.encode_shapes(self.validation)], dim=1)
        output = model.decoder(model.quantized(blocks))
        pairs = torch.stack([self.validation, output], dim=1).flatten(0, 1)
        save_sheet(pairs, 12, self.arguments.run / "icons.png", zoom=1)
        return {"dB": mean_psnr(output, self.validation), "sharpness": sharpness(output)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--icons", type=Path, required=True, help="a folder of icons")
    parser.add_argument("--styles", nargs="*", help="learn only the icons of these styles")
    parser.add_argument("--haze", type=float, default=3.0, help="the weight of the loss on blur and blotches")
    add_schedule_arguments(parser, steps=8_000, rate=2e-3)
    arguments = parser.parse_args()
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed, decay_share=0.7)
    schedule.seed_step(0)
    task = TokenizerTask(arguments)
    describe_run(schedule.run, {"method": "icon"})
    train(task.model, schedule, task.losses, task.validate)


if __name__ == "__main__":
    run(main)
