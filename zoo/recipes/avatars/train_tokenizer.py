"""Trains the avatar tokenizer, and its three quantizers with it, on a folder of aligned pictures."""

import argparse
import random
from collections.abc import Sequence
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import Tensor

from ..command import run
from ..data import load_squares, mean_psnr, read_folder, save_sheet, to_signed
from ..icons.pixel_loss import pixel_losses, sharpness
from ..processes import DEVICE
from ..quantizers.codebook import with_gradient
from ..training import Schedule, add_schedule_arguments, describe_run, positive, train
from .autoencoder import CELLS, SIDE, SWATCHES, AvatarAutoencoder, on_sphere, palette_of, with_palette
from .export_tokenizer import load_exported
from .regions import painted, pure_cells, region_colours, region_loss, region_shares

PATHS = ("group-vq", "binary", "group-vq", "multi-scale", "group-vq", None)
"""The quantizers that the pictures of a batch take in turn. A flow's latents take none."""
SETTLING_STEPS = 300
"""Until the quantizers have found the latents, noise stands in for them."""
QUANTIZER_NOISE, GENERATOR_NOISE, PALETTE_NOISE = 0.3, 0.5, 0.15
MOST_STRAYS = 0.08
FACE_WEIGHT = 3.0
RARE_ODDS = 2.5
BLEND_WEIGHT = 0.2
PALETTES_PER_STEP, ABSENT_SHARE = 384, 0.1


def with_slips(latents: Tensor) -> Tensor:
    """A generator's errors: noise, and in half of the pictures a few tokens of shape that belong to another."""
    strength = torch.rand_like(latents[:, :1, :1, :1])
    strays = torch.rand_like(latents[..., :1]) < MOST_STRAYS * (2 * torch.rand_like(strength) - 1)
    noise = torch.randn_like(latents) * strength
    shapes = torch.where(strays, latents.detach().roll(1, 0), latents) + GENERATOR_NOISE * noise
    return with_palette(shapes, palette_of(latents + PALETTE_NOISE * noise))


class TokenizerTask:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.model, self.arguments = AvatarAutoencoder(), arguments
        self.pictures = read_folder(arguments.pictures, "train")
        self.has_regions = all(picture.regions and picture.palette for picture in self.pictures)
        self.odds = torch.tensor([RARE_ODDS if picture.stated else 1.0 for picture in self.pictures])
        held_out = read_folder(arguments.pictures, "validation") or self.pictures
        self.validation = to_signed(load_squares(held_out[:48], SIDE) / 255).to(DEVICE)
        # Eyes and mouths are small, and are what people look at.
        self.weights = torch.ones(CELLS, CELLS, 1, 1, device=DEVICE)
        self.weights[10:24, 8:24] = FACE_WEIGHT

    def start_from(self, folder: Path) -> None:
        """Only the decoder goes on learning, so that the generators that were trained on these tokens still fit."""
        load_exported(self.model, folder)
        for name, part in self.model.named_children():
            part.requires_grad_(name == "decoder")

    def _coded(self, image: Tensor, step: int) -> tuple[Tensor, Tensor, dict[str, Tensor]]:
        """What the decoder is given, where the encoder found the colours, and the quantizers' losses."""
        latents, where = self.model.encoder.read(image.contiguous(memory_format=torch.channels_last))
        quantized = self.model.quantized(latents.detach())
        is_settled = step >= SETTLING_STEPS or self.arguments.start_from
        noisy = latents.detach() + QUANTIZER_NOISE * torch.randn_like(latents)
        paths = [PATHS[index % len(PATHS)] if is_settled else None for index in range(len(image))]
        codes = torch.stack([(quantized[path][0] if path else noisy)[index] for index, path in enumerate(paths)])
        passed = with_gradient(codes.detach().flatten(0, 2), latents.flatten(0, 2)).view_as(latents)
        return with_slips(passed), where, {name: 0.1 * loss for name, (_, loss) in quantized.items()}

    def _colours(self, count: int) -> Tensor:
        palettes = [picture.palette for picture in random.choices(self.pictures, k=count)]
        return region_colours(torch.tensor(palettes, dtype=torch.float, device=DEVICE))

    def _swatch_loss(self) -> Tensor:
        """Colours need no picture to be learnt from, so each step takes many."""
        colours = self._colours(PALETTES_PER_STEP)
        shown = torch.rand_like(colours[:, :SWATCHES, :1]) > ABSENT_SHARE
        tokens = self.model.encoder.palette(to_signed(colours[:, 1 : 1 + SWATCHES] * shown))
        tokens = self.model.quantizer(tokens.flatten(0, 1))[0].view_as(tokens)
        noise = PALETTE_NOISE * torch.rand_like(tokens[:, :1, :1]) * torch.randn_like(tokens)
        errors = (self.model.decoder.colours(tokens + noise) - colours).abs()
        return (errors * F.pad(shown.repeat(1, 2, 1), (0, 0, 1, 3), value=True)).mean() + self._blend_loss(tokens)

    def _blend_loss(self, tokens: Tensor) -> Tensor:
        """Generators also draw colours between those of the pictures, and an edit must read them back unchanged."""
        with torch.no_grad():
            blends = on_sphere(torch.lerp(tokens, tokens.roll(1, 0), torch.rand_like(tokens[..., :1]) / 2))
            colours = self.model.decoder.colours(blends)[:, 1 : 1 + SWATCHES].clamp(0, 1)
        again = self.model.decoder.colours(self.model.encoder.palette(to_signed(colours)))
        return BLEND_WEIGHT * (again[:, 1 : 1 + SWATCHES] - colours).abs().mean()

    def _region_losses(self, step: int) -> dict[str, Tensor]:
        """Each map is painted in another picture's colours, so that shapes and colours are learnt apart."""
        maps = [self.pictures[index] for index in torch.multinomial(self.odds, self.arguments.batch, True).tolist()]
        shares = region_shares([each.regions for each in maps if each.regions]).to(DEVICE)
        colours = self._colours(len(maps))
        latents, where, losses = self._coded(painted(shares, colours), step)
        logits = self.model.decoder.logits(latents).permute(0, 2, 3, 1).view_as(shares)
        shown = (shares.sum((1, 2)).sum(2) > 8)[..., None]
        return {
            "regions": region_loss(logits, shares, self.weights / (len(maps) * SIDE**2)),
            "palette": 0.1 * ((self.model.decoder.colours(palette_of(latents)) - colours).abs() * shown).mean(),
            "swatches": self._swatch_loss(),
            "finder": 0.01 * F.kl_div(where.log_softmax(2), pure_cells(shares), reduction="batchmean"),
            **losses,
        }

    def losses(self, step: int) -> dict[str, Tensor]:
        self.model.others.train(not self.arguments.start_from)
        if self.has_regions:
            return self._region_losses(step)
        image = to_signed(load_squares(random.choices(self.pictures, k=self.arguments.batch), SIDE) / 255).to(DEVICE)
        latents, _, losses = self._coded(image, step)
        return pixel_losses(self.model.decoder(latents), image, haze_weight=1) | losses

    def validate(self, model: AvatarAutoencoder) -> dict[str, float]:
        quantized = model.quantized(model.encoder(self.validation))
        outputs = {name: model.decoder(latents) for name, (latents, _) in quantized.items()}
        pairs = torch.stack([self.validation, outputs["group-vq"]], dim=1).flatten(0, 1)
        save_sheet(pairs, 12, self.arguments.run / "pictures.png", zoom=1)
        figures = {f"{name} dB": mean_psnr(output, self.validation) for name, output in outputs.items()}
        return {**figures, "sharpness": sharpness(outputs["group-vq"])}


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, required=True, help="a folder of pictures, with or without regions")
    parser.add_argument("--batch", type=positive, default=18, help="pictures for each step and process")
    add_schedule_arguments(parser, steps=7_000, rate=3e-3)
    parser.add_argument("--start-from", type=Path, help="an exported avatar tokenizer, whose decoder alone learns on")
    arguments = parser.parse_args(flags)
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed, decay_share=0.5)
    schedule.seed_step(0)
    task = TokenizerTask(arguments)
    if arguments.start_from:
        task.start_from(arguments.start_from)
    describe_run(schedule.run, {"method": "avatar"})
    train(task.model, schedule, task.losses, task.validate)


if __name__ == "__main__":
    run(main)
