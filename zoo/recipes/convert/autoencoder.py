"""VQGAN's encoder and decoder, which LlamaGen, VAR and diffusers all use under names of their own."""

from dataclasses import dataclass

import torch.nn.functional as F
from torch import Tensor

from .checkpoint import Part
from .layers import attend, conv, group_norm, linear

PROJECTIONS = (
    ("q", "k", "v", "proj_out"),
    ("to_q", "to_k", "to_v", "to_out.0"),
    ("query", "key", "value", "proj_attn"),
)


@dataclass(frozen=True)
class Names:
    down: str
    up: str
    blocks: str
    attentions: str
    middle: tuple[str, str, str]
    downsample: str = "downsample.conv"
    upsample: str = "upsample.conv"
    shortcut: str = "nin_shortcut"
    last_norm: str = "norm_out"
    counts_up_from_fine: bool = False


def _norm(part: Part, x: Tensor, style: Tensor | None) -> Tensor:
    """With a style it is MoVQ's, whose scale and shift differ by position."""
    if style is None:
        return group_norm(part, x)
    return group_norm(part / "norm_layer", x) * conv(part / "conv_y", style) + conv(part / "conv_b", style)


def _attention(part: Part, x: Tensor, style: Tensor | None) -> Tensor:
    norm = next((name for name in ("spatial_norm", "group_norm") if name in part), "norm")
    *inner, outer = next((names for names in PROJECTIONS if names[0] in part), PROJECTIONS[0])
    cells = _norm(part / norm, x, style).flatten(2).transpose(1, 2)[:, None]
    fused = "qkv" in part
    query, key, value = linear(part / "qkv", cells).chunk(3, -1) if fused else [linear(part / n, cells) for n in inner]
    return x + linear(part / outer, attend(query, key, value, x.shape[1] ** -0.5)).transpose(1, 2).reshape(x.shape)


@dataclass(frozen=True)
class Autoencoder:
    weights: Part
    names: Names

    def _block(self, part: Part, x: Tensor, style: Tensor | None) -> Tensor:
        change = x
        for turn in (1, 2):
            change = conv(part / f"conv{turn}", F.silu(_norm(part / f"norm{turn}", change, style)))
        return change + (x if change.shape[1] == x.shape[1] else conv(part / self.names.shortcut, x))

    def _level(self, level: Part, x: Tensor, style: Tensor | None) -> Tensor:
        for index, block in enumerate(level.numbered(self.names.blocks)):
            x = self._block(block, x, style)
            if self.names.attentions in level:
                x = _attention(level / f"{self.names.attentions}.{index}", x, style)
        return x

    def _middle(self, part: Part, x: Tensor, style: Tensor | None) -> Tensor:
        first, attention, second = self.names.middle
        x = self._block(part / first, x, style)
        return self._block(part / second, _attention(part / attention, x, style) if attention in part else x, style)

    def encode(self, image: Tensor) -> Tensor:
        encoder = self.weights / "encoder"
        *levels, coarsest = encoder.numbered(self.names.down)
        x = conv(encoder / "conv_in", image)
        for level in levels:
            x = conv(level / self.names.downsample, F.pad(self._level(level, x, None), (0, 1, 0, 1)), 2, padded=False)
        x = self._middle(encoder, self._level(coarsest, x, None), None)
        x = conv(encoder / "conv_out", F.silu(group_norm(encoder / self.names.last_norm, x)))
        return conv(self.weights / "quant_conv", x)

    def decode(self, latents: Tensor) -> Tensor:
        decoder = self.weights / "decoder"
        *levels, finest = decoder.numbered(self.names.up)[:: -1 if self.names.counts_up_from_fine else 1]
        style = latents if "norm_layer" in decoder / self.names.last_norm else None
        x = self._middle(decoder, conv(decoder / "conv_in", conv(self.weights / "post_quant_conv", latents)), style)
        for level in levels:
            x = conv(level / self.names.upsample, F.interpolate(self._level(level, x, style), scale_factor=2))
            style = None if style is None else F.interpolate(style, scale_factor=2)
        x = _norm(decoder / self.names.last_norm, self._level(finest, x, style), style)
        return conv(decoder / "conv_out", F.silu(x))
