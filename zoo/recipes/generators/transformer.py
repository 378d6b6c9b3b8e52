"""The parts that generators share: a prompt encoder and a transformer with a key/value cache."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..export.graph import Input, batched

WIDTH = 256


def normalise(x: Tensor) -> Tensor:
    # Layer normalisation has a fused kernel in PyTorch on the CPU and in every ONNX Runtime provider.
    return F.layer_norm(x, x.shape[-1:])


def _is_one(length: int | torch.SymInt) -> bool:
    """Whether a graph's length is fixed at 1. Transposing then moves nothing, and each node spared is time saved."""
    return isinstance(length, int) and length == 1


class FeedForward(nn.Module):
    """SwiGLU. A `silent` one starts out giving zeros."""

    def __init__(self, width: int, hidden: int, silent: bool = False) -> None:
        super().__init__()
        self.gate = nn.Linear(width, hidden, bias=False)
        self.up = nn.Linear(width, hidden, bias=False)
        self.down = nn.Linear(hidden, width, bias=False)
        if silent:
            nn.init.zeros_(self.down.weight)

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

    def with_null(self, words: Tensor) -> Tensor:
        """The conditions of the prompts, and then as many of the null prompt."""
        return self.forward(torch.cat([words, torch.zeros_like(words)]))


class Block(nn.Module):
    def __init__(self, width: int, hidden: int, heads: int, head_width: int) -> None:
        super().__init__()
        self.heads, self.head_width = heads, head_width
        self.query_key_value = nn.Linear(width, 3 * heads * head_width, bias=False)
        self.merge = nn.Linear(heads * head_width, width, bias=False)
        self.feed_forward = FeedForward(width, hidden)

    def _project(self, x: Tensor, length: int) -> Sequence[Tensor]:
        """Queries, keys and values [B, heads, T, head width]."""
        projected: Tensor = self.query_key_value(normalise(x))
        if _is_one(length):
            return projected.view(-1, 3 * self.heads, 1, self.head_width).chunk(3, dim=1)
        return projected.view(-1, length, 3 * self.heads, self.head_width).transpose(1, 2).chunk(3, dim=1)

    def _finish(self, x: Tensor, attended: Tensor) -> Tensor:
        by_position = attended if _is_one(attended.shape[2]) else attended.transpose(1, 2)
        x = x + self.merge(by_position.reshape(-1, self.heads * self.head_width))
        output: Tensor = x + self.feed_forward(normalise(x))
        return output

    def forward(self, x: Tensor, length: int, causal: bool, visible: Tensor | None) -> Tensor:
        """Whole sequences, as rows [B·length, width]."""
        query, key, value = (part.float() for part in self._project(x, length))
        with torch.autocast(x.device.type, enabled=False):  # At these sizes bfloat16 attention is the slower.
            if torch.compiler.is_exporting():
                attended = self._attend(query, key, value, None)
            else:
                attended = F.scaled_dot_product_attention(query, key, value, visible, is_causal=causal)
        return self._finish(x, attended)

    def _attend(self, query: Tensor, keys: Tensor, values: Tensor, bias: Tensor | None) -> Tensor:
        scores = query @ keys.transpose(2, 3) * self.head_width**-0.5
        attended: Tensor = (scores if bias is None else scores + bias).softmax(-1) @ values
        return attended

    def extend(self, x: Tensor, length: int, keys: Tensor, values: Tensor, bias: Tensor | None) -> Sequence[Tensor]:
        """New positions, given the keys and values [B, heads, past, head width] of those before them."""
        query, key, value = self._project(x, length)
        keys, values = torch.cat([keys, key], dim=2), torch.cat([values, value], dim=2)
        return self._finish(x, self._attend(query, keys, values, bias)), keys, values


class Transformer(nn.Module):
    def __init__(self, width: int, hidden: int, layers: int, heads: int = 4, head_width: int = 32) -> None:
        super().__init__()
        self.heads, self.head_width = heads, head_width
        self._blocks = [Block(width, hidden, heads, head_width) for _ in range(layers)]
        self.blocks = nn.ModuleList(self._blocks)

    def layers(self, x: Tensor, causal: bool = False, visible: Tensor | None = None) -> list[Tensor]:
        """Each block's output for [B, T, width]. `visible` [T, T] says which positions each one attends to."""
        outputs, rows = [], x.flatten(0, 1)
        for block in self._blocks:
            rows = block(rows, x.shape[1], causal, visible)
            outputs.append(rows.view_as(x))
        return outputs

    def forward(self, x: Tensor, causal: bool = False, visible: Tensor | None = None) -> Tensor:
        return normalise(self.layers(x, causal, visible)[-1])

    def empty_cache(self, batch: int) -> list[Tensor]:
        """A cache lists each layer's keys, then its values."""
        device = next(self.parameters()).device
        return [torch.zeros(batch, self.heads, 0, self.head_width, device=device) for _ in 2 * self._blocks]

    def extend(self, x: Tensor, cache: Sequence[Tensor], visible: Tensor | None = None) -> tuple[Tensor, list[Tensor]]:
        """New positions [B, T, width]. They see the cache and each other, or what is 1 in `visible` [T, past + T]."""
        bias = None if visible is None else (visible - 1) * 1e4
        rows = x.flatten(0, 1)
        grown: list[Tensor] = []
        for block, keys, values in zip(self._blocks, cache[::2], cache[1::2], strict=True):
            rows, keys, values = block.extend(rows, x.shape[1], keys, values, bias)
            grown += [keys, values]
        return normalise(rows).view_as(x), grown

    def step(self, x: Tensor, cache: Sequence[Tensor]) -> tuple[Tensor, list[Tensor]]:
        """One new position [B, width]."""
        output, grown = self.extend(x[:, None], cache)
        return output[:, 0], grown

    def cache_signature(self, past: int = 5) -> tuple[dict[str, Input], list[str]]:
        """A graph's inputs for the cache, and the names of its outputs for the grown one."""
        slots = [f"{layer}.{part}" for layer in range(len(self._blocks)) for part in ("key", "value")]
        inputs = {f"past.{slot}": batched(self.heads, past, self.head_width, axes={2: "past"}) for slot in slots}
        return inputs, [f"present.{slot}" for slot in slots]

    def cache_shapes(self) -> dict[str, object]:
        return {"layers": len(self._blocks), "heads": self.heads, "headWidth": self.head_width}
