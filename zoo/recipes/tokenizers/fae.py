"""FAE (Gao et al., arXiv 2512.07829): one attention layer compresses a frozen backbone's features.

One decoder restores the features, and a second paints pixels from them. Attention stays within windows of 32 px,
so that any size can be coded. The backbone cannot see alpha, so a patch's own 64 alpha values join its features.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..layers import Conv
from ..warm_start import graph_weights, load_shared_weights
from .backbone import CHANNELS, Backbone
from .conv import Decoder
from .trainable import TrainableTokenizer, run_fast

PATCH = 8
WINDOW = 4
FEATURES = CHANNELS + PATCH**2
DIMENSIONS = 32
HEADS = 4
HEAD_WIDTH = 32
KL_WEIGHT = 1e-4
FEATURE_NOISE = 0.3
FINE_TUNE_FROM = 0.3
"""Until then the pixel decoder learns from noisy true features, and afterwards from restored ones."""
ALPHA_SCALE = 0.5


def kl_divergence(mean: Tensor, log_variance: Tensor) -> Tensor:
    """From the standard normal, for each channel."""
    return (mean.square() + log_variance.exp() - 1 - log_variance) / 2


class AttentionLayer(nn.Module):
    """Has no position terms and no MLP. A direct path spares local detail the way through attention."""

    def __init__(self) -> None:
        super().__init__()
        self.qkv = nn.Linear(FEATURES, 3 * HEADS * HEAD_WIDTH)
        self.direct = nn.Linear(FEATURES, 2 * DIMENSIONS)
        self.mixed = nn.Linear(HEADS * HEAD_WIDTH, 2 * DIMENSIONS, bias=False)
        self.direct.bias.data[DIMENSIONS:] = -6

    def forward(self, patches: Tensor) -> Tensor:
        """Features [windows, patches, channels] to means and log-variances, side by side."""
        queries, keys, values = self.qkv(patches).unflatten(2, (3 * HEADS, HEAD_WIDTH)).transpose(1, 2).chunk(3, dim=1)
        attended = (queries @ keys.transpose(2, 3) / HEAD_WIDTH**0.5).softmax(-1) @ values
        moments: Tensor = self.direct(patches) + self.mixed(attended.transpose(1, 2).flatten(2))
        return moments


class FeatureEncoder(nn.Module):
    centre: Tensor
    scale: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.backbone = Backbone()
        self.attention = AttentionLayer()
        self.register_buffer("centre", torch.zeros(CHANNELS, 1, 1))
        self.register_buffer("scale", torch.zeros(CHANNELS, 1, 1))

    def features(self, image: Tensor) -> Tensor:
        """The backbone's view of the picture on mid-grey, standardised, and then alpha."""
        alpha = image[:, 3:]
        raw = self.backbone(image[:, :3] + (1 - alpha) / 2)
        if self.training and not self.scale.any():
            self.centre.copy_(raw.mean((0, 2, 3))[:, None, None])
            self.scale.copy_(1 / raw.float().std((0, 2, 3))[:, None, None])
        return torch.cat([(raw - self.centre) * self.scale, ALPHA_SCALE * F.pixel_unshuffle(alpha, PATCH)], dim=1)

    def moments(self, features: Tensor) -> Tensor:
        count, _, height, width = features.shape
        grid = features.permute(0, 2, 3, 1).reshape(-1, WINDOW, width // WINDOW, WINDOW, FEATURES).transpose(1, 2)
        moments: Tensor = self.attention(grid.reshape(-1, WINDOW**2, FEATURES))
        rows = moments.reshape(-1, width // WINDOW, WINDOW, WINDOW, 2 * DIMENSIONS).transpose(1, 2)
        return rows.reshape(count, height, width, 2 * DIMENSIONS).permute(0, 3, 1, 2)

    def forward(self, image: Tensor) -> Tensor:
        return self.moments(self.features(image))[:, :DIMENSIONS]


class FeatureDecoder(nn.Module):
    def __init__(self, hidden: int = 384) -> None:
        super().__init__()
        self.linear = Conv(DIMENSIONS, FEATURES, 1)
        self.deep = nn.Sequential(
            Conv(DIMENSIONS, hidden, 1), nn.SiLU(), Conv(hidden, hidden, 1), nn.SiLU(), Conv(hidden, FEATURES, 1, 0.1)
        )

    def forward(self, latents: Tensor) -> Tensor:
        features: Tensor = self.linear(latents) + self.deep(latents)
        return features


class PixelDecoder(nn.Module):
    def __init__(self, width: int = 24) -> None:
        super().__init__()
        self.lift = nn.Sequential(Conv(FEATURES, 4 * width, 1), nn.PixelShuffle(2))
        self.pixels = Decoder(width)

    def forward(self, features: Tensor) -> Tensor:
        image: Tensor = self.pixels(self.lift(features))
        return image


class FAE(TrainableTokenizer):
    description = "Pictures as 32 numbers for each 8×8 patch, which restore DINOv2's features"
    shapes: ClassVar = {
        "stride": PATCH,
        "alignment": PATCH * WINDOW,
        "halo": 96,
        "dimensions": DIMENSIONS,
        "features": CHANNELS,
    }
    encoder: FeatureEncoder
    decoder: PixelDecoder

    def __init__(self) -> None:
        super().__init__()
        self.encoder = FeatureEncoder()
        self.features = FeatureDecoder()
        self.decoder = PixelDecoder()

    def start_from(self, folder: Path) -> None:
        load_shared_weights(self.decoder.pixels, graph_weights(folder / "decoder.onnx"))

    def forward(self, batches: Sequence[Tensor], progress: float) -> tuple[list[Tensor], dict[str, Tensor]]:
        outputs, errors, divergences = [], [], []
        for batch in batches:
            true = self.encoder.features(batch.contiguous(memory_format=torch.channels_last))
            mean, log_variance = self.encoder.moments(true).chunk(2, dim=1)
            noise = torch.randn_like(mean) * (log_variance / 2).exp() if self.training else 0
            restored = run_fast(self.features, mean + noise)
            errors.append(F.mse_loss(restored, true))
            divergences.append(kl_divergence(mean, log_variance).mean())
            on_true = self.training and progress < FINE_TUNE_FROM
            painted_from = true + FEATURE_NOISE * torch.randn_like(true) if on_true else restored.detach()
            outputs.append(run_fast(self.decoder, painted_from))
        return outputs, {"features": torch.stack(errors).mean(), "kl": KL_WEIGHT * torch.stack(divergences).mean()}
