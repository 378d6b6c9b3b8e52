"""Repaints an icon's main colour, which teaches a generator colour words apart from the things they describe."""

import math

import torch
from torch import Tensor

COLOURS = {
    "red": (0.90, 0.16, 0.16),
    "orange": (0.98, 0.55, 0.10),
    "yellow": (1.00, 0.83, 0.18),
    "green": (0.33, 0.72, 0.25),
    "blue": (0.18, 0.50, 0.93),
    "purple": (0.60, 0.30, 0.82),
    "pink": (1.00, 0.52, 0.72),
    "brown": (0.55, 0.34, 0.20),
    "black": (0.20, 0.21, 0.23),
    "white": (0.92, 0.93, 0.94),
}
HUE_BINS = 24
LEAST_COLOURED_SHARE = 0.25
"""An icon with less colour than this counts as grey, and its light greys are tinted."""


def _main_colour_mask(rgb: Tensor, alpha: Tensor) -> Tensor:
    red, green, blue = rgb.split(1, dim=1)
    hue = torch.atan2(math.sqrt(3) * (green - blue), 2 * red - green - blue)
    chroma = rgb.amax(1, keepdim=True) - rgb.amin(1, keepdim=True)
    coloured = ((chroma - 0.08) / 0.14).clamp(0, 1)
    centres = torch.linspace(0, 2 * math.pi, HUE_BINS + 1)[:-1].view(1, -1, 1, 1)
    # Full weight within 25° of a bin's hue, none beyond 45°.
    masks = (((hue - centres).cos() - 0.707) / 0.2).clamp(0, 1) * coloured
    best = (masks * alpha * (hue - centres).cos() ** 4).sum((2, 3)).argmax(1)
    main_hue = masks[torch.arange(len(rgb)), best][:, None]
    light_greys = (1 - coloured) * ((rgb.mean(1, keepdim=True) - 0.15) / 0.15).clamp(0, 1)
    share = (main_hue * alpha).sum((2, 3), keepdim=True) / alpha.sum((2, 3), keepdim=True).clamp(min=1)
    return torch.where(share > LEAST_COLOURED_SHARE, main_hue, light_greys)


def recolour(icons: Tensor, colour: str) -> Tensor:
    """Premultiplied RGBA in [0, 1], [N, 4, H, W]. Shading and details in other hues are kept."""
    alpha = icons[:, 3:]
    rgb = (icons[:, :3] / alpha.clamp(min=1e-3)).clamp(0, 1)
    mask = _main_colour_mask(rgb, alpha)
    weight = mask * alpha
    lightness = rgb.mean(1, keepdim=True)
    usual = (lightness * weight).sum((2, 3), keepdim=True) / weight.sum((2, 3), keepdim=True).clamp(min=1e-3)
    painted = (torch.tensor(COLOURS[colour]).view(1, 3, 1, 1) + lightness - usual).clamp(0, 1)
    return torch.cat([rgb.lerp(painted, mask) * alpha, alpha], dim=1)
