"""The points that a generator's tokens stand for: the rows of a table, or the corners of a cube."""

from abc import ABC, abstractmethod

import torch
from torch import Tensor, nn

from .codebook import nearest_codes

FLIP_CEILING = 0.1


class Alphabet(nn.Module, ABC):
    dimensions: int

    @abstractmethod
    def vectors(self, tokens: Tensor) -> Tensor: ...

    @abstractmethod
    def nearest(self, vectors: Tensor) -> Tensor:
        """The tokens of vectors [N, d]."""

    @abstractmethod
    def slip(self, vectors: Tensor) -> Tensor:
        """Vectors [B, M, P, d] with errors, as a generator's own samples have them. Each of B has its own rate."""


class Table(Alphabet):
    codebook: Tensor

    def __init__(self, codebook: Tensor) -> None:
        super().__init__()
        self.size, self.dimensions = codebook.shape
        self.register_buffer("codebook", codebook, persistent=False)

    def vectors(self, tokens: Tensor) -> Tensor:
        return nn.functional.embedding(tokens, self.codebook)

    def vectors_or_blank(self, tokens: Tensor) -> Tensor:
        """With one more channel, which alone is set for the id after the last code's."""
        return nn.functional.embedding(tokens, torch.block_diag(self.codebook, self.codebook.new_ones(1, 1)))

    def nearest(self, vectors: Tensor) -> Tensor:
        return nearest_codes(vectors, self.codebook)

    def slip(self, vectors: Tensor) -> Tensor:
        return vectors + torch.randn_like(vectors) * torch.rand_like(vectors[:, :1, :1, :1]) * 0.5


class Bits(Alphabet):
    """A token is a list of truth values, which stand for +1 and −1."""

    def __init__(self, dimensions: int) -> None:
        super().__init__()
        self.dimensions = dimensions

    def vectors(self, tokens: Tensor) -> Tensor:
        return tokens * 2.0 - 1

    def nearest(self, vectors: Tensor) -> Tensor:
        return vectors > 0

    def slip(self, vectors: Tensor) -> Tensor:
        flipped = torch.rand_like(vectors) < FLIP_CEILING * torch.rand_like(vectors[:, :1, :1, :1])
        return torch.where(flipped, -vectors, vectors)
