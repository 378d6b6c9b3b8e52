"""What `fit_quantizer` asks of a quantizer."""

from abc import ABC, abstractmethod

from torch import Tensor, nn

WINDOW = 8
"""Quantizers are fitted on squares of latents with this side."""


def to_numbers(tensor: Tensor, decimals: int = 4) -> object:
    return tensor.detach().double().round(decimals=decimals).tolist()


class Quantizer(nn.Module, ABC):
    @abstractmethod
    def forward(self, windows: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Latents [N, 8, 8, d] to their quantized values, the digits of their ids [N, tokens, digits], and a loss."""

    @abstractmethod
    def to_json(self) -> dict[str, object]:
        """The content of `codebook.json`."""
