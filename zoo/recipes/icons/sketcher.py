"""The network that recalls a drawing from one vector, as a sketch: 16 numbers for each block of the picture.

They are the block's twelve features, its colour once the drawing is painted grey, and the share that paint covers.
"""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..data import to_signed
from ..export.graph import Graph, Input
from ..generators.patches import from_patches, to_patches
from ..generators.transformer import normalise
from ..recolour import paint, paint_mask
from ..tokenizers.exported import ExportedTokenizer
from .autoencoder import BLOCK, COLOUR, FAINT, FEATURES, SHAPE, SIDE, block_colours, from_tokens
from .badges import BADGES
from .drawings import COLOURS
from .hats import HATS

GRID = SIDE // BLOCK
PATCH = 4
"""The side of a patch, in blocks."""
PATCHES, BLOCKS = (GRID // PATCH) ** 2, PATCH**2
SKETCH = FEATURES + COLOUR + 1
SHARE_SCALE = 2.0
IMPORTANCE = (2.0,) * COLOUR + (1.0,) * SHAPE + (1.5,) * COLOUR + (1.0,)
"""Of each number's error. A wrong colour shows as a blotch."""
WIDTH, HIDDEN = 192, 1728
CONDITION = (PATCHES * BLOCKS * SKETCH, 1 + len(COLOURS), 1 + len(BADGES) + len(HATS))
"""What a generator is given: the sketch, the colour, and the extras, which are the badge and the hat."""


def in_patches(maps: Tensor) -> Tensor:
    """[N, channels, 16, 16] as [N, patches, blocks, channels]."""
    return to_patches(maps.permute(0, 2, 3, 1), PATCH)


def in_grid(patches: Tensor) -> Tensor:
    return from_patches(patches, GRID, PATCH).permute(0, 3, 1, 2)


def block_cover(icons: Tensor) -> Tensor:
    return F.avg_pool2d(icons[:, 3:], BLOCK)


def true_sketches(icons: Tensor, tokenizer: ExportedTokenizer) -> Tensor:
    """[N, patches, blocks, 16] for premultiplied RGBA bytes."""

    def sketch(pixels: Tensor) -> Tensor:
        mask = paint_mask(pixels)
        grey = block_colours(to_signed(paint(pixels, mask, torch.tensor(COLOURS["grey"]))))
        share = block_cover(pixels * mask) / (block_cover(pixels) + FAINT) * SHARE_SCALE
        return in_patches(torch.cat([from_tokens(tokenizer.latents(to_signed(pixels))), grey, share], dim=1))

    return torch.cat([sketch(part / 255) for part in icons.split(4)])


def condition_of(sketches: Tensor, traits: Tensor) -> Tensor:
    """Each row of `traits` has the ids of a colour, a badge and a hat, where 0 is none."""
    ranges = [(0, len(COLOURS)), (0, len(BADGES)), (1, len(HATS))]
    one_hot = [
        (traits[:, index, None] == torch.arange(first, last + 1, device=traits.device)).float()
        for index, (first, last) in enumerate(ranges)
    ]
    return torch.cat([sketches.flatten(1), *one_hot], dim=1)


def split_condition(condition: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    sketches, colours, extras = condition.split(list(CONDITION), dim=1)
    return sketches.reshape(-1, PATCHES, BLOCKS, SKETCH), colours, extras


def condition_example() -> Input:
    return condition_of(torch.randn(3, CONDITION[0]), torch.arange(3).repeat(3, 1).T), {0: "batch"}


class Sketcher(nn.Module):
    """Each patch has hidden units of its own: for the same arithmetic, far more weights than shared layers hold."""

    def __init__(self, drawings: int, hidden: int = HIDDEN) -> None:
        super().__init__()
        self.drawings = nn.Embedding(1 + drawings, WIDTH)
        self.drawings.weight.data *= 0.1
        self.waves = nn.Parameter(torch.randn(PATCHES * hidden, WIDTH) / WIDTH**0.5)
        self.output = nn.Parameter(torch.randn(PATCHES * hidden, BLOCKS * SKETCH) * 0.1 / hidden**0.5)

    def forward(self, drawings: Tensor) -> Tensor:
        # Sines tell thousands of drawings apart with fewer steps than rectifiers do.
        hidden = F.linear(2 * normalise(self.drawings(drawings)), self.waves).sin()
        by_patch = hidden.view(hidden.shape[0], PATCHES, -1).transpose(0, 1)
        sketches = (by_patch @ self.output.view(PATCHES, -1, BLOCKS * SKETCH)).transpose(0, 1)
        return sketches.reshape(-1, PATCHES, BLOCKS, SKETCH) * (drawings > 0).view(-1, 1, 1, 1)

    @torch.no_grad()
    def recall_all(self) -> Tensor:
        """By id, so the first is the empty sketch."""
        ids = torch.arange(self.drawings.num_embeddings, device=self.waves.device)
        return torch.cat([self(part) for part in ids.split(256)])

    def graph(self) -> Graph:
        """Each row of `ids` is a drawing, a colour, a badge and a hat."""
        ids = torch.tensor([[1, 2, 3, 1], [0, 1, 0, 0], [1, 0, 0, 2]], dtype=torch.int32), {0: "batch"}
        return Graph(lambda net, ids: [condition_of(net(ids[:, 0]), ids[:, 1:])], {"ids": ids}, ["condition"])
