"""Draws the corner badges, and pins them on icons."""

import math
from functools import cache

import numpy as np
import torch
from PIL import Image, ImageDraw
from torch import Tensor

from ..data import load_image
from .autoencoder import SIDE

CENTRE, RADIUS = 102, 24
GAP = 5
"""The icon is cut away this far around a badge, so that the two stay apart on any page and in any colours."""
SUPERSAMPLING = 8
DISCS = {"heart": "#e8334a", "star": "#f7a600", "tick": "#2fa84f", "plus": "#2a7de1", "warning": "#f26a1b"}
BADGES = tuple(DISCS)

Point = tuple[float, float]


def _heart() -> list[Point]:
    angles = np.linspace(0, 2 * math.pi, 200)
    heights = 13 * np.cos(angles) - 5 * np.cos(2 * angles) - 2 * np.cos(3 * angles) - np.cos(4 * angles)
    return list(zip(15 * np.sin(angles) ** 3, -0.92 * heights - 1, strict=True))


def _star() -> list[Point]:
    reaches = [(index * math.pi / 5, 8 if index % 2 else 17.5) for index in range(10)]
    return [(reach * math.sin(angle), -reach * math.cos(angle)) for angle, reach in reaches]


POLYGONS = {"heart": _heart(), "star": _star()}
STROKES: dict[str, list[tuple[Point, Point]]] = {
    "tick": [((-11, 1), (-3.5, 9)), ((-3.5, 9), (11, -8))],
    "plus": [((-11, 0), (11, 0)), ((0, -11), (0, 11))],
    "warning": [((0, -12), (0, 2)), ((0, 12), (0, 12))],
}
STROKE_WIDTH = 7


def _placed(point: Point) -> Point:
    return (CENTRE + point[0]) * SUPERSAMPLING, (CENTRE + point[1]) * SUPERSAMPLING


def _disc(radius: float, colour: str) -> Image.Image:
    image = Image.new("RGBA", (SIDE * SUPERSAMPLING,) * 2)
    ImageDraw.Draw(image).circle(_placed((0, 0)), radius * SUPERSAMPLING, colour)
    return image


@cache
def _layers(badge: str) -> tuple[Tensor, Tensor]:
    """The badge, and the share of the icon that stays at each pixel."""
    image = _disc(RADIUS, DISCS[badge])
    pen = ImageDraw.Draw(image)
    if badge in POLYGONS:
        pen.polygon([_placed(point) for point in POLYGONS[badge]], "white")
    for stroke in STROKES.get(badge, []):
        pen.line([_placed(point) for point in stroke], "white", STROKE_WIDTH * SUPERSAMPLING)
        for point in stroke:
            pen.circle(_placed(point), STROKE_WIDTH * SUPERSAMPLING / 2, "white")
    return load_image(image, SIDE) / 255, 1 - load_image(_disc(RADIUS + GAP, "white"), SIDE)[3:] / 255


def with_badge(icons: Tensor, badge: str) -> Tensor:
    """Premultiplied RGBA in [0, 1], [N, 4, 128, 128]."""
    drawing, kept = _layers(badge)
    return torch.addcmul(drawing, icons, kept)
