"""BitDance's ImageNet tokenizer (Ai et al., arXiv 2602.14041), whose tokens are the signs of its latents."""

import torch.nn.functional as F
from torch import Tensor

from ..data import DataError
from .checkpoint import Part
from .conversion import Conversion, Request, tokenizer_conversion
from .layers import EPSILON, GROUPS, conv, group_norm, linear


def _blocks(parent: Part, name: str, x: Tensor) -> Tensor:
    for block in parent.numbered(name):
        change = x
        for turn in (1, 2):
            change = conv(block / f"conv{turn}", F.silu(group_norm(block / f"norm{turn}", change)), biased=False)
        x = change + (x if change.shape[1] == x.shape[1] else conv(block / "nin_shortcut", x, biased=False))
    return x


def _encode(encoder: Part, image: Tensor) -> Tensor:
    x = conv(encoder / "conv_in", image, biased=False)
    *levels, coarsest = encoder.numbered("down")
    for level in levels:
        x = conv(level / "downsample", _blocks(level, "block", x), stride=2)
    x = _blocks(encoder, "mid_block", _blocks(coarsest, "block", x))
    return conv(encoder / "conv_out", F.silu(group_norm(encoder / "norm_out", x)))


def _doubled(x: Tensor) -> Tensor:
    """Depth to space, with a cell's four pixels as the slowest part of the channel's index."""
    cells = x.unflatten(1, (2, 2, -1)).permute(0, 3, 4, 1, 5, 2)
    doubled: Tensor = cells.reshape(x.shape[0], x.shape[1] // 4, 2 * x.shape[2], 2 * x.shape[3])
    return doubled


def _decode(decoder: Part, latents: Tensor) -> Tensor:
    cells = latents.flatten(2)
    mean = cells.mean(2)
    deviation = ((cells - mean[..., None]).square().sum(2) / (cells.shape[2] - 1) + EPSILON).sqrt()
    x = _blocks(decoder, "mid_block", conv(decoder / "conv_in", latents))
    for index, level in reversed(list(enumerate(decoder.numbered("up")))):
        adaptive = decoder / f"adaptive.{index}"
        scale, shift = linear(adaptive / "gamma", deviation), linear(adaptive / "beta", mean)
        x = _blocks(
            level, "block", F.group_norm(x, GROUPS, eps=EPSILON) * scale[..., None, None] + shift[..., None, None]
        )
        x = _doubled(conv(level / "upsample.conv1", x)) if index > 0 else x
    return conv(decoder / "conv_out", F.silu(group_norm(decoder / "norm_out", x)))


def tokenizer(request: Request) -> Conversion:
    weights = request.weights
    weights.set_aside("loss", "model_ema")
    encoder, decoder, bits = weights / "encoder", weights / "decoder", len(weights["encoder.conv_out.weight"])
    if decoder["conv_in.weight"].shape[1] != bits:
        raise DataError(
            "this BitDance tokenizer decodes from noise as well; only the ImageNet one, ae_d16c32, converts"
        )
    return tokenizer_conversion(
        {"tokenizer": "conv", "quantizer": "binary"},
        lambda image: _encode(encoder, image),
        lambda latents: _decode(decoder, latents),
        {"bits": bits},
        decoder / "conv_out",
    )
