"""An encoder, a quantizer and a decoder, joined for training."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from ..layers import run
from ..quantizers.feedback import Feedback, from_blocks, quantize_in_turns, to_blocks
from ..quantizers.group_vq import GroupVQ
from ..training import mixed_precision
from .conv import ALIGNMENT, DIMENSIONS, Decoder, Encoder
from .whitening import Whitening


class Autoencoder(nn.Module):
    def __init__(self, codes: int = 4096, groups: int = 16) -> None:
        super().__init__()
        self.encoder = Encoder()
        self.whitening = Whitening(DIMENSIONS)
        self.quantizer = GroupVQ(codes, groups, DIMENSIONS)
        self.feedback = Feedback(DIMENSIONS)
        self.decoder = Decoder()

    def latents(self, images: Tensor) -> Tensor:
        """Images [N, 4, H, W] to latents [N, h, w, d]."""
        raw = self.encoder(images).float().permute(0, 2, 3, 1)
        latents: Tensor = self.whitening(raw.reshape(-1, DIMENSIONS)).view(raw.shape)
        return latents

    def quantize(self, latents: Tensor) -> Tensor:
        """Latents [N, h, w, d] to ids [N, h, w]."""
        _, ids = quantize_in_turns(to_blocks(latents), self.feedback, lambda vectors: self.quantizer(vectors)[:2])
        return from_blocks(ids[..., None], *latents.shape[1:3])[..., 0]

    def decode(self, ids: Tensor) -> Tensor:
        images: Tensor = self.decoder(self.quantizer.codebook()[ids].permute(0, 3, 1, 2))
        return images

    def forward(self, batches: Sequence[Tensor]) -> tuple[list[Tensor], Tensor]:
        """Reconstructs batches of different sizes, which share one whitening; also gives the quantizer's loss.

        Images of a single block stand for that block repeated without end, which makes large plain areas cheap.
        """
        endless = [batch.shape[-1] == ALIGNMENT for batch in batches]
        with mixed_precision():
            raw = [
                run(self.encoder, batch.contiguous(memory_format=torch.channels_last), wraps)
                for batch, wraps in zip(batches, endless, strict=True)
            ]
        parts = [to_blocks(latents.float().permute(0, 2, 3, 1)) for latents in raw]
        blocks = torch.cat(parts)
        losses = []

        def quantize(vectors: Tensor) -> tuple[Tensor, Tensor]:
            quantized, ids, loss = self.quantizer(vectors)
            losses.append(loss)
            return quantized, ids

        codes, _ = quantize_in_turns(self.whitening(blocks.flatten(0, 1)).view_as(blocks), self.feedback, quantize)
        with mixed_precision():
            outputs = [
                run(self.decoder, from_blocks(part, *latents.shape[2:]).permute(0, 3, 1, 2), wraps).float()
                for part, latents, wraps in zip(codes.split([len(part) for part in parts]), raw, endless, strict=True)
            ]
        return outputs, torch.stack(losses).mean()
