"""reAR (arXiv 2510.04450): next-token training with a noisy context, and hidden layers that predict code vectors."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..quantizers.alphabets import Table
from ..training import mixed_precision
from .ar import NextToken
from .patches import PATCH, to_patches
from .transformer import WIDTH, normalise


def noise_ceiling(progress: float) -> float:
    return max(0.0, 1 - 4 * progress / 3)


def corrupt(sequence: Tensor, ceiling: float, size: int) -> tuple[Tensor, Tensor]:
    """Redraws ids [B, T] at one rate below `ceiling` for each sequence, and says where."""
    rates = ceiling * torch.rand(len(sequence), 1, device=sequence.device)
    redrawn = torch.rand(sequence.shape, device=sequence.device) < rates
    return torch.where(redrawn, torch.randint_like(sequence, size), sequence), redrawn


def deep_layer(layers: int) -> int:
    """At three quarters of the depth, but never the last block."""
    return min(3 * layers // 4, layers - 2)


def cosine_distance(predicted: Tensor, codes: Tensor) -> Tensor:
    return 1 - F.cosine_similarity(predicted.float().view_as(codes), codes, dim=-1)


class ReAR(NextToken):
    """A position of the transformer holds a patch, so each tap predicts all the codes of one."""

    def __init__(
        self, words: int, alphabet: Table, side: int, width: int = WIDTH, patch: int = PATCH, weight: float = 1.0
    ) -> None:
        super().__init__(words, alphabet, side, width, patch)
        self.weight = weight
        self.taps = nn.ModuleList(
            nn.Sequential(nn.Linear(width, width), nn.SiLU(), nn.Linear(width, self.per_patch * alphabet.dimensions))
            for _ in ("shallow", "deep")
        )

    def losses(self, coded: Tensor, words: Tensor, progress: float = 1.0) -> dict[str, Tensor]:
        patches = to_patches(coded, self.patch)
        sequence, codes = patches.flatten(1), self.alphabet.vectors(patches)
        noisy, redrawn = corrupt(sequence, noise_ceiling(progress), self.alphabet.size)
        with mixed_precision():
            states, layers = self.states(self.prompt(words), noisy)
            current = self.taps[0](normalise(layers[0][:, 1:]))
            following = self.taps[1](normalise(layers[deep_layer(len(layers))]))
        shallow = cosine_distance(current, codes[:, :-1]) * ~redrawn.view_as(patches)[:, :-1]
        embedding = shallow.mean() + cosine_distance(following, codes).mean()
        return {"loss": self.next_token_loss(states.float(), sequence), "embedding": self.weight * embedding}
