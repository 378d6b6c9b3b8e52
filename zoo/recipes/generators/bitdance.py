"""BitDance (Ai et al., arXiv 2602.14041) on codebook tokens: a transformer over patches and a joint diffusion head.

Time runs from 0 (noise) to 1 (data). The tokens of a patch share one position of the transformer.
"""

import math
from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..training import mixed_precision
from .transformer import CausalTransformer, FeedForward, PromptEncoder, normalise

PATCH = 2
TOKENS_PER_PATCH = PATCH**2


def to_patches(grid: Tensor) -> Tensor:
    """Token ids [B, h, w] to [B, patches, tokens of a patch], both in raster order."""
    return F.pixel_unshuffle(grid[:, None], PATCH).flatten(2).transpose(1, 2)


def from_patches(patches: Tensor, side: int) -> Tensor:
    return F.pixel_shuffle(patches.transpose(1, 2).unflatten(2, (side // PATCH, -1)), PATCH)[:, 0]


class Backbone(nn.Module):
    def __init__(self, patches: int, patch_size: int, width: int, hidden: int, layers: int) -> None:
        super().__init__()
        self.lift = nn.Linear(patch_size, width)
        self.positions = nn.Embedding(patches, width)
        self.positions.weight.data *= 0.5
        self.transformer = CausalTransformer(width, hidden, layers)

    def forward(self, condition: Tensor, patches: Tensor) -> Tensor:
        """The context [B, M, width] of each patch, from the patches [B, M, P, d] before it."""
        previous = F.pad(patches.flatten(2), (0, 0, 1, -1))
        context: Tensor = self.transformer(self.lift(previous) + self.positions.weight + condition[:, None])
        return context

    def step(self, condition: Tensor, previous: Tensor, position: Tensor, cache: Sequence[Tensor]) -> list[Tensor]:
        """The context of the patch at `position`, then the grown cache. Before the first patch, `previous` is zero."""
        x = self.lift(previous.flatten(1)) + self.positions(position) + condition
        context, grown = self.transformer.step(x, cache)
        return [context, *grown]


class Head(nn.Module):
    def __init__(self, patch_size: int, width: int, hidden: int, layers: int) -> None:
        super().__init__()
        self.lift = nn.Linear(patch_size, width)
        self.context = nn.Linear(width, width, bias=False)
        self.time = nn.Linear(8, 2 * width)
        self.blocks = nn.ModuleList(FeedForward(width, hidden) for _ in range(layers))
        self.output = nn.Linear(width, patch_size)
        for parameter in (*self.output.parameters(), *self.time.parameters()):
            nn.init.zeros_(parameter)

    def forward(self, noisy: Tensor, time: Tensor, context: Tensor) -> Tensor:
        """Estimates the clean patches [N, P, d] from noisy ones at times [N, 1] or [1, 1]."""
        shift, gain = self.time((time * torch.arange(1, 9, device=time.device) * math.pi).cos()).chunk(2, dim=-1)
        # The best linear guess at a unit Gaussian patch: pure noise enters as zero.
        guess = noisy.flatten(1) * (time / (time**2 + (1 - time) ** 2))
        x = self.lift(guess) + self.context(context) + shift
        gain = 1 + gain
        for block in self.blocks:
            x = x + block(normalise(x) * gain)
        output: Tensor = self.output(normalise(x))
        return output.view(-1, *noisy.shape[1:])


class BitDance(nn.Module):
    codebook: Tensor

    def __init__(self, words: int, codebook: Tensor, side: int, width: int = 256) -> None:
        super().__init__()
        self.side = side
        self.patches = (side // PATCH) ** 2
        patch_size = TOKENS_PER_PATCH * codebook.shape[1]
        self.prompt = PromptEncoder(words, width)
        self.backbone = Backbone(self.patches, patch_size, width, hidden=512, layers=4)
        self.register_buffer("codebook", codebook)
        self.head = Head(patch_size, width, hidden=256, layers=3)

    def forward(self, grid: Tensor, words: Tensor) -> Tensor:
        """The training loss on token ids [B, side, side] under the prompts [B, n]."""
        clean = self.codebook[to_patches(grid)]  # [B, M, P, d]
        # In place of the paper's bit flips: the backbone must cope with the slips of its own samples.
        blurred = clean + torch.randn_like(clean) * torch.rand_like(clean[:, :1, :1, :1]) * 0.5
        clean = clean.flatten(0, 1)
        time = (torch.randn_like(clean[:, :1, 0]) - 0.8).sigmoid().clamp(max=0.95)
        time = time * (torch.rand_like(time) > 0.1)  # Samplers make their first call at time 0.
        noisy = torch.lerp(torch.randn_like(clean), clean, time[..., None])
        with mixed_precision():
            context = self.backbone(self.prompt(words), blurred).flatten(0, 1)
            estimate = self.head(noisy, time, context).float()
        # The velocity loss. Its weight is capped, because rounding to a code removes the last small errors.
        loss: Tensor = ((estimate - clean) / (1 - time[..., None]).clamp(min=0.25)).square().mean()
        return loss
