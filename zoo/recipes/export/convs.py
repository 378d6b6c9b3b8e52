"""Rewrites the tokenizers' convolutions in the form that runs fastest."""

import torch.nn.functional as F
from torch import Tensor, nn

from ..layers import Conv

CHANNEL_MULTIPLE = 4
"""ONNX Runtime 1.31's WebGPU convolution gives wrong answers for six input channels, so zero channels are added."""


class _PlainConv(nn.Conv2d):
    """One strided convolution does the work of a pixel-unshuffle and the convolution after it."""

    def __init__(self, conv: Conv, unshuffle: int) -> None:
        weight = F.pixel_shuffle(conv.kernels(), unshuffle)
        outputs, inputs, side, _ = weight.shape
        self.added = -inputs % CHANNEL_MULTIPLE
        super().__init__(inputs + self.added, outputs, side, stride=unshuffle, padding=conv.kernel // 2 * unshuffle)
        self.weight, self.bias = nn.Parameter(self._widen(weight).contiguous()), conv.bias

    def _widen(self, maps: Tensor) -> Tensor:
        return F.pad(maps, (0, 0, 0, 0, 0, self.added)) if self.added else maps

    def forward(self, input: Tensor) -> Tensor:
        return super().forward(self._widen(input))


def use_plain_convs(module: nn.Module) -> None:
    unshuffle = 1
    for name, child in list(module.named_children()):
        if isinstance(child, nn.PixelUnshuffle):
            unshuffle = child.downscale_factor
            setattr(module, name, nn.Identity())
        elif isinstance(child, Conv):
            setattr(module, name, _PlainConv(child, unshuffle))
            unshuffle = 1
        else:
            use_plain_convs(child)
