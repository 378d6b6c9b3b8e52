"""Muon (Jordan et al., 2024). PyTorch's own always computes in bfloat16, which many CPUs emulate 50 times slower."""

from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor

from .processes import DEVICE

MOMENTUM = 0.95
POLYNOMIAL = (3.4445, -4.775, 2.0315)
ROUNDS = 5


def has_bfloat16() -> bool:
    return torch.cuda.is_bf16_supported() if DEVICE.type == "cuda" else bool(torch.cpu._is_avx512_bf16_supported())


def orthogonalised(matrices: Tensor) -> Tensor:
    """Brings the singular values of matrices [..., rows, columns] near 1, by Newton-Schulz rounds."""
    if matrices.shape[-2] > matrices.shape[-1]:
        return orthogonalised(matrices.mT).mT
    x: Tensor = matrices.bfloat16() if has_bfloat16() else matrices
    x = x / x.norm(dim=(-2, -1), keepdim=True).clamp(min=1e-12)
    linear, cubic, quintic = POLYNOMIAL
    for _ in range(ROUNDS):
        gram = x @ x.mT
        x = linear * x + (cubic * gram + quintic * gram @ gram) @ x
    return x.to(matrices.dtype)


class Muon(torch.optim.Optimizer):
    """Its steps are as large as AdamW's, so both take the same rate."""

    def __init__(self, matrices: Iterable[Tensor], weight_decay: float) -> None:
        super().__init__([{"params": list(matrices)}], {"lr": 0.0, "weight_decay": weight_decay})

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        (group,) = self.param_groups
        for matrix in group["params"]:
            if matrix.grad is None:
                continue
            momentum = self.state[matrix].setdefault("momentum_buffer", torch.zeros_like(matrix))
            momentum.lerp_(matrix.grad, 1 - MOMENTUM)
            update = orthogonalised(matrix.grad.lerp(momentum, MOMENTUM))
            matrix.mul_(1 - group["lr"] * group["weight_decay"])
            matrix.sub_(update, alpha=group["lr"] * 0.2 * max(matrix.shape[-2:]) ** 0.5)
