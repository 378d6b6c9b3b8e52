"""A rectified flow over a whole grid of continuous latents, as FAE (Gao et al., arXiv 2512.07829) trains one."""

import math

import torch
from torch import Tensor, nn

from ..export.graph import Graph, batched, fixed
from ..quantizers.quantizer import to_numbers
from ..training import mixed_precision
from .backbone import Backbone
from .denoising import TIME_FEATURES, Head, draw_times, euler, linear_guess, time_features, velocity_loss
from .generator import Generator
from .patches import from_patches, to_patches
from .transformer import WIDTH

POSITIONS_A_SIDE = 4
TIME_SHIFT = 0.4
"""Multiplies the odds of the training times, which puts more of them where the layout is decided."""


class Flow(Generator):
    mean: Tensor
    deviation: Tensor

    def __init__(self, words: int, dimensions: int, side: int, width: int = WIDTH) -> None:
        super().__init__(words, width)
        self.side, self.patch = side, side // POSITIONS_A_SIDE
        self.noise_shape = (side, side, dimensions)
        self.backbone = Backbone(POSITIONS_A_SIDE**2, self.patch**2 * dimensions, width)
        self.clock = nn.Linear(TIME_FEATURES, width, bias=False)
        nn.init.zeros_(self.clock.weight)
        self.head = Head(self.patch**2 * dimensions, width)
        self.register_buffer("mean", torch.zeros(dimensions))
        self.register_buffer("deviation", torch.ones(dimensions))

    def prepare(self, coded: Tensor) -> None:
        self.mean.copy_(coded.mean((0, 1, 2)))
        self.deviation.copy_(coded.std((0, 1, 2)).clamp(min=1e-3))

    def forward(self, noisy: Tensor, time: Tensor, condition: Tensor) -> Tensor:
        """Estimates standardised latents [B, side, side, d] from noisy ones at times [B, 1] or [1, 1]."""
        patches = to_patches(noisy, self.patch)
        guess = linear_guess(patches.flatten(2), time[..., None])
        context = self.backbone.transformer(self.backbone.embed(condition + self.clock(time_features(time)), guess))
        times = time.repeat_interleave(POSITIONS_A_SIDE**2, 0) if len(time) > 1 else time
        estimate = self.head(patches.flatten(0, 1), times, context.flatten(0, 1)).float().view_as(patches)
        # Near the data the input is most of the answer, and need not pass through the network.
        return from_patches(estimate + (patches - estimate) * time[..., None, None] ** 4, self.side, self.patch)

    def losses(self, coded: Tensor, words: Tensor, progress: float = 1.0) -> dict[str, Tensor]:
        clean = (coded - self.mean) / self.deviation
        time = draw_times(clean[:, :1, 0, 0], centre=math.log(TIME_SHIFT))
        noisy = torch.lerp(torch.randn_like(clean), clean, time[..., None, None])
        with mixed_precision():
            estimate = self(noisy, time, self.prompt(words))
        return {"loss": velocity_loss(estimate, clean, time[..., None, None])}

    @torch.no_grad()
    def sample(self, words: Tensor, steps: int = 16, scale: float = 2.0, noise: Tensor | None = None) -> Tensor:
        if noise is None:
            noise = torch.randn(len(words), *self.noise_shape, device=words.device)
        condition = self.prompt.with_null(words)
        return euler(lambda noisy, time: self(noisy, time, condition), noise, steps, scale) * self.deviation + self.mean

    def graphs(self) -> dict[str, Graph]:
        inputs = {
            "noisy": batched(*self.noise_shape),
            "time": fixed(torch.tensor([[0.4]])),
            "condition": batched(self.width),
        }
        return {"denoiser": Graph(lambda model, *given: [model(*given)], inputs, ["estimate"])}

    def shapes(self) -> dict[str, object]:
        return {"mean": to_numbers(self.mean, 6), "deviation": to_numbers(self.deviation, 6)}
