"""Layers as functions of a checkpoint's weights."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor

from ..export.graph import Input, batched
from .checkpoint import Part

GROUPS = 32
EPSILON = 1e-6
HEAD_WIDTH = 64
ROTARY_BASE = 10_000


def product(part: Part, x: Tensor) -> Tensor:
    """In this form the exporter leaves a plain matrix product, which can be stored in 8 bits."""
    weight = part["weight"]
    return x @ (weight if weight.ndim == 2 else weight.flatten(1)).T


def linear(part: Part, x: Tensor) -> Tensor:
    return product(part, x) + part["bias"]


def conv(part: Part, x: Tensor, stride: int = 1, biased: bool = True, padded: bool = True) -> Tensor:
    weight = part["weight"]
    return F.conv2d(x, weight, part["bias"] if biased else None, stride, weight.shape[-1] // 2 if padded else 0)


def group_norm(part: Part, x: Tensor) -> Tensor:
    return F.group_norm(x, GROUPS, part["weight"], part["bias"], EPSILON)


def rms_norm(part: Part, x: Tensor, epsilon: float) -> Tensor:
    return x * torch.rsqrt(x.square().mean(-1, keepdim=True) + epsilon) * part["weight"]


def modulated(x: Tensor, scale: Tensor, shift: Tensor, norm: Part | None = None) -> Tensor:
    weight, bias = (norm["weight"], norm["bias"]) if norm else (None, None)
    return F.layer_norm(x, x.shape[-1:], weight, bias, EPSILON) * (1 + scale) + shift


def gated(both: Tensor) -> Tensor:
    gate, value = both.chunk(2, dim=-1)
    return F.silu(gate) * value


def to_heads(projected: Tensor, heads: int) -> Sequence[Tensor]:
    """Queries, keys and values [B, heads, T, head width] from [B, T, 3 × width]."""
    return torch.unflatten(projected, 2, (3 * heads, -1)).transpose(1, 2).chunk(3, dim=1)


def attend(query: Tensor, keys: Tensor, values: Tensor, scale: float, bias: Tensor | None = None) -> Tensor:
    """[B, T, width]."""
    scores = query * scale @ keys.transpose(2, 3)
    return ((scores if bias is None else scores + bias).softmax(-1) @ values).transpose(1, 2).flatten(2)


def rotary_table(places: Tensor, head_width: int) -> Tensor:
    """[T, 2, head width] for places [T, 2]: cosines, and sines with the sign that `rotated` needs."""
    rates = ROTARY_BASE ** (-torch.arange(0, head_width // 2, 2) / (head_width // 2))
    angles = (places[..., None] * rates).flatten(1).repeat_interleave(2, dim=1)
    return torch.stack([angles.cos(), angles.sin() * torch.tensor([-1, 1]).repeat(head_width // 2)], dim=1)


def rotated(x: Tensor, table: Tensor) -> Tensor:
    """Turns each pair of neighbouring channels."""
    partners = torch.tensor([channel ^ 1 for channel in range(x.shape[3])])
    return x * table[:, 0] + x.index_select(3, partners) * table[:, 1]


def llama(
    weights: Part, x: Tensor, cache: Sequence[Tensor], table: Tensor, visible: Tensor, epsilon: float
) -> tuple[Tensor, list[Tensor]]:
    """The normalised states of new positions, and the grown cache."""
    bias, heads, scale = (visible - 1) * 1e9, cache[0].shape[1], cache[0].shape[3] ** -0.5
    grown: list[Tensor] = []
    for layer, keys, values in zip(weights.numbered("layers"), cache[::2], cache[1::2], strict=True):
        normalised = rms_norm(layer / "attention_norm", x, epsilon)
        query, key, value = to_heads(product(layer / "attention.wqkv", normalised), heads)
        grown += [torch.cat([keys, rotated(key, table)], dim=2), torch.cat([values, value], dim=2)]
        x = x + product(layer / "attention.wo", attend(rotated(query, table), grown[-2], grown[-1], scale, bias))
        forward, normalised = layer / "feed_forward", rms_norm(layer / "ffn_norm", x, epsilon)
        first = product(forward / "w1", normalised)
        hidden = F.silu(first) * product(forward / "w3", normalised) if "w3" in forward else gated(first)
        x = x + product(forward / "w2", hidden)
    return rms_norm(weights / "norm", x, epsilon), grown


def cache_signature(shapes: dict[str, int], past: int) -> tuple[dict[str, Input], list[str]]:
    slots = [f"{layer}.{part}" for layer in range(shapes["layers"]) for part in ("key", "value")]
    inputs = {f"past.{slot}": batched(shapes["heads"], past, shapes["headWidth"], axes={2: "past"}) for slot in slots}
    return inputs, [f"present.{slot}" for slot in slots]
