"""Layers shared by the tokenizers."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn


class Conv(nn.Module):
    """A same-size convolution whose weight is stored as a matrix, the only shape that Muon accepts."""

    def __init__(self, inputs: int, outputs: int, kernel: int, gain: float = 1.0) -> None:
        super().__init__()
        self.kernel = kernel
        self.wraps = False
        fan_in = inputs * kernel**2
        self.weight = nn.Parameter(torch.randn(outputs, fan_in) * gain / fan_in**0.5)
        self.bias = nn.Parameter(torch.zeros(outputs))

    def kernels(self) -> Tensor:
        return self.weight.view(len(self.weight), self.kernel, self.kernel, -1).permute(0, 3, 1, 2)

    def forward(self, x: Tensor) -> Tensor:
        if self.wraps and self.kernel > 1:
            return F.conv2d(F.pad(x, [self.kernel // 2] * 4, mode="circular"), self.kernels(), self.bias)
        return F.conv2d(x, self.kernels(), self.bias, padding=self.kernel // 2)


def run(network: nn.Module, x: Tensor, wraps: bool) -> Tensor:
    """With `wraps`, `x` is one period of an endless pattern, so no pixel of it is near a border."""
    convs = [module for module in network.modules() if isinstance(module, Conv)] if wraps else []
    for conv in convs:
        conv.wraps = True
    output: Tensor = network(x)
    for conv in convs:
        conv.wraps = False
    return output


class Residual(nn.Module):
    """Has no normalisation, so a pixel depends on its neighbourhood alone and tiles match a whole pass."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.spatial = Conv(width, width, 3)
        self.mix = Conv(width, width, 1, gain=0.3)

    def change(self, x: Tensor) -> Tensor:
        mixed: Tensor = self.mix(F.silu(self.spatial(x)))
        return mixed

    def forward(self, x: Tensor) -> Tensor:
        return x + self.change(x)


def residuals(width: int, count: int) -> list[nn.Module]:
    return [Residual(width) for _ in range(count)]
