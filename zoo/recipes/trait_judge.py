"""A small classifier of every trait of aligned pictures, whose features measure generators."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from .data import DataError, Picture
from .judge import main_components, spreads_of, unit
from .layers import Conv, Residual

SIDE = 128
WIDTHS = (32, 48, 96)
PLACE_WIDTH, HIDDEN = 32, 160


class Classes:
    """Each `trait:value` of some pictures, and after those `trait:` for a picture that does not show the trait."""

    def __init__(self, words: Sequence[str]) -> None:
        if not words:
            raise DataError('No picture has "traits" in metadata.jsonl; for captions alone, use train_judge')
        if odd := [word for word in words if not all(word.partition(":"))]:
            raise DataError(f"The trait {odd[0]!r} is not of the form trait:value")
        self.words = sorted(set(words))
        self.traits = sorted({word.partition(":")[0] for word in words})
        self.names = [*self.words, *(f"{trait}:" for trait in self.traits)]
        members = [[name.startswith(f"{trait}:") for name in self.names] for trait in self.traits]
        self.barriers = torch.where(torch.tensor(members), 0.0, -1e4)
        """[traits, classes]: added to logits, it leaves those of one trait."""

    def of(self, pictures: Sequence[Picture]) -> Tensor:
        """[N, traits]. A value that no training picture has counts as not shown."""
        index = {name: at for at, name in enumerate(self.names)}
        rows = [{word.partition(":")[0]: word for word in each.traits if word in index} for each in pictures]
        return torch.tensor([[index[row.get(trait, f"{trait}:")] for trait in self.traits] for row in rows])


class TraitJudge(nn.Module):
    """Its head weighs each place on its own, since a trait always shows in the same part of a picture."""

    barriers: Tensor

    def __init__(self, classes: Classes) -> None:
        super().__init__()
        fine, middle, coarse = WIDTHS
        self.stages = nn.ModuleList(
            [
                nn.Sequential(nn.PixelUnshuffle(4), Conv(64, fine, 1), nn.SiLU()),
                nn.Sequential(nn.PixelUnshuffle(2), Conv(4 * fine, middle, 1), Residual(middle), nn.SiLU()),
                nn.Sequential(nn.PixelUnshuffle(2), Conv(4 * middle, coarse, 1), Residual(coarse), nn.SiLU()),
            ]
        )
        self.places = Conv(coarse, PLACE_WIDTH, 1)
        self.hidden = nn.Linear(PLACE_WIDTH * (SIDE // 16) ** 2 + coarse, HIDDEN)
        self.output = nn.Linear(HIDDEN, len(classes.names))
        self.register_buffer("barriers", classes.barriers, persistent=False)

    def forward(self, image: Tensor) -> tuple[Tensor, list[Tensor]]:
        """Logits [N, traits, classes] and each resolution's maps, for signed RGBA [N, 4, 128, 128]."""
        maps = [image]
        for stage in self.stages:
            maps.append(stage(maps[-1]))
        summary = torch.cat([F.silu(self.places(maps[-1])).flatten(1), maps[-1].mean((2, 3))], dim=1)
        return self.output(F.silu(self.hidden(summary)))[:, None] + self.barriers, maps[1:]


class FittedTraitJudge(nn.Module):
    """A picture's subject is the probability of each class, and a prompt's marks the classes that it names."""

    def __init__(self, judge: TraitJudge, images: Tensor) -> None:
        super().__init__()
        self.judge = judge
        classes = judge.output.out_features
        self.look = main_components(torch.cat([spreads_of(judge(part)[1]) for part in images.split(64)]), classes)
        self.words = nn.Embedding.from_pretrained(F.pad(torch.eye(classes), (0, 0, 1, 0)))

    def forward(self, image: Tensor) -> list[Tensor]:
        logits, maps = self.judge(image)
        return [unit(logits.softmax(2).sum(1)), unit(self.look(spreads_of(maps)))]

    def read(self, words: Tensor) -> list[Tensor]:
        return [unit(self.words(words).sum(1))]


def accuracy(classes: Classes, chosen: Tensor, truth: Tensor) -> dict[str, float]:
    """For each trait, over the pictures that show it. Both are [N, traits]."""
    shown = truth < len(classes.words)
    shares = ((chosen == truth) & shown).sum(0) / shown.sum(0).clamp(min=1)
    return {trait: round(float(shares[at]), 4) for at, trait in enumerate(classes.traits) if shown[:, at].any()}
