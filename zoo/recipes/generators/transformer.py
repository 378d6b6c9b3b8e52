"""The parts that generators share: a prompt encoder and a causal transformer with a key/value cache."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor, nn


def normalise(x: Tensor) -> Tensor:
    # Layer normalisation has a fused kernel in PyTorch on the CPU and in every ONNX Runtime provider.
    return F.layer_norm(x, x.shape[-1:])


class FeedForward(nn.Module):
    """SwiGLU."""

    def __init__(self, width: int, hidden: int) -> None:
        super().__init__()
        self.gate = nn.Linear(width, hidden, bias=False)
        self.up = nn.Linear(width, hidden, bias=False)
        self.down = nn.Linear(hidden, width, bias=False)

    def forward(self, x: Tensor) -> Tensor:
        output: Tensor = self.down(F.silu(self.gate(x)) * self.up(x))
        return output


class PromptEncoder(nn.Module):
    """Sums word vectors, so the order of words has no effect."""

    def __init__(self, words: int, width: int, word_width: int = 96) -> None:
        super().__init__()
        self.words = nn.Embedding(words, word_width, padding_idx=0)
        self.words.weight.data *= 0.1
        self.offset = nn.Parameter(torch.randn(word_width) * 0.03)
        self.lift = nn.Linear(word_width, width)
        self.mix = FeedForward(width, width // 2)

    def forward(self, words: Tensor) -> Tensor:
        x = self.lift(normalise(self.words(words).sum(1) + self.offset))
        condition: Tensor = x + self.mix(normalise(x))
        return condition


class Block(nn.Module):
    def __init__(self, width: int, hidden: int, heads: int, head_width: int) -> None:
        super().__init__()
        self.heads, self.head_width = heads, head_width
        self.query_key_value = nn.Linear(width, 3 * heads * head_width, bias=False)
        self.merge = nn.Linear(heads * head_width, width, bias=False)
        self.feed_forward = FeedForward(width, hidden)

    def _project(self, x: Tensor) -> Sequence[Tensor]:
        projected: Tensor = self.query_key_value(normalise(x))
        return projected.view(*x.shape[:2], 3 * self.heads, self.head_width).transpose(1, 2).chunk(3, dim=1)

    def _finish(self, x: Tensor, attended: Tensor) -> Tensor:
        x = x + self.merge(attended)
        output: Tensor = x + self.feed_forward(normalise(x))
        return output

    def forward(self, x: Tensor) -> Tensor:
        """All positions at once: [B, T, width]."""
        query, key, value = self._project(x)  # [B, heads, T, head width]
        with torch.autocast(x.device.type, enabled=False):  # At these sizes bfloat16 attention is the slower.
            attended = F.scaled_dot_product_attention(query.float(), key.float(), value.float(), is_causal=True)
        return self._finish(x, attended.transpose(1, 2).flatten(2))

    def step(self, x: Tensor, keys: Tensor, values: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """One new position [B, width], given the keys and values [B, heads, T, head width] of those before it."""
        projected = self.query_key_value(normalise(x)).view(-1, 3 * self.heads, 1, self.head_width)
        query, key, value = projected.chunk(3, dim=1)
        keys, values = torch.cat([keys, key], dim=2), torch.cat([values, value], dim=2)
        weights = (query @ keys.transpose(2, 3) * self.head_width**-0.5).softmax(-1)
        return self._finish(x, (weights @ values).view(-1, self.heads * self.head_width)), keys, values


class CausalTransformer(nn.Module):
    def __init__(self, width: int, hidden: int, layers: int, heads: int = 4, head_width: int = 32) -> None:
        super().__init__()
        self.heads, self.head_width = heads, head_width
        self._blocks = [Block(width, hidden, heads, head_width) for _ in range(layers)]
        self.blocks = nn.Sequential(*self._blocks)

    def forward(self, x: Tensor) -> Tensor:
        return normalise(self.blocks(x))

    def empty_cache(self, batch: int) -> list[Tensor]:
        device = next(self.parameters()).device
        return [torch.zeros(batch, self.heads, 0, self.head_width, device=device) for _ in 2 * self._blocks]

    def step(self, x: Tensor, cache: Sequence[Tensor]) -> tuple[Tensor, list[Tensor]]:
        """The cache lists each layer's keys, then its values."""
        grown: list[Tensor] = []
        for block, keys, values in zip(self._blocks, cache[::2], cache[1::2], strict=True):
            x, keys, values = block.step(x, keys, values)
            grown += [keys, values]
        return normalise(x), grown
