"""LlamaGen (Sun et al., arXiv 2406.06525): its tokenizer, and its class-conditional generators."""

import re

import torch
import torch.nn.functional as F
from torch import Tensor

from ..data import DataError
from ..export.graph import Graph, batched
from ..generators.ar import sequence_inputs
from .autoencoder import Autoencoder, Names
from .conversion import (
    Conversion,
    Request,
    cache_bytes,
    class_graph,
    require_fit,
    to_table,
    tokenizer_conversion,
)
from .layers import HEAD_WIDTH, cache_signature, llama, product, rotary_table

NAMES = Names("conv_blocks", "conv_blocks", blocks="res", attentions="attn", middle=("mid.0", "mid.1", "mid.2"))
EPSILON = 1e-5
HEADS_OF_WIDTH = {3200: 32, 4096: 32}
"""The sizes whose heads are not 64 wide. No weight shows this."""
DEFAULTS = {"scale": 4, "topK": 2000, "delta": 0.1, "neighbours": 1000}


def tokenizer(request: Request) -> Conversion:
    weights = request.weights
    weights.set_aside("quantize.codebook_used")
    network, codes = Autoencoder(weights, NAMES), F.normalize(weights["quantize.embedding.weight"])
    return tokenizer_conversion(
        {"tokenizer": "conv", "quantizer": "vq"},
        lambda image: F.normalize(network.encode(image)),
        network.decode,
        {"tables": [to_table(codes)]},
        weights / "decoder.conv_out",
    )


def _size(request: Request) -> int:
    if request.size is not None:
        return request.size
    if named := re.search(r"_(256|384|512)", request.name):
        return int(named[1])
    raise DataError("LlamaGen's weights do not say which size they were trained on; give --size 256 or --size 384")


def generator(request: Request) -> Conversion:
    weights, size, base = request.weights, _size(request), request.base("vq")
    weights.set_aside("freqs_cis")
    codes, width = weights["tok_embeddings.weight"].shape
    require_fit("number of codes", codes, len(base.codebook["tables"][0]))
    side, heads = base.side_for(size), HEADS_OF_WIDTH.get(width, width // HEAD_WIDTH)
    shapes = {"layers": len(weights.numbered("layers")), "heads": heads, "headWidth": width // heads}
    grid = rotary_table(torch.cartesian_prod(torch.arange(side), torch.arange(side)), width // heads)
    # The class's position has a table of zeros, and so neither a query nor a key.
    table = torch.cat([torch.zeros_like(grid[:1]), grid])

    def step(
        _: object, condition: Tensor, tokens: Tensor, positions: Tensor, visible: Tensor, *cache: Tensor
    ) -> list[Tensor]:
        embedded = F.embedding(tokens[..., 0], weights["tok_embeddings.weight"])
        x = torch.where((positions == 0)[:, None], condition[:, None], embedded)
        states, grown = llama(weights, x, cache, table.index_select(0, positions), visible, EPSILON)
        return [product(weights / "output", states), *grown]

    past, present = cache_signature(shapes, past=5)
    inputs = sequence_inputs(codes, history=1) | {"condition": batched(width)} | past
    classes = weights / "cls_embedding.embedding_table"
    return Conversion(
        {"generator": "ar", "shapes": {"size": size, "patch": 1, "history": 1, **shapes}, "defaults": DEFAULTS},
        {"prompt": class_graph(classes), "step": Graph(step, inputs, ["logits", *present])},
        cache_bytes(shapes["layers"], width, side**2),
        classes=len(classes["weight"]) - 1,
    )
