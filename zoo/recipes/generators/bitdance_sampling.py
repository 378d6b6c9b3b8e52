"""Samples BitDance in PyTorch, for previews during training and as a reference for the SDK."""

import torch
from torch import Tensor

from ..quantizers.codebook import nearest_codes
from .bitdance import TOKENS_PER_PATCH, BitDance, from_patches


@torch.no_grad()
def sample(model: BitDance, words: Tensor, steps: int = 8, scale: float = 2.0, noise: Tensor | None = None) -> Tensor:
    """Token ids [B, side, side] by Euler steps from `noise` [B, M, P, d], with classifier-free guidance."""
    codebook = model.codebook
    if noise is None:
        noise = torch.randn(len(words), model.patches, TOKENS_PER_PATCH, codebook.shape[1], device=words.device)
    condition = model.prompt(torch.cat([words, torch.zeros_like(words)]))
    cache = model.backbone.transformer.empty_cache(len(condition))
    previous = torch.zeros_like(noise[:, 0])
    patches = []
    for position, noisy in enumerate(noise.unbind(1)):
        index = torch.tensor([position], device=words.device)
        context, *cache = model.backbone.step(condition, previous.repeat(2, 1, 1), index, cache)
        for step in range(steps):
            time = torch.tensor([[step / steps]], device=words.device)
            prompted, null = model.head(noisy.repeat(2, 1, 1), time, context).chunk(2)
            clean = torch.lerp(null, prompted, scale)
            noisy = torch.lerp(noisy, clean, 1 / (steps - step))
        ids = nearest_codes(noisy.flatten(0, 1), codebook).view(-1, TOKENS_PER_PATCH)
        previous = codebook[ids]
        patches.append(ids)
    return from_patches(torch.stack(patches, dim=1), model.side)
