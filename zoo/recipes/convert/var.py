"""VAR (Tian et al., arXiv 2404.02905): its tokenizer and its generators."""

import math

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor

from ..data import DataError
from ..export.graph import Graph, batched
from .autoencoder import Autoencoder, Names
from .checkpoint import Part
from .conversion import (
    USUAL_SIZE,
    Conversion,
    Request,
    cache_bytes,
    class_graph,
    require_fit,
    to_table,
    tokenizer_conversion,
)
from .layers import attend, cache_signature, linear, modulated, product, to_heads

NAMES = Names("down", "up", "block", "attn", ("mid.block_1", "mid.attn_1", "mid.block_2"), counts_up_from_fine=True)
SIDES_OF_WINDOW = {16: [1, 2, 3, 4, 5, 6, 8, 10, 13, 16], 32: [1, 2, 3, 4, 6, 9, 13, 18, 24, 32]}
LARGEST_GAIN = 100
DEFAULTS = {"scale": 2.5, "ramp": "linear", "topK": 900, "topP": 0.96, "strength": 1}
"""Upstream counts guidance from 0, and so calls this scale 1.5."""


def filter_of_scale(filters: int, scales: int) -> list[int]:
    """Two scales lie midway between ticks, so this must round as NumPy does."""
    margin = 1 / (3 if filters == 4 else 2) / filters
    ticks = np.linspace(margin, 1 - margin, filters)
    return [int(np.abs(ticks - scale / (scales - 1)).argmin()) for scale in range(scales)]


def tokenizer(request: Request) -> Conversion:
    weights = request.weights
    weights.set_aside("quantize.ema_vocab_hit_SV")
    stride = 2 ** (len((weights / "encoder").numbered("down")) - 1)
    sides = SIDES_OF_WINDOW.get((request.size or USUAL_SIZE) // stride)
    if sides is None:
        raise DataError(f"VAR has scales for --size {' and '.join(str(side * stride) for side in SIDES_OF_WINDOW)}")
    filters = weights.numbered("quantize.quant_resi.qresi_ls")
    codebook = {
        "tables": [to_table(weights["quantize.embedding.weight"])],
        "sides": sides,
        "filters": [{"kernel": each["weight"].tolist(), "bias": each["bias"].tolist()} for each in filters],
        "filterOfScale": filter_of_scale(len(filters), len(sides)),
    }
    network, names = Autoencoder(weights, NAMES), {"tokenizer": "conv", "quantizer": "multi-scale"}
    return tokenizer_conversion(names, network.encode, network.decode, codebook, weights / "decoder.conv_out")


def _block(block: Part, x: Tensor, modulation: Tensor, keys: Tensor, values: Tensor) -> list[Tensor]:
    first_gate, second_gate, first_scale, second_scale, first_shift, second_shift = modulation.chunk(6, dim=2)
    attention = block / "attn"
    bias = torch.cat([attention[name] for name in ("q_bias", "zero_k_bias", "v_bias")])
    projected = product(attention / "mat_qkv", modulated(x, first_scale, first_shift)) + bias
    query, key, value = to_heads(projected, keys.shape[1])
    gain = attention["scale_mul_1H11"].clamp(max=math.log(LARGEST_GAIN)).exp()
    keys, values = torch.cat([keys, F.normalize(key, dim=3)], dim=2), torch.cat([values, value], dim=2)
    x = x + first_gate * linear(attention / "proj", attend(F.normalize(query, dim=3) * gain, keys, values, 1))
    hidden = F.gelu(linear(block / "ffn.fc1", modulated(x, second_scale, second_shift)), approximate="tanh")
    return [x + second_gate * linear(block / "ffn.fc2", hidden), keys, values]


def generator(request: Request) -> Conversion:
    weights, base = request.weights, request.base("multi-scale")
    weights.set_aside("attn_bias_for_masking")
    blocks, scale_of_position = weights.numbered("blocks"), weights["lvl_1L"][0].long()
    sides = [math.isqrt(count) for count in scale_of_position.bincount().tolist()]
    require_fit("list of scales (see --size)", sides, base.codebook["sides"])
    require_fit("number of codes", len(weights["head.weight"]), len(base.codebook["tables"][0]))
    (width, dimensions), heads = weights["word_embed.weight"].shape, blocks[0]["attn.scale_mul_1H11"].shape[1]
    shapes = {"layers": len(blocks), "heads": heads, "headWidth": width // heads}
    places = weights["lvl_embed.weight"][scale_of_position] + weights["pos_1LC"][0]

    def step(_: object, condition: Tensor, inputs: Tensor, positions: Tensor, *cache: Tensor) -> list[Tensor]:
        start, steer = condition[:, None] + weights["pos_start"], F.silu(condition)[:, None]
        x = torch.where((positions == 0)[:, None], start, linear(weights / "word_embed", inputs))
        x = x + places.index_select(0, positions)
        shared = linear(weights / "shared_ada_lin.1", steer) if "shared_ada_lin" in weights else None
        grown: list[Tensor] = []
        for block, keys, values in zip(blocks, cache[::2], cache[1::2], strict=True):
            modulation = linear(block / "ada_lin.1", steer) if shared is None else shared + block["ada_gss"].flatten(2)
            x, *added = _block(block, x, modulation, keys, values)
            grown += added
        scale, shift = linear(weights / "head_nm.ada_lin.1", steer).chunk(2, dim=2)
        return [linear(weights / "head", modulated(x, scale, shift))[:, :, None], *grown]

    past, present = cache_signature(shapes, past=5)
    inputs = {
        "condition": batched(width),
        "inputs": batched(9, dimensions, axes={1: "new"}),
        "positions": (torch.arange(5, 14, dtype=torch.int32), {0: "new"}),
    }
    size = sides[-1] * base.manifest["shapes"]["stride"]
    return Conversion(
        {"generator": "var", "shapes": {"size": size, "patch": 1, **shapes}, "defaults": DEFAULTS},
        {"prompt": class_graph(weights / "class_emb"), "step": Graph(step, inputs | past, ["logits", *present])},
        cache_bytes(len(blocks), width, len(places)),
        classes=len(weights["class_emb.weight"]) - 1,
    )
