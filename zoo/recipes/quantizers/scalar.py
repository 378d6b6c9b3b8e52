"""Quantizers that round each channel on a fixed grid. Two small networks lead from latents to that grid and back."""

import math
from abc import abstractmethod

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from .quantizer import Quantizer

ENTROPY_GROUP = 8
ENTROPY_VECTORS = 1024


class Adapter(nn.Module):
    def __init__(self, inputs: int, outputs: int, hidden: int = 96) -> None:
        super().__init__()
        self.linear = nn.Linear(inputs, outputs)
        self.deep = nn.Sequential(
            nn.Linear(inputs, hidden), nn.SiLU(), nn.Linear(hidden, hidden), nn.SiLU(), nn.Linear(hidden, outputs)
        )

    def forward(self, vectors: Tensor) -> Tensor:
        adapted: Tensor = self.linear(vectors) + self.deep(vectors)
        return adapted


def _straight_through(rounded: Tensor, smooth: Tensor) -> Tensor:
    return smooth + (rounded - smooth).detach()


def grouped_entropy_loss(values: Tensor, temperature: float = 0.01) -> Tensor:
    """BitDance's mean H(q) − H(mean q) in nats, averaged over groups of channels: low when bits are sure and varied."""
    terms = []
    for group in values.tensor_split(math.ceil(values.shape[1] / ENTROPY_GROUP), dim=1):
        places = torch.arange(group.shape[1], device=values.device)
        corners = (torch.arange(2 ** len(places), device=values.device)[:, None] >> places & 1) * 2.0 - 1
        # The softmax over corners is a product of Bernoullis, so its entropy is a sum over bits.
        logits = 4 * group / temperature
        each = (F.softplus(logits) - logits * logits.sigmoid()).sum(1).mean()
        mean = (logits / 2 @ corners.T).softmax(1).mean(0)
        terms.append(each + (mean * mean.clamp(min=1e-12).log()).sum())
    return torch.stack(terms).mean()


class ScalarQuantizer(Quantizer):
    def __init__(self, channels: int, dimensions: int) -> None:
        super().__init__()
        self.channels = channels
        self.project = Adapter(dimensions, channels)
        self.restore = Adapter(channels, dimensions)

    @abstractmethod
    def round(self, values: Tensor) -> tuple[Tensor, Tensor]:
        """The points of the grid, with a gradient, and their digits."""

    def penalty(self, values: Tensor) -> Tensor:
        return values.new_zeros(())

    def forward(self, windows: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        values = self.project(windows.flatten(0, 2))
        points, digits = self.round(values)
        restored = self.restore(points).view_as(windows)
        loss = F.mse_loss(restored, windows) + self.penalty(values)
        return restored, digits.long().view(len(windows), -1, self.channels), loss


class FSQ(ScalarQuantizer):
    """Finite scalar quantization (Mentzer et al., arXiv 2309.15505)."""

    def __init__(self, channels: int, levels: int, dimensions: int) -> None:
        super().__init__(channels, dimensions)
        self.levels = levels

    def round(self, values: Tensor) -> tuple[Tensor, Tensor]:
        # An even count needs half a step of offset. The extra thousandth keeps that finite for two levels.
        reach, offset, half = (self.levels - 1) / 2 * 1.001, (1 - self.levels % 2) / 2, self.levels // 2
        bounded = reach * (values + math.atanh(offset / reach)).tanh() - offset
        return _straight_through(bounded.round(), bounded) / half, bounded.round() + half

    def to_json(self) -> dict[str, object]:
        return {"levels": [self.levels] * self.channels}


class Binary(ScalarQuantizer):
    """BitDance's tokens (Ai et al., arXiv 2602.14041): +1 where a channel is positive, and −1 elsewhere."""

    def __init__(self, channels: int, dimensions: int, entropy_weight: float) -> None:
        super().__init__(channels, dimensions)
        self.entropy_weight = entropy_weight

    def round(self, values: Tensor) -> tuple[Tensor, Tensor]:
        # A plain straight-through gradient pushes on bits that are far from flipping, and the adapter diverges.
        return _straight_through((values > 0) * 2.0 - 1, values.tanh()), values > 0

    def penalty(self, values: Tensor) -> Tensor:
        sample = values[torch.randint(len(values), (ENTROPY_VECTORS,))]
        return self.entropy_weight * grouped_entropy_loss(sample)

    def to_json(self) -> dict[str, object]:
        return {"bits": self.channels}


class BSQ(Binary):
    """Binary spherical quantization (Zhao et al., arXiv 2406.07548): the same signs, on the unit sphere."""

    def round(self, values: Tensor) -> tuple[Tensor, Tensor]:
        corners = ((values > 0) * 2.0 - 1) / self.channels**0.5
        return _straight_through(corners, F.normalize(values, dim=1)), values > 0

    def penalty(self, values: Tensor) -> Tensor:
        return super().penalty(F.normalize(values, dim=1))
