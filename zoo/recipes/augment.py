"""Random views of training pictures. All take and give premultiplied RGBA in [0, 1], shaped [N, 4, H, W]."""

import random
from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor


def _uniform(low: float, high: float, *shape: int) -> Tensor:
    return torch.empty(shape).uniform_(low, high)


def _chance(probability: float, count: int) -> Tensor:
    return torch.rand(count, 1, 1, 1) < probability


def mirror_some(images: Tensor) -> Tensor:
    return torch.where(_chance(0.4, len(images)), images.flip(3), images)


def jitter_icons(icons: Tensor, side: int) -> Tensor:
    """Shrinks large icons to `side`, each mirrored, turned, zoomed and moved a little."""
    count = len(icons)
    angle = _uniform(-0.4, 0.4, count) * (torch.rand(count) < 0.3)
    zoom = 1 + _uniform(-0.15, 0.2, count)
    shift = _uniform(-0.12, 0.12, 2, count)
    mirror = torch.randint(2, (count,)) * 2 - 1
    cos, sin = angle.cos() * zoom, angle.sin() * zoom
    affine = torch.stack([cos * mirror, -sin, shift[0], sin * mirror, cos, shift[1]], dim=1).view(count, 2, 3)
    grid = F.affine_grid(affine, [count, 4, side * 2, side * 2], align_corners=False)
    return F.avg_pool2d(F.grid_sample(icons, grid, align_corners=False), 2)


def photo_pyramid(photo: Tensor, smallest: int) -> list[Tensor]:
    """A photo's bytes [4, H, W] at several scales, none with a side under `smallest`."""
    least = smallest / min(photo.shape[1:])
    levels = []
    for scale in (1, 0.8, 0.6, 0.45, 0.3):
        size = [round(length * max(scale, least)) for length in photo.shape[1:]]
        resized = F.interpolate(photo[None].float(), size, mode="bicubic", antialias=True)
        levels.append(resized[0].round().clamp(0, 255).byte())
    return levels


def crop_photos(photos: Sequence[Tensor], count: int, side: int) -> Tensor:
    crops = []
    for photo in random.choices(photos, k=count):
        top, left = (random.randint(0, length - side) for length in photo.shape[1:])
        crop = photo[:, top : top + side, left : left + side]
        crop = crop.flip([axis for axis in (1, 2) if random.random() < 0.5])
        crops.append(crop.transpose(1, 2) if random.random() < 0.3 else crop)
    return torch.stack(crops) / 255


def vary_colours(images: Tensor, probability: float) -> Tensor:
    """Shuffles the colour channels of some pictures and changes their brightness and contrast."""
    count = len(images)
    colour, alpha = images[:, :3], images[:, 3:]
    order = torch.rand(count, 3).argsort()[:, :, None, None].expand_as(colour)
    varied = torch.where(_chance(0.6, count), colour.gather(1, order), colour)
    varied = varied * _uniform(0.8, 1.3, count, 1, 1, 1) + alpha * _uniform(-0.1, 0.08, count, 1, 1, 1)
    varied = torch.minimum(varied.clamp(min=0), alpha)
    return torch.cat([torch.where(_chance(probability, count), varied, colour), alpha], dim=1)


def flat_fields(count: int, side: int, gradients: float = 0.6) -> Tensor:
    """Plain colours and gentle gradients, some grey and some translucent: where a cast or a grid would show."""
    corners = _uniform(-0.12, 1.12, count, 3, 1, 1) + torch.randn(count, 3, 2, 2) * 0.12 * _chance(gradients, count)
    corners = torch.where(_chance(0.15, count), corners[:, :1], corners)
    # Most real colours are dull, and there a cast is easiest to see.
    corners = torch.where(_chance(0.35, count), corners.lerp(corners[:, :1], 0.75), corners)
    colour = F.interpolate(corners, (side, side), mode="bilinear", align_corners=True).clamp(0, 1)
    alpha = torch.where(_chance(0.12, count), _uniform(-0.1, 1, count, 1, 1, 1).clamp(min=0), 1.0)
    return torch.cat([colour, torch.ones_like(colour[:, :1])], dim=1) * alpha


def add_backgrounds(icons: Tensor, probability: float) -> Tensor:
    """Lays some icons on a plain field, as in a screenshot or a logo."""
    fields = flat_fields(len(icons), icons.shape[-1]) * _chance(probability, len(icons))
    return icons + fields * (1 - icons[:, 3:])
