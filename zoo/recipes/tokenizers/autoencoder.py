"""The default tokenizer's encoder, quantizer and decoder, joined for training."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

import torch
from torch import Tensor

from ..quantizers.feedback import Feedback, from_blocks, quantize_in_turns, to_blocks
from ..quantizers.group_vq import GroupVQ
from ..warm_start import graph_weights, load_weights
from .conv import ALIGNMENT, DIMENSIONS, HALO, STRIDE, Decoder, Encoder
from .trainable import TrainableTokenizer, run_fast
from .whitening import Whitening


class Autoencoder(TrainableTokenizer):
    description = "Pictures of any size, with alpha, as one token for each 4×4 block"
    shapes: ClassVar = {"stride": STRIDE, "alignment": ALIGNMENT, "halo": HALO, "dimensions": DIMENSIONS}
    quantizer_name = "group-vq"
    encoder: Encoder

    def __init__(self, codes: int = 4096, groups: int = 16) -> None:
        super().__init__()
        self.encoder = Encoder()
        self.whitening = Whitening(DIMENSIONS)
        self.quantizer = GroupVQ(codes, groups, DIMENSIONS)
        self.feedback = Feedback(DIMENSIONS)
        self.decoder = Decoder()

    def start_from(self, folder: Path) -> None:
        """The exported encoder has its whitening folded in, so a fresh whitening changes nothing."""
        for role in ("encoder", "decoder", "feedback"):
            load_weights(self.get_submodule(role), graph_weights(folder / f"{role}.onnx"))
        parts = json.loads((folder / "codebook.json").read_bytes())
        self.quantizer.load_state_dict({name: torch.tensor(part) for name, part in parts.items()})

    def fold_statistics(self) -> None:
        self.whitening.fold_into(self.encoder.tail[-1])

    def quantized(self, latents: Tensor) -> Tensor:
        codes, _ = quantize_in_turns(to_blocks(latents), self.feedback, lambda vectors: self.quantizer(vectors)[:2])
        return from_blocks(codes, *latents.shape[1:3])

    def codebook_json(self) -> dict[str, object]:
        return self.quantizer.to_json()

    def forward(self, batches: Sequence[Tensor], progress: float) -> tuple[list[Tensor], dict[str, Tensor]]:
        """Images of a single block stand for that block repeated without end, which makes large plain areas cheap."""
        endless = [batch.shape[-1] == ALIGNMENT for batch in batches]
        raw = [run_fast(self.encoder, batch, wraps) for batch, wraps in zip(batches, endless, strict=True)]
        parts = [to_blocks(latents.permute(0, 2, 3, 1)) for latents in raw]
        blocks = torch.cat(parts)
        losses = []

        def quantize(vectors: Tensor) -> tuple[Tensor, Tensor]:
            quantized, ids, loss = self.quantizer(vectors)
            losses.append(loss)
            return quantized, ids

        codes, _ = quantize_in_turns(self.whitening(blocks.flatten(0, 1)).view_as(blocks), self.feedback, quantize)
        outputs = [
            run_fast(self.decoder, from_blocks(part, *latents.shape[2:]).permute(0, 3, 1, 2), wraps)
            for part, latents, wraps in zip(codes.split([len(part) for part in parts]), raw, endless, strict=True)
        ]
        return outputs, {"quantizer": 0.2 * torch.stack(losses).mean()}
