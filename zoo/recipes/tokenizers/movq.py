"""MoVQ (Zheng et al., arXiv 2209.09002): four tokens for each position, and a decoder that they modulate."""

import math
from collections.abc import Sequence
from typing import ClassVar

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..layers import Conv, Residual
from ..quantizers.codebook import Codebook, with_gradient
from ..quantizers.quantizer import to_numbers
from .conv import ALIGNMENT, HALO, STRIDE, Decoder, Encoder
from .trainable import TrainableTokenizer, run_fast
from .whitening import Whitening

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


class MoVQ(TrainableTokenizer):
    description = "Pictures in high fidelity, as four tokens for each 4×4 block"
    shapes: ClassVar = {"stride": STRIDE, "alignment": ALIGNMENT, "halo": HALO, "dimensions": DIMENSIONS}
    quantizer_name = "vq"
    encoder: Encoder

    def __init__(self) -> None:
        super().__init__()
        self.encoder = Encoder(DIMENSIONS)
        self.whitening = Whitening(DIMENSIONS)
        self.codebook = Codebook(CODES, CHUNK_DIMENSIONS, "gradient")
        self.decoder = ModulatedDecoder()

    def forward(self, batches: Sequence[Tensor], progress: float) -> tuple[list[Tensor], dict[str, Tensor]]:
        endless = [batch.shape[-1] == ALIGNMENT for batch in batches]
        raw = [run_fast(self.encoder, *pair).permute(0, 2, 3, 1) for pair in zip(batches, endless, strict=True)]
        chunks = self.whitening(torch.cat([grid.flatten(0, 2) for grid in raw])).reshape(-1, CHUNK_DIMENSIONS)
        codes, _, loss = self.codebook.fit(chunks)
        parts = with_gradient(codes, chunks).flatten().split([grid.numel() for grid in raw])
        outputs = [
            run_fast(self.decoder, part.view(grid.shape).permute(0, 3, 1, 2), wraps)
            for part, grid, wraps in zip(parts, raw, endless, strict=True)
        ]
        return outputs, {"quantizer": 0.1 * loss}

    def fold_statistics(self) -> None:
        self.whitening.fold_into(self.encoder.tail[-1])

    def quantized(self, latents: Tensor) -> Tensor:
        codes: Tensor = self.codebook(latents.reshape(-1, CHUNK_DIMENSIONS))[0]
        return codes.view(latents.shape)

    def codebook_json(self) -> dict[str, object]:
        return {"tables": [to_numbers(self.codebook.codes, 7)]}
