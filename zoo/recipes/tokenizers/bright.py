"""BRIGHT (Yang et al., arXiv 2305.18601): continuous keys into groups of multi-resolution hash tables.

The paper's positions span one fixed picture. Here they repeat every 32 px, so that any size can be coded.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..warm_start import graph_weights, load_shared_weights
from .conv import STRIDE, Decoder, Encoder
from .hash_tables import Level, level_scales
from .trainable import TrainableTokenizer, run_fast

GROUPS = 6
WINDOW = 8
"""Keys along one period."""
CELLS = 16
SCALES = level_scales(8, 4, 16)
MOST_ROWS = 2**12
VALUES = 4
HIDDEN = 16
OUTPUTS = 2
FEATURES = GROUPS * OUTPUTS * (CELLS // WINDOW) ** 2


class KeyEncoder(Encoder):
    def forward(self, image: Tensor) -> Tensor:
        return super().forward(image).float().sigmoid()


class Tables(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.levels = nn.ModuleList(Level(scale, MOST_ROWS, GROUPS, VALUES, CELLS) for scale in SCALES)
        inputs = len(SCALES) * VALUES
        self.hidden = nn.Parameter(torch.randn(GROUPS, inputs, HIDDEN) / inputs**0.5)
        self.hidden_bias = nn.Parameter(torch.zeros(GROUPS, 1, HIDDEN))
        self.output = nn.Parameter(torch.randn(GROUPS, HIDDEN, OUTPUTS) * 0.1 / HIDDEN**0.5)
        # A ramp in the coarsest table nearly undoes the sigmoid, so the default decoder's weights work at once.
        coarsest = self.levels[0]
        assert isinstance(coarsest, Level)
        nodes = len(coarsest.rows)
        coarsest.table.data += 1.7 * (torch.arange(len(coarsest.table)) % nodes - (nodes - 1) / 2)[:, None]

    def forward(self, keys: Tensor) -> Tensor:
        """Keys [N, groups, h, w] to features [N, channels, h, w], which hold a key's 2×2 cells side by side."""
        count, _, height, width = keys.shape
        down, across = height // WINDOW, width // WINDOW
        windows = keys.clamp(0, 1).reshape(count, GROUPS, down, WINDOW, across, WINDOW).permute(3, 5, 1, 0, 2, 4)
        joined = torch.cat([level(windows.flatten(3)) for level in self.levels], dim=-1).flatten(3, 4)
        features = joined[..., :OUTPUTS] + F.silu(joined @ self.hidden + self.hidden_bias) @ self.output
        by_window = features.reshape(WINDOW, WINDOW, GROUPS, count, down, across, FEATURES // GROUPS)
        return by_window.permute(3, 6, 2, 4, 0, 5, 1).reshape(count, FEATURES, height, width)


class KeyDecoder(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.tables = Tables()
        self.pixels = Decoder(FEATURES)

    def forward(self, keys: Tensor) -> Tensor:
        image: Tensor = self.pixels(self.tables(keys))
        return image


class Bright(TrainableTokenizer):
    description = "Pictures as six keys in [0, 1] for each 4×4 block"
    shapes: ClassVar = {"stride": STRIDE, "alignment": WINDOW * STRIDE, "halo": 64, "dimensions": GROUPS}
    decoder: KeyDecoder

    def __init__(self, key_noise: float = 1 / (4 * SCALES[-1])) -> None:
        super().__init__()
        self.key_noise = key_noise
        self.encoder = KeyEncoder(GROUPS)
        self.decoder = KeyDecoder()

    def start_from(self, folder: Path) -> None:
        load_shared_weights(self.encoder, graph_weights(folder / "encoder.onnx"))
        load_shared_weights(self.decoder.pixels, graph_weights(folder / "decoder.onnx"))

    def quantized(self, latents: Tensor) -> Tensor:
        return (latents * 255).round() / 255

    def forward(self, batches: Sequence[Tensor], progress: float) -> tuple[list[Tensor], dict[str, Tensor]]:
        outputs = []
        for batch in batches:
            keys = run_fast(self.encoder, batch)
            if self.training:
                keys = keys + self.key_noise * torch.randn_like(keys)
            outputs.append(run_fast(self.decoder.pixels, self.decoder.tables(keys)))
        return outputs, {}
