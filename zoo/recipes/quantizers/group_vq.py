"""Group-VQ (Zheng and Li, arXiv 2510.13331): each group of codes is a learned affine image of one frozen core."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from .codebook import nearest_codes, with_gradient
from .quantizer import to_numbers


def build_codebook(core: Tensor, projections: Tensor, centres: Tensor) -> Tensor:
    """Codes in the order id = row · groups + group, so that new core rows only append ids."""
    return (torch.einsum("nr,krd->nkd", core, projections) + centres).flatten(0, 1)


class GroupVQ(nn.Module):
    core: Tensor

    def __init__(self, size: int, groups: int, dimensions: int) -> None:
        super().__init__()
        self.register_buffer("core", torch.randn(size // groups, dimensions))
        rotations = torch.linalg.qr(torch.randn(groups, dimensions, dimensions)).Q
        self.projections = nn.Parameter(rotations.contiguous() * 0.7)
        self.centres = nn.Parameter(torch.randn(groups, dimensions) * 0.5)

    def codebook(self) -> Tensor:
        return build_codebook(self.core, self.projections, self.centres)

    def to_json(self) -> dict[str, object]:
        parts = {"core": self.core, "projections": self.projections, "centres": self.centres}
        return {name: to_numbers(part, 7) for name, part in parts.items()}

    def forward(self, vectors: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Gives the quantized vectors, their ids, and the loss that draws codes to vectors."""
        codebook = self.codebook()
        ids = nearest_codes(vectors, codebook)
        codes = codebook.index_select(0, ids)
        return with_gradient(codes, vectors), ids, F.mse_loss(codes, vectors.detach())
