"""Features from networks that others trained, fetched from the hub."""

from collections.abc import Callable
from functools import cache
from typing import Literal

import timm
import torch
import torch.nn.functional as F
from torch import Tensor
from transformers import Dinov2Model

from ..recipes.perceptual import RESNET, imagenet_normalised
from ..recipes.tokenizers.backbone import DINOV2
from .fashion import MARGIN, to_signed_rgba

JudgeName = Literal["dinov2", "resnet"]
INPUT_SIDE = 56
"""Twice the data's side. DINOv2's own 224 px would cost 16 times as much."""


@cache
def _network(judge: JudgeName) -> Callable[[Tensor], Tensor]:
    if judge == "resnet":
        return timm.create_model(RESNET, pretrained=True, num_classes=0).eval()
    dinov2 = Dinov2Model.from_pretrained(DINOV2)
    return lambda pixels: dinov2(pixels).pooler_output


@torch.no_grad()
def features_of(grey: Tensor, judge: JudgeName = "dinov2") -> Tensor:
    """[N, d] for bytes [N, 32, 32]."""
    parts = []
    for part in grey.split(64):
        rgb = to_signed_rgba(part[:, MARGIN:-MARGIN, MARGIN:-MARGIN])[:, :3]
        parts.append(_network(judge)(imagenet_normalised(F.interpolate(rgb, INPUT_SIDE, mode="bicubic"))))
    return torch.cat(parts)


def fit_probe(features: Tensor, labels: Tensor) -> Callable[[Tensor], Tensor]:
    """A linear classifier, by ridge regression."""

    def with_constant(rows: Tensor) -> Tensor:
        return F.pad(rows.double(), (0, 1), value=1)

    inputs = with_constant(features)
    gram = inputs.T @ inputs + 10 * torch.eye(inputs.shape[1])
    weights = torch.linalg.solve(gram, inputs.T @ F.one_hot(labels).double())
    return lambda others: (with_constant(others) @ weights).argmax(1)
