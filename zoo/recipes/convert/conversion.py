"""What a converter is given, and what it gives."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import torch
from torch import Tensor

from ..data import DataError
from ..export.graph import Graph, batched
from ..export.manifest import read_manifest
from ..export.tokenizer import search_graph
from .checkpoint import Part

USUAL_SIZE = 256
TILE, HALO = 512, 64
"""Normalisation and attention reach over a whole picture, so tiles are large and overlap widely."""
LIVE_MAPS = 8
"""About as many of a decoder's largest feature maps exist at once."""


@dataclass(frozen=True)
class Base:
    """The converted tokenizer that a generator stands on."""

    manifest: Mapping[str, Any]
    codebook: Mapping[str, Any]

    def side_for(self, size: int) -> int:
        shapes: Mapping[str, int] = self.manifest["shapes"]
        if size <= 0 or size % shapes["alignment"]:
            raise DataError(f"--size must be a multiple of {shapes['alignment']}")
        return size // shapes["stride"]


@dataclass(frozen=True)
class Request:
    weights: Part
    name: str
    """Of the checkpoint's file."""
    size: int | None
    tokenizer: Path | None

    def base(self, quantizer: str) -> Base:
        if self.tokenizer is None or not (self.tokenizer / "model.json").exists():
            raise DataError("this is a generator; convert its tokenizer first, and give that folder as --tokenizer")
        manifest = read_manifest(self.tokenizer)
        require_fit("kind", f"tokenizer with {quantizer}", f"{manifest['kind']} with {manifest.get('quantizer')}")
        return Base(manifest, json.loads((self.tokenizer / manifest["files"]["codebook"]["name"]).read_bytes()))


@dataclass(frozen=True)
class Conversion:
    fields: Mapping[str, Any]
    """For the manifest."""
    graphs: Mapping[str, Graph]
    working_bytes: int
    """An estimate of the memory that one picture needs beside the weights."""
    codebook: Mapping[str, object] | None = None
    classes: int = 0


def tokenizer_conversion(
    names: Mapping[str, str],
    encode: Callable[[Tensor], Tensor],
    decode: Callable[[Tensor], Tensor],
    codebook: Mapping[str, object],
    last_conv: Part,
) -> Conversion:
    """`encode` and `decode` work on RGB in [-1, 1], with channels first. Transparent pictures are laid on white."""

    def encoder(_: object, image: Tensor) -> list[Tensor]:
        return [encode(image[:, :3] + 1 - image[:, 3:]).permute(0, 2, 3, 1)]

    def decoder(_: object, latents: Tensor) -> list[Tensor]:
        rgb = decode(latents.permute(0, 3, 1, 2))
        return [torch.cat([rgb, torch.ones_like(rgb[:, :1])], dim=1)]

    image = torch.rand(2, 4, 64, 96) * 2 - 1
    latents = encoder(None, image)[0].contiguous()
    stride = image.shape[2] // latents.shape[1]
    graphs = {
        "encoder": Graph(encoder, {"image": (image, {0: "batch", 2: "height", 3: "width"})}, ["latents"]),
        "decoder": Graph(decoder, {"latents": (latents, {0: "batch", 1: "rows", 2: "columns"})}, ["image"]),
        **({"search": search_graph()} if "tables" in codebook else {}),
    }
    shapes = {"stride": stride, "alignment": 2 * stride, "halo": HALO, "tile": TILE, "dimensions": latents.shape[3]}
    working = LIVE_MAPS * 4 * USUAL_SIZE**2 * last_conv["weight"].shape[1]
    return Conversion({"kind": "tokenizer", **names, "shapes": shapes}, graphs, working, codebook)


def class_graph(table: Part) -> Graph:
    """Word n stands for class n - 1. Word 0 is the null class, which is the table's last row."""
    rows = len(table["weight"])

    def look_up(_: object, words: Tensor) -> list[Tensor]:
        return [table["weight"].index_select(0, torch.where(words[:, 0] == 0, rows, words[:, 0]) - 1)]

    return Graph(look_up, {"words": batched(1, below=rows)}, ["condition"])


def cache_bytes(layers: int, width: int, positions: int) -> int:
    """Keys and values, of both guidance branches, before and after a step."""
    return 8 * 4 * layers * width * positions


def require_fit(what: str, needed: object, found: object) -> None:
    if needed != found:
        raise DataError(
            f"this generator needs a tokenizer whose {what} is {needed}, but that of --tokenizer is {found}"
        )


def to_table(codes: Tensor) -> Sequence[Sequence[float]]:
    """Nine digits keep a float32 exactly."""
    return [[float(f"{value:.9g}") for value in row] for row in codes.tolist()]
