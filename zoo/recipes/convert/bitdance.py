"""BitDance's class-conditional generators (Ai et al., arXiv 2602.14041), for patches of 1, 4 or 16 tokens."""

import math

import torch
import torch.nn.functional as F
from torch import Tensor

from ..export.graph import Graph, batched, fixed
from ..generators.patches import to_patches
from .checkpoint import Part
from .conversion import Conversion, Request, cache_bytes, class_graph, require_fit
from .layers import (
    EPSILON,
    HEAD_WIDTH,
    attend,
    cache_signature,
    gated,
    linear,
    llama,
    modulated,
    rms_norm,
    rotary_table,
    to_heads,
)

STEPS = 20
SCALES = {(24, 1): 3.2, (24, 4): 3.9, (24, 16): 6.1, (32, 1): 4.0, (40, 1): 4.55}
"""Upstream's guidance, by the number of layers and of tokens in a patch."""
USUAL_SCALE = 4.0


def _swiglu(part: Part, x: Tensor) -> Tensor:
    return linear(part / "w2", gated(linear(part / "w1", x)))


def _head(net: Part, noisy: Tensor, time: Tensor, context: Tensor) -> Tensor:
    count = net["time_embed.mlp.0.weight"].shape[1] // 2
    angles = 1000 * time * torch.exp(-math.log(10_000) * torch.arange(count) / count)
    clock = linear(net / "time_embed.mlp.0", torch.cat([angles.cos(), angles.sin()], dim=1))
    steer = F.silu(context + linear(net / "time_embed.mlp.2", F.silu(clock)))
    blocks, x = net.numbered("res_blocks"), linear(net / "input_proj", noisy)
    modulations = [linear(part, steer).split(x.shape[2], dim=2) for part in net.numbered("ada_ln_blocks")]
    for index, block in enumerate(blocks):
        *for_attention, scale, shift, gate = modulations[index * len(modulations) // len(blocks)]
        if for_attention:
            normalised = modulated(x, for_attention[0], for_attention[1], block / "norm1")
            query, keys, values = to_heads(linear(block / "attn.wqkv", normalised), x.shape[2] // HEAD_WIDTH)
            x = x + for_attention[2] * linear(block / "attn.wo", attend(query, keys, values, HEAD_WIDTH**-0.5))
        x = x + gate * _swiglu(block, modulated(x, scale, shift, block / ("norm2" if for_attention else "norm")))
    scale, shift = linear(net / "final_layer.ada_ln_modulation", steer).chunk(2, dim=2)
    return linear(net / "final_layer.linear", modulated(x, scale, shift))


def _places(side: int, patch: int, prefix: int) -> Tensor:
    """Column and row of each position, in the order of patches. The prefix lies at 0, and the grid begins at 1.5."""
    grid = torch.cartesian_prod(torch.arange(side), torch.arange(side)).flip(1).view(1, side, side, 2) + 1.5
    return torch.cat([torch.zeros(prefix, 2), to_patches(grid, patch).reshape(-1, 2)])


def generator(request: Request) -> Conversion:
    weights, base = request.weights, request.base("binary")
    weights.set_aside("vae")  # Upstream also replaces this copy with the tokenizer's own file.
    (cells, width), bits = weights["pos_for_diff.weight"].shape, weights["proj_in.w1.weight"].shape[1]
    require_fit("number of bits", bits, base.codebook["bits"])
    placeholders = weights["query_token"] if "query_token" in weights else torch.zeros(1, 0, width)
    tokens, class_width = placeholders.shape[1] + 1, weights["cls_embedding.weight"].shape[1]
    side, patch, layers = math.isqrt(cells), math.isqrt(tokens), len(weights.numbered("layers"))
    causal, prefix = class_width // width - 1, class_width // width + tokens - 1
    table = rotary_table(_places(side, patch, prefix), HEAD_WIDTH)
    # For each position: where its input is among the prefix and one patch, and the last position that it sees.
    sources = torch.tensor([at if at < prefix else prefix + (at - prefix) % tokens for at in range(len(table))])
    horizons = torch.tensor([at if at < causal else at + (causal - at - 1) % tokens for at in range(len(table))])

    def backbone(_: object, condition: Tensor, previous: Tensor, positions: Tensor, *cache: Tensor) -> list[Tensor]:
        start = [condition.unflatten(1, (-1, width)), placeholders.expand(condition.shape[0], -1, -1)]
        offered = torch.cat([*start[: min(tokens, 2)], _swiglu(weights / "proj_in", previous)], dim=1)
        x = rms_norm(weights / "emb_norm", offered.index_select(1, sources.index_select(0, positions)), EPSILON)
        visible = torch.arange(cache[0].shape[2] + x.shape[1]) <= horizons.index_select(0, positions)[:, None]
        states, grown = llama(weights, x, cache, table.index_select(0, positions), visible.float(), EPSILON)
        last = torch.arange(tokens) + (x.shape[1] - tokens)
        targets = weights["pos_for_diff.weight"].index_select(0, positions.index_select(0, last) - causal)
        return [linear(weights / "head.net.cond_embed", states.index_select(1, last) + targets), *grown]

    shapes = {"layers": layers, "heads": width // HEAD_WIDTH, "headWidth": HEAD_WIDTH}
    past, present = cache_signature(shapes, past=prefix)
    positions = torch.arange(prefix, prefix + 2 * tokens, dtype=torch.int32), {0: "new"}
    inputs = {"condition": batched(class_width), "previous": batched(tokens, bits), "positions": positions}
    context = batched(tokens, len(weights["head.net.cond_embed.weight"]))
    of_head = {"noisy": batched(tokens, bits), "time": fixed(torch.tensor([[0.4]])), "context": context}
    size = side * base.manifest["shapes"]["stride"]
    return Conversion(
        {
            "generator": "bitdance",
            "shapes": {"size": size, "patch": patch, "prefix": prefix, **shapes},
            "defaults": {"steps": STEPS, "scale": SCALES.get((layers, tokens), USUAL_SCALE), "ramp": "linear"},
        },
        {
            "prompt": class_graph(weights / "cls_embedding"),
            "backbone": Graph(backbone, inputs | past, ["context", *present]),
            "head": Graph(lambda _, *given: [_head(weights / "head.net", *given)], of_head, ["estimate"]),
        },
        cache_bytes(layers, width, len(table)),
        classes=len(weights["cls_embedding.weight"]) - 1,
    )
