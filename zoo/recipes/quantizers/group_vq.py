"""Group-VQ (Zheng and Li, arXiv 2510.13331): each group of codes is a learned affine image of one frozen core."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn


@torch.no_grad()
def nearest_codes(vectors: Tensor, codebook: Tensor) -> Tensor:
    """The index of each vector's nearest code."""
    half_norms = codebook.square().sum(1) / 2
    codes = codebook.T.contiguous()
    if vectors.device.type != "cpu":
        return torch.addmm(half_norms, vectors, codes, alpha=-1).argmin(1)
    # Small slices stay in the cache, and NumPy's argmin is vectorised where PyTorch's is not.
    slices = (torch.addmm(half_norms, part, codes, alpha=-1).numpy().argmin(1) for part in vectors.split(128))
    return torch.cat([torch.from_numpy(ids) for ids in slices])


class GroupVQ(nn.Module):
    core: Tensor

    def __init__(self, size: int, groups: int, dimensions: int) -> None:
        super().__init__()
        self.register_buffer("core", torch.randn(size // groups, dimensions))
        rotations = torch.linalg.qr(torch.randn(groups, dimensions, dimensions)).Q
        self.projections = nn.Parameter(rotations.contiguous() * 0.7)
        self.centres = nn.Parameter(torch.randn(groups, dimensions) * 0.5)

    def codebook(self) -> Tensor:
        """Codes in the order id = row · groups + group, so that new core rows only append ids."""
        return (torch.einsum("nr,krd->nkd", self.core, self.projections) + self.centres).flatten(0, 1)

    def forward(self, vectors: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Gives the quantized vectors (straight-through), their ids, and the codebook and commitment loss."""
        codebook = self.codebook()
        ids = nearest_codes(vectors, codebook)
        codes = codebook.index_select(0, ids)
        loss = F.mse_loss(codes, vectors.detach()) + 0.25 * F.mse_loss(vectors, codes.detach())
        return vectors + (codes - vectors).detach(), ids, loss
