"""Says which picture is which drawing. A drawing is one thing in one style; id 0 stands for none."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import torch
from torch import Tensor

from ..data import DataError, Picture, load_pixels, read_folder
from ..recolour import COLOURS as SMALL_ICON_COLOURS
from .autoencoder import SIDE
from .hats import WEARERS, as_wearer

THINGS = Path(__file__).with_name("things.tsv")
STYLES = {"noto": "noto", "twemoji": "twemoji", "fluent": "fluent-emoji-flat"}
"""The emoji set of each style."""
OWN_STYLE = "own"
COLOURS = SMALL_ICON_COLOURS | {"black": (0.24, 0.25, 0.27), "grey": (0.6, 0.6, 0.6), "teal": (0.05, 0.68, 0.68)}


@dataclass(frozen=True)
class Drawing:
    thing: str
    style: str
    picture: Picture
    wears_hat: bool = False

    def pixels(self) -> Tensor:
        """Premultiplied RGBA bytes [4, 128, 128], without any hat."""
        pixels = load_pixels(self.picture, SIDE)
        return (as_wearer(pixels / 255) * 255).round().to(torch.uint8) if self.wears_hat else pixels


def starter_drawings(folder: Path) -> list[Drawing]:
    """The things of `things.tsv` that a folder of rendered emoji has, in each style."""
    pictures = {(picture.text, picture.style): picture for picture in read_folder(folder)}
    with THINGS.open(encoding="utf-8", newline="") as file:
        things = list(csv.DictReader(file, delimiter="\t"))
    drawings = [
        Drawing(thing["name"], style, pictures[thing["source"], source])
        for thing in things
        for style, source in STYLES.items()
        if (thing["source"], source) in pictures
    ]
    if not drawings:
        raise DataError(f"{folder} holds none of the starter emoji; make it with zoo/recipes/emoji/render.ts")
    return drawings + [replace(drawing, wears_hat=True) for drawing in drawings if drawing.thing in WEARERS]


def own_drawings(folder: Path) -> list[Drawing]:
    """A user's icons. One without a caption is named after its file."""
    return [
        Drawing(" ".join((picture.text or picture.path.stem.replace("_", " ")).lower().split()), OWN_STYLE, picture)
        for picture in read_folder(folder)
    ]


def listed(drawings: Sequence[Drawing]) -> list[list[Any]]:
    """As `drawings.json` has them, from id 1 on."""
    return [[drawing.thing, drawing.style, drawing.wears_hat] for drawing in drawings]
