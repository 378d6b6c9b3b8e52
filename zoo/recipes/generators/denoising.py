"""The rectified-flow head and loss that BitDance and the flow model share. Time runs from 0 (noise) to 1 (data)."""

import math
from collections.abc import Callable

import torch
from torch import Tensor, nn

from .transformer import FeedForward, normalise

TIME_FEATURES = 8


def time_features(time: Tensor) -> Tensor:
    return (time * torch.arange(1, TIME_FEATURES + 1, device=time.device) * math.pi).cos()


def linear_guess(noisy: Tensor, time: Tensor) -> Tensor:
    """The best estimate for unit Gaussian data: pure noise enters a network as zero."""
    return noisy * (time / (time**2 + (1 - time) ** 2))


def draw_times(like: Tensor, centre: float) -> Tensor:
    """Logit-normal, and a tenth at 0, where samplers make their first call."""
    time = (torch.randn_like(like) + centre).sigmoid().clamp(max=0.95)
    return time * (torch.rand_like(time) > 0.1)


def velocity_loss(estimate: Tensor, clean: Tensor, time: Tensor) -> Tensor:
    """Its weight is capped, because the last small errors hardly show in a picture."""
    return ((estimate - clean) / (1 - time).clamp(min=0.25)).square().mean()


def euler(denoise: Callable[[Tensor, Tensor], Tensor], noisy: Tensor, steps: int, scale: float) -> Tensor:
    """`denoise` gives the prompted estimates and then the null ones, for two copies of `noisy`."""
    for step in range(steps):
        time = torch.tensor([[step / steps]], device=noisy.device)
        prompted, null = denoise(torch.cat([noisy, noisy]), time).chunk(2)
        noisy = torch.lerp(noisy, torch.lerp(null, prompted, scale), 1 / (steps - step))
    return noisy


class Head(nn.Module):
    def __init__(self, patch_size: int, width: int, layers: int = 3) -> None:
        super().__init__()
        self.lift = nn.Linear(patch_size, width)
        self.context = nn.Linear(width, width, bias=False)
        self.time = nn.Linear(TIME_FEATURES, 2 * width)
        self.blocks = nn.ModuleList(FeedForward(width, width) for _ in range(layers))
        self.output = nn.Linear(width, patch_size)
        for parameter in (*self.output.parameters(), *self.time.parameters()):
            nn.init.zeros_(parameter)

    def modulation(self, time: Tensor) -> tuple[Tensor, Tensor]:
        """What times [N, 1] add to the first state, and what they multiply each block's input by."""
        shift, gain = self.time(time_features(time)).chunk(2, dim=-1)
        return shift, 1 + gain

    def finish(self, x: Tensor, gain: Tensor) -> Tensor:
        for block in self.blocks:
            x = x + block(normalise(x) * gain)
        output: Tensor = self.output(normalise(x))
        return output

    def forward(self, noisy: Tensor, time: Tensor, context: Tensor) -> Tensor:
        """Estimates the clean patches [N, P, d] from noisy ones at times [N, 1] or [1, 1]."""
        shift, gain = self.modulation(time)
        x = self.lift(linear_guess(noisy.flatten(1), time)) + self.context(context) + shift
        return self.finish(x, gain).view(-1, *noisy.shape[1:])
