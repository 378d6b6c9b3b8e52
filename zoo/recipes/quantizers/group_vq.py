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
        return {name: part.detach().double().round(decimals=7).tolist() for name, part in parts.items()}

    def forward(self, vectors: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Gives the quantized vectors, their ids, and the loss that draws codes to vectors."""
        codebook = self.codebook()
        ids = nearest_codes(vectors, codebook)
        codes = codebook.index_select(0, ids)
        # Unlike a straight-through gradient, one through the error's length tells the encoder and the codebook what
        # a miss costs (as in DiVeQ). It takes the place of the commitment loss.
        error = codes - vectors
        length = error.norm(dim=1, keepdim=True)
        quantized = vectors + length * (error / length.clamp(min=1e-6)).detach()
        return quantized, ids, F.mse_loss(codes, vectors.detach())
