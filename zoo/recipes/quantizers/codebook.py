"""A free table of codes, and five ways to learn it."""

from typing import Literal, get_args

import torch
import torch.nn.functional as F
from torch import Tensor, nn

Learner = Literal["gradient", "ema", "online", "wasserstein", "mmd"]
LEARNERS: tuple[Learner, ...] = get_args(Learner)
DECAY = 0.99
MMD_SAMPLES = 512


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


def with_gradient(codes: Tensor, vectors: Tensor) -> Tensor:
    """Equals `codes`. Its gradient runs through the error's length (as in DiVeQ), in place of a commitment loss.

    Unlike a straight-through gradient, that tells the encoder and the codebook what a miss costs.
    """
    error = codes - vectors
    length: Tensor = error.norm(dim=1, keepdim=True)
    return vectors + length * (error / length.clamp(min=1e-6)).detach()


def _draw(rows: Tensor, count: int) -> Tensor:
    return rows[torch.randint(len(rows), (count,))]


def squared_mmd(vectors: Tensor, codes: Tensor) -> Tensor:
    """Under two Gaussian kernels, whose width is the mean squared distance within both sets pooled."""
    pooled = torch.cat([vectors, codes])
    norms = pooled.square().sum(1)
    distances = norms[:, None] + norms - 2 * pooled @ pooled.T
    wide = (distances / (-2 * distances.mean().detach())).exp()
    weights = torch.cat([pooled.new_full((len(part),), sign / len(part)) for sign, part in ((1, vectors), (-1, codes))])
    return weights @ (wide + wide.square()) @ weights


def squared_wasserstein(vectors: Tensor, codes: Tensor) -> Tensor:
    """Between the Gaussians that have the two sets' means and covariances."""
    of_vectors, of_codes = torch.atleast_2d(vectors.T.cov()), torch.atleast_2d(codes.T.cov())
    values, axes = torch.linalg.eigh(of_vectors)
    root = axes * values.clamp(min=0).sqrt() @ axes.T
    shared: Tensor = torch.linalg.eigvalsh(root @ of_codes @ root).clamp(min=1e-12).sqrt().sum()
    return (vectors.mean(0) - codes.mean(0)).square().sum() + torch.trace(of_vectors + of_codes) - 2 * shared


class Codebook(nn.Module):
    shares: Tensor
    """Each code's running share of the vectors. All zero before the first batch."""

    def __init__(self, size: int, dimensions: int, learner: Learner) -> None:
        super().__init__()
        self.learner = learner
        self.codes = nn.Parameter(torch.zeros(size, dimensions), requires_grad=learner != "ema")
        self.register_buffer("shares", torch.zeros(size))

    @torch.no_grad()
    def start_on(self, vectors: Tensor) -> None:
        """Places an unused codebook on distinct vectors: pictures repeat many, and a repeated code is never chosen."""
        if self.shares.any():
            return
        distinct = (vectors / vectors.std() * 8).round().unique(dim=0) * vectors.std() / 8
        self.codes.copy_(_draw(distinct, len(self.codes)) + torch.randn_like(self.codes) * vectors.std() / 16)
        self.shares.fill_(1 / len(self.codes))

    def forward(self, vectors: Tensor) -> tuple[Tensor, Tensor]:
        """The nearest codes, and their ids."""
        if self.training:
            self.start_on(vectors)
        ids = nearest_codes(vectors, self.codes)
        return self.codes.index_select(0, ids), ids

    def learn(self, vectors: Tensor, ids: Tensor) -> Tensor:
        """Takes the learner's own step, and gives what it adds to the quantization error."""
        vectors = vectors.detach()
        self._move_codes(vectors, ids)
        if self.learner == "mmd":
            return 0.5 * squared_mmd(_draw(vectors, MMD_SAMPLES), _draw(self.codes, MMD_SAMPLES))
        if self.learner == "wasserstein":
            return 0.2 * squared_wasserstein(vectors, self.codes)
        return vectors.new_zeros(())

    def fit(self, vectors: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The nearest codes, their ids, and the loss that draws codes to vectors."""
        codes, ids = self(vectors)
        loss = F.mse_loss(codes, vectors.detach())
        return codes, ids, loss + self.learn(vectors, ids) if self.training else loss

    @torch.no_grad()
    def _move_codes(self, vectors: Tensor, ids: Tensor) -> None:
        size = len(self.codes)
        batch_shares = torch.bincount(ids, minlength=size) / len(ids)
        self.shares.lerp_(batch_shares, 1 - DECAY).clamp_(min=1e-20)
        if self.learner == "ema":
            pull = torch.zeros_like(self.codes).index_add_(0, ids, vectors - self.codes[ids]) / len(ids)
            self.codes.add_((1 - DECAY) * pull / self.shares[:, None])
        elif self.learner == "online":
            self.codes.lerp_(_draw(vectors, size), (-1000 * size * self.shares[:, None] - 0.001).exp())
