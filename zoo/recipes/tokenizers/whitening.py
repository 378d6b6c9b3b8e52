"""Keeps latents centred, uncorrelated and of unit variance."""

import torch
from torch import Tensor, nn

from ..layers import Conv

MOMENTUM = 0.02


def _inverse_root(covariance: Tensor) -> Tensor:
    identity = torch.eye(len(covariance), device=covariance.device)
    factor = torch.linalg.cholesky(covariance + 1e-5 * identity)
    inverse: Tensor = torch.linalg.solve_triangular(factor, identity, upper=False)
    return inverse


class Whitening(nn.Module):
    """Scaling each channel alone is not enough: the encoder then lowers its quantization error by lining them up."""

    mean: Tensor
    covariance: Tensor

    def __init__(self, dimensions: int) -> None:
        super().__init__()
        self.register_buffer("mean", torch.zeros(dimensions))
        self.register_buffer("covariance", torch.eye(dimensions))

    @torch.no_grad()
    def fold_into(self, last: nn.Module) -> None:
        """Has the 1×1 convolution before it do its work."""
        assert isinstance(last, Conv)
        matrix = _inverse_root(self.covariance)
        last.weight.copy_(matrix @ last.weight)
        last.bias.copy_(matrix @ (last.bias - self.mean))

    def forward(self, vectors: Tensor) -> Tensor:
        if not self.training:
            return (vectors - self.mean) @ _inverse_root(self.covariance).T
        mean, covariance = vectors.mean(0), vectors.T.cov()
        self.mean.lerp_(mean.detach(), MOMENTUM)
        self.covariance.lerp_(covariance.detach(), MOMENTUM)
        return (vectors - mean) @ _inverse_root(covariance).T
