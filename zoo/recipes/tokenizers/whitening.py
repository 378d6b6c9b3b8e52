"""Keeps latents centred, uncorrelated and of unit variance."""

import torch
from torch import Tensor, nn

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

    def matrix(self) -> Tensor:
        return _inverse_root(self.covariance)

    def forward(self, vectors: Tensor) -> Tensor:
        if not self.training:
            return (vectors - self.mean) @ self.matrix().T
        mean, covariance = vectors.mean(0), vectors.T.cov()
        self.mean.lerp_(mean.detach(), MOMENTUM)
        self.covariance.lerp_(covariance.detach(), MOMENTUM)
        return (vectors - mean) @ _inverse_root(covariance).T
