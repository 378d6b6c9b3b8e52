"""LSRS's scorer (arXiv 2512.03796): how much VAR's running latents look like those of a real picture."""

import random
from typing import Any

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..examples import Examples
from ..export.graph import Graph, batched, fixed
from ..generators.patches import PATCH, TOKENS_PER_PATCH, to_patches
from ..generators.transformer import Transformer
from ..generators.var import VAR
from ..quantizers.multi_scale import SIDES
from ..quantizers.quantizer import WINDOW
from .helper import Helper, Store

SCORER_WIDTH = 96
DEFAULTS = {"candidates": 8}


def pairwise_loss(real: Tensor, generated: Tensor) -> Tensor:
    return F.softplus(generated - real).mean()


class Scorer(Helper[VAR]):
    description = "Scores candidate maps of tokens"

    def __init__(self, base: VAR, defaults: dict[str, Any]) -> None:
        super().__init__(base, defaults)
        self.lift = nn.Linear(TOKENS_PER_PATCH * base.alphabet.dimensions, SCORER_WIDTH)
        self.steer = nn.Linear(base.width, SCORER_WIDTH)
        self.positions = nn.Embedding((WINDOW // PATCH) ** 2, SCORER_WIDTH)
        self.scales = nn.Embedding(len(SIDES), SCORER_WIDTH)
        for table in (self.positions, self.scales):
            table.weight.data *= 0.3
        self.transformer = Transformer(SCORER_WIDTH, SCORER_WIDTH, layers=2, heads=2)
        self.output = nn.Linear(SCORER_WIDTH, 1, bias=False)

    def forward(self, latents: Tensor, scale: Tensor, condition: Tensor) -> Tensor:
        """Scores [N] for latents [N, 8, 8, d] after the scale of index [1] or [N]."""
        x = self.lift(to_patches(latents).flatten(2).flatten(0, 1)).view(-1, *self.positions.weight.shape)
        x = x + self.positions.weight + (self.steer(condition) + self.scales(scale))[:, None]
        scores: Tensor = self.output(self.transformer(x).mean(1))[:, 0]
        return scores

    def collect(self, examples: Examples, count: int) -> Store:
        coded, words = (part.to(self.lift.weight.device) for part in examples.draw(count))
        real = [torch.stack([after for *_, after in self.base.pyramid(part)], dim=1) for part in coded.split(256)]
        traces = (
            self.base.trace(part, self.defaults["scale"], self.defaults["temperature"]) for part in words.split(64)
        )
        generated = [torch.stack([latents for _, latents in trace], dim=1) for trace in traces]
        return {"condition": self.base.prompt(words), "real": torch.cat(real), "generated": torch.cat(generated)}

    def _scores(self, batch: Store, scales: Tensor) -> list[Tensor]:
        rows = torch.arange(len(scales))
        return [self(batch[kind][rows, scales], scales, batch["condition"]) for kind in ("real", "generated")]

    def losses(self, batch: Store) -> dict[str, Tensor]:
        scales = torch.tensor(random.choices(range(len(SIDES)), k=len(batch["real"])), device=batch["real"].device)
        return {"loss": pairwise_loss(*self._scores(batch, scales))}

    def figures(self, held_out: Store) -> dict[str, float]:
        rows = torch.ones_like(held_out["condition"][:, 0]).long()
        pairs = (self._scores(held_out, rows * scale) for scale in range(len(SIDES)))
        return {f"accuracy {k + 1}": float((real > made).float().mean()) for k, (real, made) in enumerate(pairs)}

    def graphs(self) -> dict[str, Graph]:
        latents = batched(WINDOW, WINDOW, self.base.alphabet.dimensions)
        inputs = {
            "latents": latents,
            "scale": fixed(torch.tensor([2], dtype=torch.int32)),
            "condition": batched(self.base.width),
        }
        return {"scorer": Graph(lambda model, *given: [model(*given)], inputs, ["scores"])}

    def fields(self) -> dict[str, object]:
        return {"defaults": DEFAULTS}
