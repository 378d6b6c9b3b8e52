"""The default tokenizer, with Group-VQ."""

import json
from pathlib import Path
from typing import ClassVar

import torch
from torch import Tensor

from ..quantizers.group_vq import GroupVQ
from ..warm_start import graph_weights, load_weights
from .conv import ALIGNMENT, DIMENSIONS, HALO, STRIDE, Decoder
from .quantized import QuantizedAutoencoder


class Autoencoder(QuantizedAutoencoder):
    description = "Pictures of any size, with alpha, as one token for each 4×4 block"
    shapes: ClassVar = {"stride": STRIDE, "alignment": ALIGNMENT, "halo": HALO, "dimensions": DIMENSIONS}
    quantizer_name = "group-vq"

    def __init__(self, codes: int = 4096, groups: int = 16) -> None:
        super().__init__(Decoder())
        self.quantizer = GroupVQ(codes, groups, DIMENSIONS)

    def start_from(self, folder: Path) -> None:
        """The exported encoder has its whitening folded in, so a fresh whitening changes nothing."""
        for role in ("encoder", "decoder", "feedback"):
            load_weights(self.get_submodule(role), graph_weights(folder / f"{role}.onnx"))
        parts = json.loads((folder / "codebook.json").read_bytes())
        self.quantizer.load_state_dict({name: torch.tensor(part) for name, part in parts.items()})

    def snap(self, vectors: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        snapped: tuple[Tensor, Tensor, Tensor] = self.quantizer(vectors)
        return snapped

    def codebook_json(self) -> dict[str, object]:
        return self.quantizer.to_json()
