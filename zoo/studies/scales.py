"""The default autoencoder with VAR's quantizer inside it, as the authors train theirs."""

from collections.abc import Sequence

from torch import Tensor

from ..recipes.quantizers.codebook import with_gradient
from ..recipes.quantizers.methods import Design
from ..recipes.tokenizers.autoencoder import Autoencoder
from ..recipes.tokenizers.conv import DIMENSIONS
from ..recipes.tokenizers.trainable import run_fast

SCALES = Design("multi-scale", 10, DIMENSIONS, "online", entropy_weight=0)


class ScalesAutoencoder(Autoencoder):
    """Its Group-VQ goes untrained. It is there because the SDK puts `multi-scale` on a tokenizer that has one."""

    def __init__(self) -> None:
        super().__init__(2**SCALES.bits)
        self.scales = SCALES.build()

    def forward(self, batches: Sequence[Tensor], progress: float) -> tuple[list[Tensor], dict[str, Tensor]]:
        (images,) = batches
        raw = run_fast(self.encoder, images).permute(0, 2, 3, 1)
        vectors = self.whitening(raw.flatten(0, 2))
        rebuilt, _, loss = self.scales(vectors.detach().view_as(raw))
        latents = with_gradient(rebuilt.detach().flatten(0, 2), vectors).view_as(raw)
        return [run_fast(self.decoder, latents.permute(0, 3, 1, 2))], {"quantizer": 0.2 * loss}
