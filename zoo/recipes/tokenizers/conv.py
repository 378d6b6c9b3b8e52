"""The default tokenizer: premultiplied RGBA to one latent vector for each 4×4 block, and back.

Both halves have a branch at stride 8. It lets the four tokens of an 8×8 block differ on a plain colour;
with equal tokens there, a codebook of 4,096 could render only 4,096 plain colours.
"""

from torch import Tensor, nn

from ..layers import Conv, residuals

CHANNELS = 4
STRIDE = 4
ALIGNMENT = 8
DIMENSIONS = 6
HALO = 48
"""How many pixels beyond an aligned tile either network looks."""


class Encoder(nn.Module):
    def __init__(self, dimensions: int = DIMENSIONS, fine: int = 64, coarse: int = 128) -> None:
        super().__init__()
        self.stem = nn.Sequential(nn.PixelUnshuffle(STRIDE), Conv(CHANNELS * STRIDE**2, fine, 3), *residuals(fine, 1))
        self.coarse = nn.Sequential(
            nn.PixelUnshuffle(2),
            Conv(4 * fine, coarse, 1),
            *residuals(coarse, 2),
            Conv(coarse, 4 * fine, 1),
            nn.PixelShuffle(2),
        )
        self.tail = nn.Sequential(*residuals(fine, 1), Conv(fine, dimensions, 1))

    def forward(self, image: Tensor) -> Tensor:
        features = self.stem(image)
        latents: Tensor = self.tail(features + self.coarse(features))
        return latents


class Decoder(nn.Module):
    def __init__(self, dimensions: int = DIMENSIONS, fine: int = 80, coarse: int = 128, finest: int = 32) -> None:
        super().__init__()
        self.stem = Conv(dimensions, fine, 3, gain=0.5)
        self.coarse = nn.Sequential(
            nn.PixelUnshuffle(2),
            Conv(4 * dimensions, coarse, 3),
            *residuals(coarse, 2),
            Conv(coarse, 4 * fine, 1, gain=0.5),
            nn.PixelShuffle(2),
        )
        self.tail = nn.Sequential(
            *residuals(fine, 4),
            Conv(fine, 4 * finest, 1),
            nn.PixelShuffle(2),
            *residuals(finest, 1),
            Conv(finest, 4 * CHANNELS, 3, gain=0.2),
            nn.PixelShuffle(2),
        )

    def forward(self, latents: Tensor) -> Tensor:
        image: Tensor = self.tail(self.stem(latents) + self.coarse(latents))
        return image
