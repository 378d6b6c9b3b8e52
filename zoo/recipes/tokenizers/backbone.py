"""FAE's frozen backbone: EfficientNet-Lite0, pretrained on ImageNet, read at three depths."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn
from torch.nn.utils import fuse_conv_bn_eval

from ..perceptual import pretrained_network

TAPPED_BLOCKS = (2, 4, 8)
"""The last at strides 4 and 8, and one at 16."""
CHANNELS = 4 * 24 + 40 + 112


def _fused(conv: nn.Conv2d, norm: nn.BatchNorm2d) -> nn.Sequential:
    """A plain convolution, padded as TensorFlow pads a picture whose sides are even."""
    side, stride = conv.kernel_size[0], conv.stride[0]
    plain = nn.Conv2d(
        conv.in_channels, conv.out_channels, side, stride, side // 2 * (stride == 1), groups=conv.groups, bias=False
    )
    plain.weight = conv.weight
    before = (side - stride) // 2
    padding = [nn.ZeroPad2d((before, before + 1) * 2)] if stride > 1 else []
    return nn.Sequential(*padding, fuse_conv_bn_eval(plain.eval(), norm))


class _Block(nn.Module):
    def __init__(self, layers: list[nn.Module], skips: bool) -> None:
        super().__init__()
        self.layers, self.skips = nn.Sequential(*layers), skips

    def forward(self, x: Tensor) -> Tensor:
        output: Tensor = self.layers(x)
        return x + output if self.skips else output


class Backbone(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        network = pretrained_network()
        self.stem = nn.Sequential(_fused(network._conv_stem, network._bn0), nn.ReLU6())
        self.blocks = nn.ModuleList()
        for block in network._blocks[: TAPPED_BLOCKS[-1] + 1]:
            expand = [_fused(block._expand_conv, block._bn0), nn.ReLU6()] if hasattr(block, "_expand_conv") else []
            depthwise, project = block._depthwise_conv, block._project_conv
            layers = [*expand, _fused(depthwise, block._bn1), nn.ReLU6(), _fused(project, block._bn2)]
            skips = depthwise.stride[0] == 1 and block._block_args.input_filters == project.out_channels
            self.blocks.append(_Block(layers, skips))
        self.requires_grad_(False)

    def taps(self, rgb: Tensor) -> list[Tensor]:
        x, taps = self.stem(rgb), []
        for index, block in enumerate(self.blocks):
            x = block(x)
            if index in TAPPED_BLOCKS:
                taps.append(x)
        return taps

    def forward(self, rgb: Tensor) -> Tensor:
        """RGB in [-1, 1] to one feature vector for each 8×8 patch."""
        fine, middle, coarse = self.taps(rgb)
        return torch.cat([F.pixel_unshuffle(fine, 2), middle, F.interpolate(coarse, scale_factor=2.0)], dim=1)
