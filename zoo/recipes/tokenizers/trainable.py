"""What `train_tokenizer` and its exporter ask of a tokenizer."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

import torch
from torch import Tensor, nn

from ..layers import run
from ..training import mixed_precision
from ..warm_start import graph_weights, load_shared_weights


class TrainableTokenizer(nn.Module, ABC):
    description: ClassVar[str]
    shapes: ClassVar[dict[str, int]]
    """The manifest's stride, alignment, halo and dimensions."""
    quantizer_name: ClassVar[str | None] = None
    encoder: nn.Module
    decoder: nn.Module

    @abstractmethod
    def forward(self, batches: Sequence[Tensor], progress: float) -> tuple[list[Tensor], dict[str, Tensor]]:
        """Reconstructs batches of different sizes, and gives the losses that are not on pixels."""

    def start_from(self, folder: Path) -> None:
        """Takes what it shares with the default tokenizer."""
        for role in ("encoder", "decoder"):
            load_shared_weights(self.get_submodule(role), graph_weights(folder / f"{role}.onnx"))

    def fold_statistics(self) -> None:
        """Moves running statistics into the weights, before export."""

    def quantized(self, latents: Tensor) -> Tensor:
        """Latents [N, h, w, d] as the SDK stores them."""
        return latents


def run_fast(network: nn.Module, maps: Tensor, wraps: bool = False) -> Tensor:
    with mixed_precision():
        return run(network, maps.contiguous(memory_format=torch.channels_last), wraps).float()
