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
    def __init__(self, patch_size: int, outputs: int, width: int, hidden: int, layers: int) -> None:
        super().__init__()
        self.outputs = outputs
        self.lift = nn.Linear(patch_size, width)
        self.context = nn.Linear(width, width, bias=False)
        self.time = nn.Linear(8, 2 * width)
        self.blocks = nn.ModuleList(FeedForward(width, hidden) for _ in range(layers))
        self.output = nn.Linear(width, TOKENS_PER_PATCH * outputs)
        for parameter in (*self.output.parameters(), *self.time.parameters()):
            nn.init.zeros_(parameter)

    def forward(self, noisy: Tensor, time: Tensor, context: Tensor) -> Tensor:
        """Noisy patches [N, P, d] at times [N, 1] or [1, 1] to [N, P, outputs]."""
        shift, gain = self.time((time * torch.arange(1, 9, device=time.device) * math.pi).cos()).chunk(2, dim=-1)
        # The best linear guess at a unit Gaussian patch: pure noise enters as zero.
        guess = noisy.flatten(1) * (time / (time**2 + (1 - time) ** 2))
        x = self.lift(guess) + self.context(context) + shift
        gain = 1 + gain
        for block in self.blocks:
            x = x + block(normalise(x) * gain)
        output: Tensor = self.output(normalise(x))
        return output.view(-1, TOKENS_PER_PATCH, self.outputs)


class CodePosterior(nn.Module):
    """Turns the head's output into a distribution over codes, and multiplies it by the noisy token's likelihood."""

    codebook: Tensor

    def __init__(self, codebook: Tensor, learned: int = 14) -> None:
        super().__init__()
        self.register_buffer("codebook", codebook)
        self.traits = nn.Embedding(len(codebook), learned)
        self.traits.weight.data *= 0.1
        self.bias = nn.Parameter(torch.zeros(len(codebook), 1))
        self.inputs = codebook.shape[1] + 1 + learned

    def keys(self) -> Tensor:
        energy = -0.5 * self.codebook.square().sum(1, keepdim=True)
        return torch.cat([self.codebook, energy, self.traits.weight, self.bias], dim=1)

    def queries(self, output: Tensor, noisy: Tensor, time: Tensor) -> Tensor:
        """Logits are `queries @ keys.T`: a Gaussian, in which prior and likelihood add up, plus learned traits."""
        dimensions = self.codebook.shape[1]
        mean, sharpness, traits = output.split([dimensions, 1, self.traits.embedding_dim], dim=-1)
        precision = (2 * sharpness).clamp(max=4).exp()
        time = time[..., None]
        evidence = time / (1 - time) ** 2
        parts = [precision * mean + evidence * noisy, precision + evidence * time, traits, torch.ones_like(precision)]
        return torch.cat(parts, dim=-1)

    def forward(self, output: Tensor, noisy: Tensor, time: Tensor) -> Tensor:
        """The expected clean patch [N, P, d]."""
        return (self.queries(output, noisy, time) @ self.keys().T).softmax(-1) @ self.codebook

    def loss(self, output: Tensor, noisy: Tensor, time: Tensor, ids: Tensor) -> Tensor:
        return code_cross_entropy(self.queries(output, noisy, time).flatten(0, 1), self.keys(), ids.flatten())


def code_cross_entropy(queries: Tensor, keys: Tensor, ids: Tensor) -> Tensor:
    """Equals `cross_entropy(queries @ keys.T, ids)`, but works in slices that stay in the processor's cache."""
    with torch.no_grad():
        total = queries.new_zeros(())
        query_gradient, key_gradient = torch.empty_like(queries), keys.new_zeros(keys.shape[::-1])
        columns = keys.T.contiguous()
        for part, targets, gradient in zip(queries.split(96), ids.split(96), query_gradient.split(96), strict=True):
            errors = (part @ columns).softmax(1)
            rows = torch.arange(len(part), device=part.device)
            total -= errors[rows, targets].clamp(min=1e-30).log().sum()
            errors[rows, targets] -= 1
            torch.mm(errors, keys, out=gradient)
            key_gradient.addmm_(part.T, errors)
    linear = (queries * query_gradient).sum() + (keys * key_gradient.T).sum()
    return (total + (linear - linear.detach())) / len(ids)


class BitDance(nn.Module):
    def __init__(self, words: int, codebook: Tensor, side: int, width: int = 256) -> None:
        super().__init__()
        self.side = side
        self.patches = (side // PATCH) ** 2
        patch_size = TOKENS_PER_PATCH * codebook.shape[1]
        self.prompt = PromptEncoder(words, width)
        self.backbone = Backbone(self.patches, patch_size, width, hidden=512, layers=4)
        self.posterior = CodePosterior(codebook)
        self.head = Head(patch_size, self.posterior.inputs, width, hidden=256, layers=3)

    def forward(self, grid: Tensor, words: Tensor) -> Tensor:
        """The training loss on token ids [B, side, side] under the prompts [B, n]."""
        ids = to_patches(grid)
        clean = self.posterior.codebook[ids]  # [B, M, P, d]
        # In place of the paper's bit flips: the backbone must cope with the slips of its own samples.
        blurred = clean + torch.randn_like(clean) * torch.rand_like(clean[:, :1, :1, :1]) * 0.5
        clean = clean.flatten(0, 1)
        time = (torch.randn_like(clean[:, :1, 0]) - 0.8).sigmoid().clamp(max=0.95)
        time = time * (torch.rand_like(time) > 0.1)  # Samplers make their first call at time 0.
        noisy = torch.lerp(torch.randn_like(clean), clean, time[..., None])
        with mixed_precision():
            context = self.backbone(self.prompt(words), blurred).flatten(0, 1)
            output = self.head(noisy, time, context).float()
        return self.posterior.loss(output, noisy, time, ids)
