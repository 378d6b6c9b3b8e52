"""An encoder, a quantizer and a decoder, joined for training."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from ..quantizers.group_vq import GroupVQ, nearest_codes
from ..training import mixed_precision
from .conv import DIMENSIONS, Decoder, Encoder
from .whitening import Whitening


class Autoencoder(nn.Module):
    def __init__(self, codes: int = 4096, groups: int = 16) -> None:
        super().__init__()
        self.encoder = Encoder()
        self.whitening = Whitening(DIMENSIONS)
        self.quantizer = GroupVQ(codes, groups, DIMENSIONS)
        self.decoder = Decoder()

    def latents(self, images: Tensor) -> Tensor:
        """Images [N, 4, H, W] to latents [N, h, w, d]."""
        raw = self.encoder(images).float().permute(0, 2, 3, 1)
        latents: Tensor = self.whitening(raw.reshape(-1, DIMENSIONS)).view(raw.shape)
        return latents

    def encode(self, images: Tensor) -> Tensor:
        """Images [N, 4, H, W] to ids [N, h, w]."""
        latents = self.latents(images)
        return nearest_codes(latents.flatten(0, 2), self.quantizer.codebook()).view(latents.shape[:3])

    def decode(self, ids: Tensor) -> Tensor:
        images: Tensor = self.decoder(self.quantizer.codebook()[ids].permute(0, 3, 1, 2))
        return images

    def forward(self, batches: Sequence[Tensor]) -> tuple[list[Tensor], Tensor]:
        """Reconstructs batches of different sizes, which share one whitening; also gives the quantizer's loss."""
        with mixed_precision():
            raw = [self.encoder(batch.contiguous(memory_format=torch.channels_last)) for batch in batches]
        grids = [latents.float().permute(0, 2, 3, 1) for latents in raw]
        quantized, _, loss = self.quantizer(self.whitening(torch.cat([grid.flatten(0, 2) for grid in grids])))
        parts = quantized.split([grid.shape[:3].numel() for grid in grids])
        with mixed_precision():
            outputs = [
                self.decoder(part.view(grid.shape).permute(0, 3, 1, 2)).float()
                for part, grid in zip(parts, grids, strict=True)
            ]
        return outputs, loss
