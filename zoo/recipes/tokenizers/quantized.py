"""An encoder, a codebook with noise shaping, and a decoder, joined for training."""

from abc import abstractmethod
from collections.abc import Sequence

import torch
from torch import Tensor

from ..quantizers.feedback import Feedback, from_blocks, quantize_in_turns, to_blocks
from .conv import ALIGNMENT, Decoder, Encoder
from .trainable import TrainableTokenizer, run_fast
from .whitening import Whitening


class QuantizedAutoencoder(TrainableTokenizer):
    encoder: Encoder

    def __init__(self, decoder: Decoder) -> None:
        super().__init__()
        dimensions = self.shapes["dimensions"]
        self.encoder = Encoder(dimensions)
        self.whitening = Whitening(dimensions)
        self.feedback = Feedback(dimensions)
        self.decoder = decoder

    @abstractmethod
    def snap(self, vectors: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Gives the quantized vectors, their ids, and the loss that draws codes to vectors."""

    @abstractmethod
    def codebook_json(self) -> dict[str, object]:
        """The content of `codebook.json`."""

    def fold_statistics(self) -> None:
        self.whitening.fold_into(self.encoder.tail[-1])

    def quantized(self, latents: Tensor) -> Tensor:
        codes, _ = quantize_in_turns(to_blocks(latents), self.feedback, lambda vectors: self.snap(vectors)[:2])
        return from_blocks(codes, *latents.shape[1:3])

    def forward(self, batches: Sequence[Tensor], progress: float) -> tuple[list[Tensor], dict[str, Tensor]]:
        """Images of a single block stand for that block repeated without end, which makes large plain areas cheap."""
        endless = [batch.shape[-1] == ALIGNMENT for batch in batches]
        raw = [run_fast(self.encoder, batch, wraps) for batch, wraps in zip(batches, endless, strict=True)]
        parts = [to_blocks(latents.permute(0, 2, 3, 1)) for latents in raw]
        blocks = torch.cat(parts)
        losses = []

        def quantize(vectors: Tensor) -> tuple[Tensor, Tensor]:
            quantized, ids, loss = self.snap(vectors)
            losses.append(loss)
            return quantized, ids

        codes, _ = quantize_in_turns(self.whitening(blocks.flatten(0, 1)).view_as(blocks), self.feedback, quantize)
        outputs = [
            run_fast(self.decoder, from_blocks(part, *latents.shape[2:]).permute(0, 3, 1, 2), wraps)
            for part, latents, wraps in zip(codes.split([len(part) for part in parts]), raw, endless, strict=True)
        ]
        return outputs, {"quantizer": 0.2 * torch.stack(losses).mean()}
