"""A perceptual distance from the early layers of timm's ResNet-18, pretrained on ImageNet and fetched from the hub."""

import timm
import torch
import torch.nn.functional as F
from torch import Tensor, nn

RESNET = "resnet18.a1_in1k"


def imagenet_normalised(rgb: Tensor) -> Tensor:
    """RGB in [-1, 1] as networks that were pretrained on ImageNet read it."""
    mean = rgb.new_tensor([0.485, 0.456, 0.406])[:, None, None]
    deviation = rgb.new_tensor([0.229, 0.224, 0.225])[:, None, None]
    return ((rgb + 1) / 2 - mean) / deviation


class PerceptualDistance(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.network = timm.create_model(RESNET, pretrained=True, features_only=True, out_indices=(0, 1, 2))
        self.eval().requires_grad_(False)

    def features(self, rgb: Tensor) -> list[Tensor]:
        taps = self.network(imagenet_normalised(rgb).contiguous(memory_format=torch.channels_last))
        return [F.normalize(tap.float(), dim=1) for tap in taps]

    def forward(self, output: Tensor, target: Tensor) -> Tensor:
        """Both are RGB in [-1, 1]."""
        pairs = zip(self.features(output), self.features(target), strict=True)
        return torch.stack([(ours - theirs).square().sum(1).mean() for ours, theirs in pairs]).mean()
