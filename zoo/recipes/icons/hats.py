"""Puts hats on heads. An emoji fills its frame, so each wearer has a second, smaller drawing that leaves room."""

from collections.abc import Mapping

import torch
import torch.nn.functional as F
from torch import Tensor

from .autoencoder import SIDE

HATS = {"crown": ("crown", "twemoji"), "top hat": ("top hat", "twemoji"), "cap": ("billed cap", "fluent")}
"""The thing and the style of each one's picture."""
HAT_WIDTHS = {"crown": 52, "top hat": 58, "cap": 62}
WEARER_SIDE = 96
HEAD_TOP, BRIM = 34, 48
"""The rows where a wearer's head begins, and where a hat ends."""
FACES = ("cat", "dog", "pig", "cow", "tiger", "mouse", "rabbit", "monkey", "dragon")
STAND_INS = {animal: f"{animal} face" for animal in FACES} | {
    "grinning cat": "cat face",
    "bust in silhouette": "person",
}
"""A hat on one of these is drawn on the other, since a whole animal's head may be anywhere."""
WEARERS = frozenset(
    [
        *STAND_INS.values(),
        *("fox", "wolf", "lion", "bear", "polar bear", "panda", "koala", "frog", "hamster", "owl"),
        *("octopus", "front-facing baby chick", "teddy bear", "ghost", "alien", "robot", "skull", "ogre"),
        *("jack-o-lantern", "clown face", "pile of poo", "snowman without snow", "man", "woman", "boy", "girl", "baby"),
        *("old man", "old woman", "grinning face", "slightly smiling face", "smiling face", "winking face"),
        *("smiling face with smiling eyes", "smiling face with sunglasses", "smiling face with heart-eyes"),
        *("face with tears of joy", "angry face", "crying face", "nerd face", "thinking face", "face with monocle"),
        *("star-struck", "heart", "egg", "hamburger", "cookie", "doughnut", "tomato", "mushroom", "soccer ball"),
        *("basketball", "globe showing americas", "full moon face", "penguin"),
    ]
)


def _scaled(icon: Tensor, height: int, width: int) -> Tensor:
    scaled = F.interpolate(icon[None], (height, width), mode="bicubic", antialias=True)[0].clamp(0, 1)
    return torch.minimum(scaled, scaled[3:])


def _placed(icon: Tensor, top: int) -> Tensor:
    _, height, width = icon.shape
    left = (SIDE - width) // 2
    return F.pad(icon, (left, SIDE - width - left, top, SIDE - height - top))


def as_wearer(icon: Tensor) -> Tensor:
    """Premultiplied RGBA [4, 128, 128] in [0, 1], smaller, with the top of its middle where a hat will be."""
    small = _scaled(icon, WEARER_SIDE, WEARER_SIDE)
    middle = small[3, :, WEARER_SIDE * 3 // 8 : WEARER_SIDE * 5 // 8]
    head_top = int((middle.mean(1) > 0.7).float().argmax())
    return _placed(small, min(max(HEAD_TOP - head_top, 0), SIDE - WEARER_SIDE))


def hat_layers(icons: Mapping[str, Tensor]) -> Tensor:
    """[hats, 4, 128, 128] from each hat's own icon."""
    layers = []
    for name, icon in icons.items():
        rows, columns = (icon[3] > 0.1).nonzero().T
        trimmed = icon[:, rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
        width = HAT_WIDTHS[name]
        height = min(BRIM - 1, round(width * trimmed.shape[1] / trimmed.shape[2]))
        layers.append(_placed(_scaled(trimmed, height, width), BRIM - height))
    return torch.stack(layers)
