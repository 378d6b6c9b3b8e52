"""Enlarges flat art four times. It cleans the small picture, and then mixes each large pixel from nine small ones.

A mixture cannot overshoot, so an edge gets no halo, and a flat area stays flat. RAFT (Teed and Deng, arXiv 2003.12039)
enlarges its flow fields so.
"""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..layers import Conv, residuals
from ..tokenizers.conv import CHANNELS
from ..training import mixed_precision

FACTOR = 4
ALIGNMENT = 4
HALO = 24
"""How far it sees, in small pixels."""
NEIGHBOURS = [(row, column) for row in range(3) for column in range(3)]


def _halved(inputs: int, width: int, count: int) -> nn.Module:
    return nn.Sequential(nn.PixelUnshuffle(2), Conv(4 * inputs, width, 1), *residuals(width, count))


def _doubled(inputs: int, width: int) -> nn.Module:
    return nn.Sequential(Conv(inputs, 4 * width, 1, gain=0.5), nn.PixelShuffle(2))


def _nearness() -> Tensor:
    """Logits [neighbours × large pixels] under which the mixture is a plain, smooth enlargement."""
    offsets = (torch.arange(FACTOR) + 0.5) / FACTOR + 0.5
    pixels = torch.cartesian_prod(offsets, offsets)
    return -3 * torch.cdist(torch.tensor(NEIGHBOURS).float(), pixels).square().flatten()


class Enlarger(nn.Module):
    def __init__(self, fine: int = 32, middle: int = 64, coarse: int = 96) -> None:
        super().__init__()
        self.fine = nn.Sequential(Conv(CHANNELS, fine, 3, gain=2), *residuals(fine, 1))
        self.middle = _halved(fine, middle, 1)
        self.coarse = nn.Sequential(_halved(middle, coarse, 3), _doubled(coarse, middle))
        self.middle_again = nn.Sequential(*residuals(middle, 2), _doubled(middle, fine))
        self.fine_again = nn.Sequential(*residuals(fine, 2))
        self.cleaning = Conv(fine, CHANNELS, 1, gain=0.01)
        self.mixing = nn.Sequential(
            Conv(fine, middle, 3), nn.SiLU(), Conv(middle, len(NEIGHBOURS) * FACTOR**2, 1, gain=0.3)
        )
        self.mixing[-1].bias.data = _nearness()

    def forward(self, image: Tensor) -> Tensor:
        """Signed, premultiplied pictures [N, 4, H, W], whose sides are multiples of `ALIGNMENT`."""
        with mixed_precision(self.training):
            fine = self.fine(image.contiguous(memory_format=torch.channels_last) if self.training else image)
            middle = self.middle(fine)
            features = self.fine_again(fine + self.middle_again(middle + self.coarse(middle)))
            change, logits = self.cleaning(features), self.mixing(features)
        height, width = image.shape[2:]
        clean = F.pad(image + change.float() / 4, (1, 1, 1, 1), mode="replicate")
        weights = logits.contiguous().float().unflatten(1, (len(NEIGHBOURS), -1)).softmax(1).split(1, dim=1)
        colours = [clean[:, :, None, row : row + height, column : column + width] for row, column in NEIGHBOURS]
        mixed = weights[0] * colours[0]
        for weight, colour in zip(weights[1:], colours[1:], strict=True):
            mixed = torch.addcmul(mixed, weight, colour)
        return F.pixel_shuffle(mixed.flatten(1, 2), FACTOR)
