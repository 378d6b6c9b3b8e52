"""MoVQ (Zheng et al., arXiv 2209.09002): four tokens for each position, and a decoder that they modulate."""

import math
from typing import ClassVar

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..layers import Conv, Residual
from ..quantizers.codebook import Codebook, with_gradient
from ..quantizers.quantizer import to_numbers
from .conv import ALIGNMENT, HALO, STRIDE, Decoder
from .quantized import QuantizedAutoencoder

CHUNKS = 4
CHUNK_DIMENSIONS = 4
DIMENSIONS = CHUNKS * CHUNK_DIMENSIONS
CODES = 256
MODULATED_BLOCKS = 3
FREQUENCIES = 16


class ModulatedNorm(nn.Module):
    """γ(z) · Norm(F) + β(z). Unlike the paper's GroupNorm, it pools at each position alone, so tiles match."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.scale, self.shift = Conv(DIMENSIONS, width, 1, gain=0), Conv(DIMENSIONS, width, 1, gain=0)
        nn.init.ones_(self.scale.bias)

    def forward(self, features: Tensor, latents: Tensor) -> Tensor:
        normal = F.layer_norm(features.permute(0, 2, 3, 1), features.shape[1:2]).permute(0, 3, 1, 2)
        modulated: Tensor = self.scale(latents) * normal + self.shift(latents)
        return modulated


class ModulatedDecoder(Decoder):
    frequencies: Tensor

    def __init__(self) -> None:
        super().__init__(DIMENSIONS)
        width = len(self.stem.bias)
        self.register_buffer("frequencies", torch.randn(FREQUENCIES, DIMENSIONS, 1, 1) * 2 * math.pi * 0.05)
        self.fourier = Conv(2 * FREQUENCIES, width, 1, gain=0.1)
        self.norms = nn.ModuleList(ModulatedNorm(width) for _ in range(MODULATED_BLOCKS))

    def forward(self, latents: Tensor) -> Tensor:
        angles = F.conv2d(latents, self.frequencies)
        x: Tensor = self.stem(latents) + self.coarse(latents) + self.fourier(torch.cat([angles.sin(), angles.cos()], 1))
        for norm, block in zip(self.norms, self.tail, strict=False):
            assert isinstance(block, Residual)
            x = x + block.change(norm(x, latents))
        for layer in list(self.tail)[MODULATED_BLOCKS:]:
            x = layer(x)
        return x


class MoVQ(QuantizedAutoencoder):
    description = "Pictures in high fidelity, as four tokens for each 4×4 block"
    shapes: ClassVar = {"stride": STRIDE, "alignment": ALIGNMENT, "halo": HALO, "dimensions": DIMENSIONS}
    quantizer_name = "vq"

    def __init__(self, modulated: bool = True) -> None:
        super().__init__(ModulatedDecoder() if modulated else Decoder(DIMENSIONS))
        self.codebook = Codebook(CODES, CHUNK_DIMENSIONS, "gradient")

    def snap(self, vectors: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        chunks = vectors.reshape(-1, CHUNK_DIMENSIONS)
        codes, ids, loss = self.codebook.fit(chunks)
        return with_gradient(codes, chunks).view_as(vectors), ids.view(-1, CHUNKS), loss / 2

    def codebook_json(self) -> dict[str, object]:
        return {"tables": [to_numbers(self.codebook.codes, 7)]}
