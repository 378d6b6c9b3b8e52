"""A small picture and text model, trained by contrast, whose features measure generators."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from .data import over_white
from .examples import SIDE
from .layers import Conv, Residual

FEATURES = 64
SHARPNESS = 16


def unit(vectors: Tensor) -> Tensor:
    return vectors / vectors.square().sum(-1, keepdim=True).add(1e-12).sqrt()


def spreads_of(stages: Sequence[Tensor]) -> Tensor:
    """The mean and the spread of every map, which tell how a picture is drawn."""
    means = [maps.mean((2, 3), keepdim=True) for maps in stages]
    spreads = [(maps - mean).abs().mean((2, 3), keepdim=True) for maps, mean in zip(stages, means, strict=True)]
    return torch.cat([*means, *spreads], dim=1).flatten(1)


def main_components(raw: Tensor, count: int) -> nn.Linear:
    """Of the standardised columns. Where there are fewer than `count`, the rest are zero."""
    mean, deviation = raw.mean(0), raw.std(0).clamp(min=1e-4)
    components = torch.linalg.eigh(((raw - mean) / deviation).T.cov())[1][:, -count:].T / deviation
    components = F.pad(components, (0, 0, 0, count - len(components)))
    layer = nn.Linear(len(mean), count)
    layer.weight.data, layer.bias.data = components.contiguous(), -components @ mean
    return layer


class Judge(nn.Module):
    def __init__(self, words: int) -> None:
        super().__init__()
        layers: list[nn.Module] = [nn.PixelUnshuffle(2), Conv(16, 32, 3), nn.SiLU()]
        for inputs, width in ((32, 64), (64, 128)):
            layers += [nn.PixelUnshuffle(2), Conv(4 * inputs, width, 1), Residual(width), Residual(width), nn.SiLU()]
        self.convs = nn.Sequential(*layers, nn.PixelUnshuffle(2), Conv(512, 192, 1), nn.SiLU())
        self.output = nn.Linear(192 * (SIDE // 16) ** 2, FEATURES)
        self.words = nn.Embedding(words, FEATURES, padding_idx=0)
        self.words.weight.data *= 0.05

    def _stages(self, image: Tensor) -> list[Tensor]:
        """The maps of each resolution for signed RGBA [N, 4, 32, 32], as it looks on white."""
        x = F.pad(over_white(image) * 3 - 2, (0, 0, 0, 0, 0, 1)).contiguous(memory_format=torch.channels_last)
        stages = []
        for layer in self.convs:
            x = layer(x)
            if isinstance(layer, nn.SiLU):
                stages.append(x)
        return stages

    def see(self, image: Tensor) -> tuple[Tensor, Tensor]:
        """Unit features of what pictures show, and the means and spreads of the earlier maps, which tell how."""
        *earlier, last = self._stages(image)
        return unit(self.output(last.flatten(1)).float()), spreads_of(earlier)

    def read(self, words: Tensor) -> Tensor:
        return unit(self.words(words).sum(1))


class FittedJudge(nn.Module):
    """Adds `look`: the main components of the standardised means and spreads.

    Training spreads the subjects evenly over their sphere, good pictures or bad, so a distance needs these.
    """

    def __init__(self, judge: Judge, images: Tensor) -> None:
        super().__init__()
        self.judge = judge
        self.look = main_components(torch.cat([judge.see(part)[1] for part in images.split(256)]), FEATURES)

    def forward(self, image: Tensor) -> list[Tensor]:
        subject, raw = self.judge.see(image)
        return [subject, unit(self.look(raw))]


def contrastive_loss(pictures: Tensor, texts: Tensor) -> Tensor:
    """Equal captions in one batch share their target."""
    logits = SHARPNESS * pictures @ texts.T
    same = (texts @ texts.T > 0.9999).float().detach()
    targets = same / same.sum(1, keepdim=True)
    return (F.cross_entropy(logits, targets) + F.cross_entropy(logits.T, targets)) / 2
