"""Fashion-MNIST (Zalando Research, MIT licence), split so that nothing is tuned on the test pictures."""

import gzip
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

import numpy as np
import torch
import torch.nn.functional as F
from PIL import Image
from torch import Tensor

from ..recipes.data import DataError

Split = Literal["validation", "test"]
CLASSES = ("tee", "trouser", "pullover", "dress", "coat", "sandal", "shirt", "sneaker", "bag", "boot")
"""One word each, because the recipes at times train on a part of a caption."""
SOURCE = Path("/usr/share/datasets/fashion-mnist")
MARGIN = 2
"""Of black around the 28 px pictures, which makes them 32 px."""
SIDE = 32
VALIDATION_PICTURES = 6000


@dataclass(frozen=True)
class Pictures:
    grey: Tensor
    """Bytes [N, 32, 32]."""
    labels: Tensor

    def __len__(self) -> int:
        return len(self.grey)

    def __getitem__(self, rows: slice | Tensor) -> Self:
        return type(self)(self.grey[rows], self.labels[rows])

    def write(self, folder: Path) -> None:
        """With a subfolder for each class, as the recipes take them."""
        for name in CLASSES:
            (folder / name).mkdir(parents=True, exist_ok=True)
        for index, (grey, label) in enumerate(zip(self.grey, self.labels, strict=True)):
            Image.fromarray(grey.numpy()).save(folder / CLASSES[label] / f"{index:05}.png")


def to_signed_rgba(grey: Tensor) -> Tensor:
    """As the tokenizers read pictures."""
    return F.pad((grey / 127.5 - 1)[:, None].expand(-1, 3, -1, -1), (0, 0, 0, 0, 0, 1), value=1)


def to_grey(signed: Tensor) -> Tensor:
    return ((signed[:, :3].mean(1) + 1) * 127.5).round().clamp(0, 255).byte()


def _read(source: Path, prefix: str) -> Pictures:
    def numbers(name: str, header_bytes: int) -> Tensor:
        path = source / f"{prefix}-{name}-ubyte.gz"
        if not path.exists():
            raise DataError(f"{path} is missing; install Debian's dataset-fashion-mnist, or give --source")
        return torch.tensor(np.frombuffer(gzip.decompress(path.read_bytes()), np.uint8, offset=header_bytes))

    grey = numbers("images-idx3", 16).view(-1, SIDE - 2 * MARGIN, SIDE - 2 * MARGIN)
    return Pictures(F.pad(grey, [MARGIN] * 4), numbers("labels-idx1", 8).long())


class Fashion:
    def __init__(self, source: Path = SOURCE) -> None:
        official = _read(source, "train")
        self.training = official[:-VALIDATION_PICTURES]
        self._held_out = {"validation": official[-VALIDATION_PICTURES:], "test": _read(source, "t10k")}

    def reference(self, split: Split) -> Pictures:
        """The half that pictures are compared with."""
        return self._held_out[split][: len(self._held_out[split]) // 2]

    def other_half(self, split: Split) -> Pictures:
        """The half that is reconstructed or edited, and whose labels are the prompts."""
        return self._held_out[split][len(self._held_out[split]) // 2 :]
