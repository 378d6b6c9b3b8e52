"""FAE's frozen backbone: DINOv2-small, fetched from the hub. It reads each window of 32 px alone, as 4×4 patches."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn
from transformers import Dinov2Model

from ..perceptual import imagenet_normalised

DINOV2 = "facebook/dinov2-small"
CHANNELS = 384
WINDOW_SIDE = 32
PATCHES_A_SIDE = 4
INPUT_SIDE = 14 * PATCHES_A_SIDE
TAPPED_LAYERS = (3, 6, 9, 12)
"""The paper reads the last layer alone, and has a decoder of 305M parameters to recover pixels from it."""


class Backbone(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        network = Dinov2Model.from_pretrained(DINOV2, attn_implementation="eager")
        embeddings = network.embeddings
        self.patches, self.layers = embeddings.patch_embeddings.projection, network.encoder.layer
        tokens = torch.zeros(1, 1 + PATCHES_A_SIDE**2, CHANNELS)
        positions = embeddings.interpolate_pos_encoding(tokens, INPUT_SIDE, INPUT_SIDE).detach().clone()
        positions[:, :1] += embeddings.cls_token.detach()
        self.positions = nn.Parameter(positions[0])
        self.requires_grad_(False)

    def taps(self, windows: Tensor) -> list[Tensor]:
        """The patch tokens [N, 16, channels] at each tapped layer, for RGB windows in [-1, 1]."""
        enlarged = F.interpolate(imagenet_normalised(windows), (INPUT_SIDE, INPUT_SIDE), mode="bilinear")
        x = F.pad(self.patches(enlarged).flatten(2).transpose(1, 2), (0, 0, 1, 0)) + self.positions
        taps = []
        for depth, layer in enumerate(self.layers, start=1):
            x = layer(x)
            if depth in TAPPED_LAYERS:
                taps.append(x[:, 1:])
        return taps

    def forward(self, rgb: Tensor) -> Tensor:
        """RGB in [-1, 1] to one feature vector for each 8×8 patch."""
        down, across = rgb.shape[2] // WINDOW_SIDE, rgb.shape[3] // WINDOW_SIDE
        windows = rgb.reshape(-1, 3, down, WINDOW_SIDE, across, WINDOW_SIDE).permute(0, 2, 4, 1, 3, 5).flatten(0, 2)
        features = torch.stack([F.layer_norm(tap, [CHANNELS]) for tap in self.taps(windows)]).mean(0)
        grid = features.reshape(-1, down, across, PATCHES_A_SIDE, PATCHES_A_SIDE, CHANNELS).permute(0, 5, 1, 3, 2, 4)
        return grid.reshape(-1, CHANNELS, down * PATCHES_A_SIDE, across * PATCHES_A_SIDE)
