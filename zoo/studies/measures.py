"""Figures with 95% intervals, which can be subtracted in pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Self

import torch
from torch import Tensor

NEIGHBOURS = 3
DISTANCE_UNIT = 1000


@dataclass(frozen=True)
class Estimate:
    value: float
    influences: tuple[Tensor, ...]
    """For each independent set of pictures, what each picture adds to the value, times the size of its set."""

    @classmethod
    def mean(cls, values: Tensor) -> Self:
        return cls(float(values.double().mean()), (values.double(),))

    @classmethod
    def average(cls, estimates: Sequence[Self]) -> Self:
        """Of figures that were measured with the same seeds and the same real pictures."""
        influences = zip(*(each.influences for each in estimates), strict=True)
        value = sum(each.value for each in estimates) / len(estimates)
        return cls(value, tuple(torch.stack(parts).mean(0) for parts in influences))

    @property
    def margin(self) -> float:
        return float(1.96 * sum(float(each.var()) / len(each) for each in self.influences) ** 0.5)

    def __sub__(self, other: Self) -> Self:
        """Pairs the pictures, so that the luck that both sides share drops out of the interval."""
        pairs = zip_longest(self.influences, other.influences, fillvalue=0)
        return type(self)(self.value - other.value, tuple(torch.as_tensor(ours - theirs) for ours, theirs in pairs))


def psnr(grey: Tensor, true: Tensor) -> Estimate:
    errors = (grey.double() - true.double()).square().flatten(1).mean(1)
    return Estimate.mean(10 * (255**2 / errors.clamp(min=1e-2)).log10())


class Reference:
    """The features [N, d] of real pictures, which others are measured against."""

    def __init__(self, features: Tensor) -> None:
        self.features = features
        distances = torch.cdist(features, features)
        self.bandwidth = float(distances.median())
        self._radii = distances.kthvalue(NEIGHBOURS + 1).values
        self._own_kernel = self._mean_over_others(distances)

    def _kernel(self, distances: Tensor) -> Tensor:
        return (-(distances.double() / self.bandwidth).square()).exp()

    def _mean_over_others(self, distances: Tensor) -> Tensor:
        return self._kernel(distances).fill_diagonal_(0).sum(1) / (len(distances) - 1)

    def distance(self, features: Tensor) -> Estimate:
        """The unbiased squared MMD under a Gaussian kernel, in thousandths. It is 0 for real pictures."""
        own = self._mean_over_others(torch.cdist(features, features))
        across = self._kernel(torch.cdist(features, self.features))
        value = own.mean() + self._own_kernel.mean() - 2 * across.mean()
        influences = (2 * (own - across.mean(1)), 2 * (self._own_kernel - across.mean(0)))
        return Estimate(DISTANCE_UNIT * float(value), tuple(DISTANCE_UNIT * each for each in influences))

    def precision(self, features: Tensor) -> Estimate:
        """The percentage of the pictures that lie among real ones (Kynkäänniemi et al., 2019)."""
        return Estimate.mean(100 * (torch.cdist(features, self.features) <= self._radii).any(1))

    def recall(self, features: Tensor) -> Estimate:
        """The percentage of real pictures that lie among these. Its interval takes these as fixed."""
        radii = torch.cdist(features, features).kthvalue(NEIGHBOURS + 1).values
        return Estimate.mean(100 * (torch.cdist(self.features, features) <= radii).any(1))
