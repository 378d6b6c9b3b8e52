"""What the icon decoder is trained for: right pixels, crisp edges and flat areas."""

import torch
from torch import Tensor

from ..data import over_white

VISIBLE_STEP = 24 / 255


def _on_pages(signed: Tensor) -> Tensor:
    """On a white page, and the alpha: [N, 4, H, W] in about [0, 1]."""
    alpha = signed[:, 3:]
    return torch.cat([(signed[:, :3] - alpha) / 2 + 1, alpha / 4], dim=1)


def pixel_losses(output: Tensor, target: Tensor, haze_weight: float) -> dict[str, Tensor]:
    """Haze is the sum of faint steps where the target has none: blur beside an edge, or a blotch."""
    ours, theirs = _on_pages(output), _on_pages(target)
    error = ours - theirs
    edges, haze = [], []
    for axis in (2, 3):
        steps, wanted = ours.diff(dim=axis), theirs.diff(dim=axis)
        missed = (steps - wanted).abs()
        edges.append(missed.mean())
        haze.append((missed.clamp(max=VISIBLE_STEP / 2) * (wanted.abs() < VISIBLE_STEP / 8)).mean())
    return {
        "pixels": (error.square().mean((1, 2, 3)) + 1e-5).sqrt().mean() + 2 * error.abs().mean(),
        "edges": torch.stack(edges).mean(),
        "haze": haze_weight * torch.stack(haze).mean(),
    }


def sharpness(signed: Tensor) -> float:
    """Of the differences between horizontal neighbours on white, the share that is in steps above 24 levels."""
    steps = (over_white(signed) * 255).round().diff(dim=3).abs().amax(1).flatten(1)
    return float(((steps * (steps > 24)).sum(1) / steps.sum(1).clamp(min=1)).median())
