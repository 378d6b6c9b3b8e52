"""Repaints an icon's main colour, which teaches a generator colour words apart from the things they describe."""

import math

import torch
import torch.nn.functional as F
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
HUE_BINS = 18
LEAST_PAINTED_SHARE = 0.5
"""Parts of an icon are added to the mask, largest first, until it covers this much."""
MOST_PARTS = 3
LIGHT_PREFERENCE, DARK_PREFERENCE = 0.7, 0.5
"""Greys are often eyes and outlines, so they must be larger than a coloured part to be painted before it."""


def _straight(icons: Tensor) -> Tensor:
    return (icons[:, :3] / icons[:, 3:].clamp(min=1e-3)).clamp(0, 1)


def _parts(rgb: Tensor) -> tuple[Tensor, Tensor]:
    """Soft masks [N, parts, H, W] for each hue, light greys and dark greys, and how well each pixel suits them."""
    red, green, blue = rgb.split(1, dim=1)
    across, up = 2 * red - green - blue, math.sqrt(3) * (green - blue)
    angles = torch.linspace(0, 2 * math.pi, HUE_BINS + 1, device=rgb.device)[:-1].view(1, -1, 1, 1)
    # A floor, as the ONNX optimizer drops the addition of so small a number.
    length = (across.square() + up.square()).clamp(min=1e-8).sqrt()
    nearness = (across * angles.cos() + up * angles.sin()) / length
    coloured = ((rgb.amax(1, keepdim=True) - rgb.amin(1, keepdim=True) - 0.1) / 0.12).clamp(0, 1)
    # Full weight within 25° of a bin's hue, none beyond 40°.
    hues = ((nearness - 0.766) / 0.14).clamp(0, 1) * coloured
    light = ((rgb.mean(1, keepdim=True) - 0.3) / 0.1).clamp(0, 1)
    greys = torch.cat([light, 1 - light], dim=1) * (1 - coloured)
    preference = rgb.new_tensor([LIGHT_PREFERENCE, DARK_PREFERENCE]).view(1, 2, 1, 1).expand_as(greys)
    return torch.cat([hues, greys], dim=1), torch.cat([nearness.square().square(), preference], dim=1)


def paint_mask(icons: Tensor) -> Tensor:
    """The main parts [N, 1, H, W] of premultiplied RGBA icons in [0, 1]."""
    alpha = icons[:, 3:]
    parts, preference = _parts(_straight(icons))
    worth = parts * preference
    mask = torch.zeros_like(alpha)
    for _ in range(MOST_PARTS):
        gains = worth.flatten(2) @ ((1 - mask) * alpha).flatten(1)[..., None]
        best = F.one_hot(gains.argmax(1), parts.shape[1]).to(parts.dtype)
        wanting = (mask * alpha).sum((2, 3), keepdim=True) < LEAST_PAINTED_SHARE * alpha.sum((2, 3), keepdim=True)
        mask = (mask + wanting * (best @ parts.flatten(2)).view_as(mask)).clamp(max=1)
    return mask


def paint(icons: Tensor, mask: Tensor, colours: Tensor) -> Tensor:
    """Gives the masked parts the colours [N, 3] or [3], and keeps their shading."""
    rgb, alpha = _straight(icons), icons[:, 3:]
    weight = mask * alpha
    lightness = rgb.mean(1, keepdim=True)
    usual = (lightness * weight).sum((2, 3), keepdim=True) / weight.sum((2, 3), keepdim=True).clamp(min=1e-3)
    painted = (colours.view(-1, 3, 1, 1) + lightness - usual).clamp(0, 1)
    return torch.cat([rgb.lerp(painted, mask) * alpha, alpha], dim=1)


def recolour(icons: Tensor, colour: str) -> Tensor:
    """Premultiplied RGBA in [0, 1], [N, 4, H, W]. Shading and details in other hues are kept."""
    return paint(icons, paint_mask(icons), torch.tensor(COLOURS[colour]))
