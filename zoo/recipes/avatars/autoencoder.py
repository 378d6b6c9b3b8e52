"""The avatar tokenizer: 8×8 tokens, of which the top left four hold the palette and the rest the shapes.

The decoder gives each pixel to a region, and each region one colour. So hair cannot change colour on its way down,
whatever slips a generator makes, and an edit of the shapes leaves the colours alone.
"""

from typing import ClassVar

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..layers import Conv, residuals
from ..quantizers.group_vq import GroupVQ
from ..quantizers.methods import Design
from ..tokenizers.conv import CHANNELS
from ..training import mixed_precision

SIDE, GRID, DIMENSIONS = 128, 8, 6
CELL = 4
"""The networks' finest maps have one vector for a square of this many pixels a side."""
CELLS = SIDE // CELL
REGIONS = 12
"""Of which the first is empty."""
SWATCHES = 4
"""The palette's tokens."""
FOCUS = 3.0
"""Takes a colour from the surest places only."""
CODES, GROUPS = 1024, 64
QUANTIZERS = {
    "binary": Design("binary", 16, DIMENSIONS, "gradient", entropy_weight=0.002),
    "multi-scale": Design("multi-scale", 10, DIMENSIONS, "online", entropy_weight=0),
}
"""Trained with the autoencoder, beside its own Group-VQ."""


def on_sphere(vectors: Tensor) -> Tensor:
    return vectors * (vectors.square().mean(-1, keepdim=True) + 1e-6).rsqrt()


def with_palette(shapes: Tensor, palette: Tensor) -> Tensor:
    """Puts tokens [N, 4, d] into the corner of a grid [N, 8, 8, d]."""
    top = torch.cat([palette.unflatten(1, (2, 2)), shapes[:, :2, 2:]], dim=2)
    return torch.cat([top, shapes[:, 2:]], dim=1)


def palette_of(latents: Tensor) -> Tensor:
    return latents[:, :2, :2].flatten(1, 2)


def perceptron(inputs: int, hidden: int, outputs: int) -> nn.Module:
    return nn.Sequential(
        nn.Linear(inputs, hidden), nn.SiLU(), nn.Linear(hidden, hidden), nn.SiLU(), nn.Linear(hidden, outputs)
    )


class Places(nn.Module):
    """Adds a learnt vector for each place, since portraits are aligned."""

    def __init__(self, width: int, side: int) -> None:
        super().__init__()
        self.vectors = nn.Parameter(torch.randn(width, side, side) * 0.1)

    def forward(self, x: Tensor) -> Tensor:
        return x + self.vectors.to(x.dtype)


class Encoder(nn.Module):
    """A token of shape sees only its surroundings, so that a mask over pixels is a mask over tokens."""

    def __init__(self, fine: int = 40, middle: int = 64, coarse: int = 128, finder: int = 16) -> None:
        super().__init__()
        self.fine = nn.Sequential(nn.PixelUnshuffle(CELL), Conv(CHANNELS * CELL**2, fine, 1, gain=2), nn.SiLU())
        self.coarse = nn.Sequential(
            nn.PixelUnshuffle(2),
            Conv(4 * fine, middle, 1),
            Places(middle, 2 * GRID),
            *residuals(middle, 1),
            nn.PixelUnshuffle(2),
            Conv(4 * middle, coarse, 1),
            Places(coarse, GRID),
            *residuals(coarse, 2),
        )
        self.shapes = Conv(coarse, DIMENSIONS, 1)
        self.near = Conv(fine, finder, 1)
        self.far = nn.Sequential(Conv(coarse, finder * (CELLS // GRID) ** 2, 1), nn.PixelShuffle(CELLS // GRID))
        self.finder = Conv(finder, SWATCHES, 1)
        self.swatches = nn.ModuleList(perceptron(CHANNELS, 48, DIMENSIONS) for _ in range(SWATCHES))

    def palette(self, colours: Tensor) -> Tensor:
        """Tokens [N, 4, d] for signed colours [N, 4, RGBA]."""
        return on_sphere(torch.stack([swatch(2 * colours[:, at]) for at, swatch in enumerate(self.swatches)], dim=1))

    def read(self, image: Tensor) -> tuple[Tensor, Tensor]:
        """Latents [N, 8, 8, d], and logits [N, 4, cells] of where each colour of their palette is to be found."""
        with mixed_precision(self.training):
            fine = self.fine(image)
            coarse = self.coarse(fine)
        fine, coarse = fine.float(), coarse.float()
        where = self.finder(F.silu(self.near(fine) + self.far(coarse))).flatten(2)
        colours = (FOCUS * where).softmax(2) @ F.avg_pool2d(image, CELL).flatten(2).transpose(1, 2)
        return with_palette(on_sphere(self.shapes(coarse).permute(0, 2, 3, 1)), self.palette(colours)), where

    def forward(self, image: Tensor) -> Tensor:
        return self.read(image)[0]


class Decoder(nn.Module):
    def __init__(self, whole: int = 192, coarse: int = 160, middle: int = 80, fine: int = 48, hint: int = 16) -> None:
        super().__init__()
        self.palette = perceptron(SWATCHES * DIMENSIONS, 128, 3 * (REGIONS - 1))
        # A view of all the tokens at once lets the two halves of a face agree.
        self.overview = nn.Sequential(perceptron(GRID**2 * DIMENSIONS, whole, whole), nn.SiLU())
        self.everywhere = nn.Linear(whole, coarse)
        self.hints = nn.Linear(whole, GRID**2 * hint)
        self.hinted = Conv(hint, coarse, 1)
        nn.init.normal_(self.hinted.bias, std=0.01)  # The exporter would merge two biases that stayed equal.
        self.lift = Conv(DIMENSIONS, coarse, 3, gain=0.7)
        self.body = nn.Sequential(
            Places(coarse, GRID),
            *residuals(coarse, 3),
            Conv(coarse, 4 * middle, 1),
            nn.PixelShuffle(2),
            Places(middle, 2 * GRID),
            *residuals(middle, 2),
            Conv(middle, 4 * fine, 1),
            nn.PixelShuffle(2),
            Places(fine, CELLS),
            *residuals(fine, 1),
            Conv(fine, REGIONS * CELL**2, 1, gain=0.3),
        )

    def colours(self, palette: Tensor) -> Tensor:
        """Premultiplied RGBA [N, regions, 4] in [0, 1], for the palette's tokens [N, 4, d]."""
        rgb = self.palette(palette.flatten(1)).view(-1, REGIONS - 1, 3) / 4 + 0.5
        return F.pad(F.pad(rgb, (0, 1), value=1), (0, 0, 1, 0))

    def logits(self, latents: Tensor) -> Tensor:
        """[N, regions × pixels of a cell, 32, 32]."""
        shapes = with_palette(latents, torch.zeros_like(palette_of(latents)))
        overview = self.overview(shapes.flatten(1))
        hints = self.hints(overview).view(shapes.shape[0], GRID, GRID, -1).permute(0, 3, 1, 2)
        x = self.lift(shapes.permute(0, 3, 1, 2)) + self.hinted(hints) + self.everywhere(overview)[..., None, None]
        with mixed_precision(self.training):
            logits: Tensor = self.body(x.contiguous(memory_format=torch.channels_last) if self.training else x)
        return logits.float()

    def paint(self, latents: Tensor) -> list[Tensor]:
        """The picture, and the share [N, 4, 32, 32] of each cell that each token of the palette colours."""
        shares = self.logits(latents).reshape(-1, REGIONS, SIDE**2).softmax(1)
        cells = (2 * self.colours(palette_of(latents)) - 1).transpose(1, 2) @ shares
        coverage = shares[:, 1 : 1 + SWATCHES].reshape(-1, SWATCHES, CELL**2, CELLS, CELLS).mean(2)
        return [F.pixel_shuffle(cells.view(-1, CHANNELS * CELL**2, CELLS, CELLS), CELL), coverage]

    def forward(self, latents: Tensor) -> Tensor:
        return self.paint(latents)[0]


class AvatarAutoencoder(nn.Module):
    shapes: ClassVar = {"stride": 16, "alignment": 16, "halo": 0, "dimensions": DIMENSIONS, "size": SIDE}

    def __init__(self) -> None:
        super().__init__()
        self.encoder = Encoder()
        self.quantizer = GroupVQ(CODES, GROUPS, DIMENSIONS)
        self.others = nn.ModuleDict({name: design.build() for name, design in QUANTIZERS.items()})
        self.decoder = Decoder()

    def quantized(self, latents: Tensor) -> dict[str, tuple[Tensor, Tensor]]:
        """What each quantizer makes of the latents, and its own loss."""
        codes, _, loss = self.quantizer(latents.flatten(0, 2))
        others = {name: quantizer(latents)[::2] for name, quantizer in self.others.items()}
        return {"group-vq": (codes.view_as(latents), loss), **others}
