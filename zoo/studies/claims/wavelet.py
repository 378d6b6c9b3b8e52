"""The wavelet tokenizer's claim: a narrower classifier on its tokens beats one on patches."""

import time
from typing import NamedTuple

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ...recipes.fit_wavelet import wavelet_levels
from ...recipes.generators.transformer import Transformer
from ...recipes.training import Schedule, load_average, train
from ..fashion import CLASSES, Pictures, Split
from ..findings import Side, Sides
from ..measures import Estimate
from ..workbench import Workbench

LEVELS = 3
TOKENS = 16
LEVEL_CHANNELS = (12, 36, 48)
NARROW, WIDE = 64, 128
SPARSITIES = (0, 0.8)
STEPS = 800
BATCH = 96


class Design(NamedTuple):
    width: int
    sparsity: float | None = None
    """None reads patches."""


def haar_matrix() -> Tensor:
    """[64, 96]: a Haar token is a linear map of its own 8×8 block."""
    blocks = torch.eye(4**LEVELS).view(-1, 1, 2**LEVELS, 2**LEVELS).expand(-1, 3, -1, -1)
    return torch.stack([torch.cat(wavelet_levels(block, "haar", LEVELS), dim=2).flatten() for block in blocks]).float()


class Classifier(nn.Module):
    def __init__(self, design: Design) -> None:
        super().__init__()
        self.sparsity, self.haar = design.sparsity, haar_matrix()
        widths = (design.width // 4, design.width // 2, design.width // 4)
        sizes = [(4**LEVELS, design.width)] if design.sparsity is None else zip(LEVEL_CHANNELS, widths, strict=True)
        self.projections = nn.ModuleList(nn.Linear(*size) for size in sizes)
        self.positions = nn.Embedding(TOKENS, design.width)
        self.positions.weight.data *= 0.1
        # As in the paper, only the residual width differs.
        self.transformer = Transformer(design.width, 2 * WIDE, layers=3)
        self.output = nn.Linear(design.width, len(CLASSES))

    def _parts(self, grey: Tensor) -> list[Tensor]:
        patches = F.pixel_unshuffle(grey[:, None] / 255, 2**LEVELS).flatten(2).mT
        if self.sparsity is None:
            return [2 * patches - 1]
        coefficients = patches @ self.haar
        threshold = coefficients.abs().flatten(1).quantile(self.sparsity, dim=1)[:, None, None]
        return list(torch.split(2 * coefficients * (coefficients.abs() >= threshold), list(LEVEL_CHANNELS), dim=2))

    def forward(self, grey: Tensor) -> Tensor:
        tokens = torch.cat([layer(part) for layer, part in zip(self.projections, self._parts(grey), strict=True)], 2)
        logits: Tensor = self.output(self.transformer(tokens + self.positions.weight).mean(1))
        return logits


def _trained(bench: Workbench, design: Design) -> Classifier:
    schedule = Schedule(
        bench.folder / "runs" / f"classifier-{design.width}-{design.sparsity}", bench.steps(STEPS), 3e-3
    )
    schedule.seed_step(0)
    model = Classifier(design)

    def losses(step: int) -> dict[str, Tensor]:
        batch = bench.data.training[torch.randint(len(bench.data.training), (BATCH,))]
        return {"loss": F.cross_entropy(model(batch.grey), batch.labels)}

    train(model, schedule, losses, lambda _: {})
    return load_average(model, schedule.run)


@torch.no_grad()
def _hits(model: Classifier, pictures: Pictures) -> Tensor:
    return 100 * (torch.cat([model(part).argmax(1) for part in pictures.grey.split(250)]) == pictures.labels)


def _accuracy(bench: Workbench, model: Classifier, split: Split) -> Estimate:
    halves = bench.data.reference(split), bench.data.other_half(split)
    return Estimate.mean(torch.cat([_hits(model, half[: bench.count(len(half))]) for half in halves]))


def _milliseconds(bench: Workbench, model: Classifier) -> Estimate:
    """For a thousand pictures, with the transform."""
    times = []
    for _ in range(8):
        start = time.process_time()
        _hits(model, bench.data.training[: bench.count(1000)])
        times.append(1000 * (time.process_time() - start))
    return Estimate.mean(torch.tensor(times[1:]))


def wavelet(bench: Workbench) -> Sides:
    def side(design: Design) -> Side:
        model = _trained(bench, design)
        return Side(
            lambda split: {"accuracy": _accuracy(bench, model, split), "milliseconds": _milliseconds(bench, model)},
            {} if design.sparsity is None else {"sparsity": design.sparsity},
        )

    designs = [Design(NARROW, sparsity) for sparsity in SPARSITIES]
    best = max(designs, key=lambda design: _accuracy(bench, _trained(bench, design), "validation").value)
    return {"wavelets": side(best), "patches": side(Design(NARROW)), "wide": side(Design(WIDE))}
