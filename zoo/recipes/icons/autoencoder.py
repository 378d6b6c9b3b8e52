"""The icon tokenizer: each 8×8 block becomes four tokens, one for its mean colour and three for its shapes.

Keeping the two apart lets a generator give any drawing any colour, and lets an edit leave the shapes alone.
"""

from typing import ClassVar

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..layers import Conv, residuals
from ..quantizers.group_vq import GroupVQ
from ..tokenizers.conv import CHANNELS

SIDE = 128
BLOCK = 8
DIMENSIONS = 3
"""Of a token."""
COLOUR, SHAPE = DIMENSIONS, 3 * DIMENSIONS
FEATURES = COLOUR + SHAPE
"""Of a block."""
MIDDLE_GREY, COLOUR_SCALE = 0.6, 4.0
FAINT = 0.05
"""The colour of a block with less cover than this fades to zero."""
LAYERS = 3
ALPHA_GAIN = 4.0
CODES, GROUPS = 8192, 64


def block_colours(image: Tensor) -> Tensor:
    """The mean colour [N, 3, h, w] of what covers each block of a signed, premultiplied image."""
    means = (F.avg_pool2d(image, BLOCK) + 1) / 2
    cover = means[:, 3:]
    return (means[:, :3] - MIDDLE_GREY * cover) / (cover + FAINT) * (COLOUR_SCALE * (1 + FAINT))


def to_tokens(blocks: Tensor) -> Tensor:
    """Features [N, 12, h, w] as a grid of vectors [N, 2h, 2w, 3], with the colour at each block's top left."""
    _, _, rows, columns = blocks.shape
    split = blocks.reshape(-1, 2, 2, DIMENSIONS, rows, columns)
    return split.permute(0, 4, 1, 5, 2, 3).reshape(-1, 2 * rows, 2 * columns, DIMENSIONS)


def from_tokens(tokens: Tensor) -> Tensor:
    _, rows, columns, _ = tokens.shape
    split = tokens.reshape(-1, rows // 2, 2, columns // 2, 2, DIMENSIONS)
    return split.permute(0, 2, 4, 5, 1, 3).reshape(-1, FEATURES, rows // 2, columns // 2)


class Encoder(nn.Module):
    def __init__(self, fine: int = 40, coarse: int = 96) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            nn.PixelUnshuffle(4),
            Conv(CHANNELS * 16, fine, 1),
            *residuals(fine, 1),
            nn.PixelUnshuffle(2),
            Conv(4 * fine, coarse, 1),
            *residuals(coarse, 3),
            Conv(coarse, SHAPE, 1),
        )

    def forward(self, image: Tensor) -> Tensor:
        return torch.cat([block_colours(image), self.shapes(image)], dim=1)


class Decoder(nn.Module):
    """Paints as a vector renderer does: a smooth ground, and a few smooth layers of colour, each through a stencil.

    Only the stencils have the picture's full resolution, so edges can be sharp while flat areas stay flat.
    """

    def __init__(self, coarse: int = 128, fine: int = 64, finest: int = 32) -> None:
        super().__init__()
        self.body = nn.Sequential(
            Conv(FEATURES, coarse, 3, gain=0.7),
            *residuals(coarse, 4),
            Conv(coarse, 4 * fine, 1),
            nn.PixelShuffle(2),
            *residuals(fine, 2),
        )
        self.colours = Conv(fine, 3 * (1 + LAYERS), 1, gain=0.2)
        self.edges = nn.Sequential(
            Conv(fine, 4 * finest, 1),
            nn.PixelShuffle(2),
            *residuals(finest, 1),
            Conv(finest, 4 * (LAYERS + 1), 3, gain=0.2),
        )

    def forward(self, blocks: Tensor) -> Tensor:
        features = self.body(blocks)
        coarse = self.colours(features).float().contiguous() / COLOUR_SCALE
        colours = F.interpolate(coarse, scale_factor=4, mode="bilinear")
        ground, *layers = colours.split(3, dim=1)
        *stencils, silhouette = F.pixel_shuffle(self.edges(features).float().contiguous(), 2).split(1, dim=1)
        colour, alpha = ground + MIDDLE_GREY, (silhouette * ALPHA_GAIN).sigmoid()
        for layer, stencil in zip(layers, stencils, strict=True):
            colour = colour + layer * stencil.tanh()
        return torch.cat([colour * alpha, alpha], dim=1) * 2 - 1


class IconAutoencoder(nn.Module):
    shapes: ClassVar = {"stride": BLOCK // 2, "alignment": BLOCK, "halo": 64, "dimensions": DIMENSIONS}
    spread: Tensor
    """The running root mean square of the shape features, which the exporter folds into the encoder."""

    def __init__(self) -> None:
        super().__init__()
        self.encoder = Encoder()
        self.quantizer = GroupVQ(CODES, GROUPS, DIMENSIONS)
        self.decoder = Decoder()
        self.register_buffer("spread", torch.ones(()))

    def encode_shapes(self, image: Tensor) -> Tensor:
        """One scale for all features, so that the encoder gives the most room to those that matter most."""
        shapes: Tensor = self.encoder.shapes(image.contiguous(memory_format=torch.channels_last)).float()
        if not shapes.requires_grad:
            return shapes / self.spread
        spread = shapes.square().mean().sqrt()
        self.spread.lerp_(spread.detach(), 0.05)
        # The running value keeps batches alike, and the batch's gradient keeps the encoder from growing.
        return shapes / (self.spread.clone() * spread / spread.detach())

    def quantized(self, blocks: Tensor) -> Tensor:
        tokens = to_tokens(blocks)
        return from_tokens(self.quantizer(tokens.flatten(0, 2))[0].view_as(tokens))

    @torch.no_grad()
    def fold_statistics(self) -> None:
        for parameter in self.encoder.shapes[-1].parameters():
            parameter.div_(self.spread)
        self.spread.fill_(1)
