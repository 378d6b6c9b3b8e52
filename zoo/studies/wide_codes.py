"""An autoencoder in the setting of Group-VQ's paper, where a free table collapses: wide latents and many codes."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..recipes.quantizers.codebook import Codebook, nearest_codes
from ..recipes.quantizers.group_vq import GroupVQ
from ..recipes.tokenizers.conv import Decoder, Encoder
from ..recipes.tokenizers.trainable import TrainableTokenizer, run_fast

DIMENSIONS = 32
CODES = 8192
GROUPS = 16
COMMITMENT = 0.25


class WideCodes(TrainableTokenizer):
    """`table` is `groups`, `free`, or `revived`: a free table whose unused codes are moved onto latents."""

    def __init__(self, table: str) -> None:
        super().__init__()
        self.encoder, self.decoder = Encoder(DIMENSIONS), Decoder(DIMENSIONS)
        groups = GroupVQ(CODES, GROUPS, DIMENSIONS)
        groups.projections.data /= DIMENSIONS**0.5
        groups.centres.data /= DIMENSIONS**0.5
        self.table: GroupVQ | Codebook = groups
        if table != "groups":
            # Every side starts from the very same codes.
            self.table = Codebook(CODES, DIMENSIONS, "online" if table == "revived" else "gradient")
            self.table.codes = nn.Parameter(groups.codebook().detach())
            self.table.shares.fill_(1 / CODES)

    def codebook(self) -> Tensor:
        return self.table.codebook() if isinstance(self.table, GroupVQ) else self.table.codes

    def latents(self, images: Tensor) -> Tensor:
        return run_fast(self.encoder, images).permute(0, 2, 3, 1)

    def forward(self, batches: Sequence[Tensor], progress: float) -> tuple[list[Tensor], dict[str, Tensor]]:
        (images,) = batches
        latents, codebook = self.latents(images), self.codebook()
        ids = nearest_codes(latents.flatten(0, 2), codebook)
        codes = codebook.index_select(0, ids).view_as(latents)
        if self.training and isinstance(self.table, Codebook):
            self.table.learn(latents.flatten(0, 2), ids)
        loss = F.mse_loss(codes, latents.detach()) + COMMITMENT * F.mse_loss(latents, codes.detach())
        straight_through = latents + (codes - latents).detach()
        return [run_fast(self.decoder, straight_through.permute(0, 3, 1, 2))], {"quantizer": loss}

    @torch.no_grad()
    def used_share(self, images: Tensor) -> float:
        ids = [nearest_codes(self.latents(part).flatten(0, 2), self.codebook()) for part in images.split(128)]
        return len(torch.cat(ids).unique()) / CODES
