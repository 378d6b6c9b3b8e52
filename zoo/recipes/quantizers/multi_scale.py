"""VAR's quantizer (Tian et al., arXiv 2404.02905): maps of growing side, each coding what the coarser ones left."""

from typing import Any, Self

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from .codebook import Codebook, Learner
from .quantizer import WINDOW, Quantizer, to_numbers

SIDES = (1, 2, 3, 4, 6, WINDOW)
FILTER_OF_SCALE = (0, 0, 1, 2, 3, 3)


def shrink(grid: Tensor, side: int) -> Tensor:
    """Area means of [N, h, w, d]."""
    return F.adaptive_avg_pool2d(grid.permute(0, 3, 1, 2), side).permute(0, 2, 3, 1)


def _vectors(maps: Tensor, side: int) -> Tensor:
    return shrink(maps.permute(0, 2, 3, 1), side).flatten(0, 2)


class MultiScale(Quantizer):
    def __init__(self, size: int, dimensions: int, learner: Learner) -> None:
        super().__init__()
        self.codebook = Codebook(size, dimensions, learner)
        identity = nn.init.dirac_(torch.empty(dimensions, dimensions, 3, 3))
        self.kernels = nn.Parameter(identity.repeat(max(FILTER_OF_SCALE) + 1, 1, 1, 1, 1))
        self.biases = nn.Parameter(torch.zeros(len(self.kernels), dimensions))

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> Self:
        codes = torch.tensor(content["tables"][0])
        quantizer = cls(len(codes), codes.shape[1], "ema")
        quantizer.codebook.codes.data = codes
        quantizer.kernels.data = torch.tensor([each["kernel"] for each in content["filters"]])
        quantizer.biases.data = torch.tensor([each["bias"] for each in content["filters"]])
        return quantizer

    def contribution(self, codes: Tensor, scale: int) -> Tensor:
        """What a map of codes [N, side, side, d] adds to the latents [N, d, 8, 8]."""
        enlarged: Tensor = F.interpolate(codes.permute(0, 3, 1, 2), WINDOW, mode="bicubic")
        which = FILTER_OF_SCALE[scale]
        return (enlarged + F.conv2d(enlarged, self.kernels[which], self.biases[which], padding=1)) / 2

    def forward(self, windows: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        latents = windows.permute(0, 3, 1, 2)
        if self.training:
            self.codebook.start_on(_vectors(latents, WINDOW) * torch.rand_like(windows[..., :1]).flatten(0, 2))
        rebuilt = torch.zeros_like(latents)
        targets, ids, errors = [], [], []
        for scale, side in enumerate(SIDES):
            targets.append(_vectors(latents - rebuilt.detach(), side))
            codes, chosen = self.codebook(targets[-1])
            rebuilt = rebuilt + self.contribution(codes.view(len(windows), side, side, -1), scale)
            ids.append(chosen)
            errors.append(F.mse_loss(rebuilt, latents))
        loss = torch.stack(errors).mean()
        if self.training:
            loss = loss + self.codebook.learn(torch.cat(targets), torch.cat(ids))
        digits = torch.cat([chosen.view(len(windows), -1, 1) for chosen in ids], dim=1)
        return rebuilt.permute(0, 2, 3, 1), digits, loss

    def to_json(self) -> dict[str, object]:
        filters = [
            {"kernel": to_numbers(kernel), "bias": to_numbers(bias)}
            for kernel, bias in zip(self.kernels, self.biases, strict=True)
        ]
        return {
            "tables": [to_numbers(self.codebook.codes)],
            "sides": SIDES,
            "filters": filters,
            "filterOfScale": FILTER_OF_SCALE,
        }
