"""The masked icon generator. It fills hidden blocks from the prompt's sketch, or repaints all blocks in one pass.

Both are BitDance's job once there is a sketch, so it starts from BitDance's weights, and adds a reader that makes the
sketch from the picture. With 8,192 codes it gives each block a mean and a spread, in place of logits.
"""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..export.graph import Graph, batched
from ..generators.maskgit import draw_hidden
from ..layers import Conv, residuals
from ..recolour import paint_mask
from .autoencoder import COLOUR, COLOUR_SCALE, DIMENSIONS, FEATURES, MIDDLE_GREY, SHAPE, from_tokens, to_tokens
from .examples import COLOURED, VERSIONS, Examples
from .painter import BLOCK_WIDTH, Painter
from .sketcher import (
    GRID,
    IMPORTANCE,
    PATCHES,
    SHARE_SCALE,
    SKETCH,
    condition_example,
    condition_of,
    in_grid,
    in_patches,
    split_condition,
)

READER_WIDTH = 48
COLOUR_REACH, REACH = 0.5, 1.5
"""How alike in colour, and how near in blocks, a shown block must be to lend its change of colour to a hidden one."""
REPAINTED_SHARE = 0.6
UNPROMPTED_SHARE = 0.25
CODE_NOISE = 0.07


def _carried_over(sketched: Tensor, shown: Tensor, weights: Tensor) -> Tensor:
    """For each block, how the picture's colours [B, 3, 16, 16] differ from the sketch's, in like blocks nearby."""
    places = torch.cartesian_prod(*[torch.arange(GRID, device=shown.device).float()] * 2)
    distances = (places[:, None] - places).square().sum(2).sqrt()
    colours = sketched.flatten(2).mT / COLOUR_REACH
    keys = (weights.flatten(2) + 1e-6).log() - colours.square().sum(2)[:, None]
    attention = (2 * colours @ colours.mT + keys - distances / REACH).softmax(2)
    return ((shown - sketched).flatten(2) @ attention.mT).view_as(shown)


class IconMaskGit(Painter):
    def __init__(self) -> None:
        super().__init__()
        self.cover = nn.Sequential(Conv(FEATURES, 32, 1), nn.SiLU(), Conv(32, 1, 1))
        self.reader = nn.Sequential(
            Conv(SKETCH + 4 * COLOUR + 4, READER_WIDTH, 3),
            *residuals(READER_WIDTH, 2),
            Conv(READER_WIDTH, SKETCH + 1, 1, gain=0),
        )
        self.spread = nn.Linear(BLOCK_WIDTH, 1)

    def _read(self, recalled: Tensor, blocks: Tensor, hidden: Tensor, colours: Tensor) -> tuple[Tensor, Tensor]:
        """The sketch, and the cover of the shown blocks. All are [B, channels, 16, 16]."""
        shown = 1 - hidden
        own, estimated_cover = blocks[:, :COLOUR], self.cover(blocks)
        cover = estimated_cover.detach().clamp(0, 1) * shown
        mask = paint_mask(torch.cat([(own / COLOUR_SCALE + MIDDLE_GREY) * cover, cover], dim=1)) * shown
        main = (own * mask * cover).sum((2, 3), keepdim=True) / (mask * cover).sum((2, 3), keepdim=True).clamp(min=0.1)
        # A colour in the prompt takes the place of the picture's, and with nothing shown there is none to take.
        follows = colours[:, :1, None, None] * cover.sum((2, 3), keepdim=True).clamp(max=1)
        carried = _carried_over(recalled[:, :COLOUR], own, cover) * follows
        first = torch.cat([blocks, own - mask * main, mask * SHARE_SCALE], dim=1) * shown + recalled * hidden
        hints = [carried, (own - main) * shown, (own - main).abs() * shown, main.expand_as(own)]
        flags = [hidden, cover, mask, follows.expand_as(hidden)]
        change, trust = self.reader(torch.cat([first, *hints, *flags], dim=1)).split([SKETCH, 1], dim=1)
        share = change[:, -1:] / SHARE_SCALE
        tints = [carried * hidden * (1 + trust), torch.zeros_like(blocks[:, :SHAPE]), -share * main, share * 0]
        return first + change + torch.cat(tints, dim=1), estimated_cover

    def forward(self, condition: Tensor, blocks: Tensor, hidden: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Features [B, 12, 16, 16], the log of their spread, and the shown blocks' cover. `hidden` has one channel."""
        recalled, colours, extras = split_condition(condition)
        sketch, cover = self._read(in_grid(recalled), blocks * (1 - hidden), hidden, colours)
        sketches, places = in_patches(sketch), torch.arange(PATCHES, device=blocks.device)
        states = self.transformer(self.patch_inputs(sketches, colours, extras, places))
        refined = self.refined(self.block_inputs(states, sketches, colours, extras, places))
        return in_grid(self.features(refined, sketches)), in_grid(self.spread(refined.detach())), cover

    def _problems(self, examples: Examples, chosen: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """The examples to give, the examples to show, their conditions, and the hidden blocks."""
        count, device = len(chosen), chosen.device
        repaints = torch.arange(count, device=device) < REPAINTED_SHARE * count
        first = chosen - chosen % VERSIONS
        targets = torch.where(repaints, first + torch.randint_like(first, 1, 1 + COLOURED), chosen)
        other_colour = torch.randint_like(first, -COLOURED, 1 + COLOURED).clamp(min=0)
        sources = torch.where(repaints, first + other_colour, targets)
        hidden = draw_hidden(count, GRID, 1, device, region_share=0.8).permute(0, 3, 1, 2) & ~repaints.view(-1, 1, 1, 1)
        chance = torch.rand(count, device=device)
        is_prompted = ~repaints & (chance > UNPROMPTED_SHARE)
        names_colour = repaints | (chance > 0.7) | (hidden.float().mean((1, 2, 3)) > 0.7) & is_prompted
        sketches = examples.sketches[(1 + chosen // VERSIONS) * is_prompted]
        traits = examples.traits[targets] * torch.stack([names_colour, is_prompted, is_prompted], dim=1)
        return targets, sources, condition_of(sketches, traits), hidden.float()

    def losses(self, examples: Examples, count: int) -> dict[str, Tensor]:
        targets, sources, condition, hidden = self._problems(examples, examples.draw(count))
        clean, source = in_grid(examples.features(targets)), in_grid(examples.features(sources))
        estimate, log_spread, cover = self(condition, source + CODE_NOISE * torch.randn_like(source), hidden)
        # The median commits to one answer where the mean would leave a part half painted.
        errors = F.smooth_l1_loss(estimate, clean, reduction="none", beta=0.1)
        is_repaint = hidden.sum((1, 2, 3), keepdim=True) == 0
        misses = (estimate.detach() - clean).square().mean(1, keepdim=True)
        return {
            "repaint": (errors[:, :COLOUR] * is_repaint).mean(),
            "inpaint": 2 * (errors * hidden * errors.new_tensor(IMPORTANCE[:FEATURES]).view(-1, 1, 1)).mean(),
            "spread": 0.01 * ((log_spread - (misses + 1e-4).log() / 2).square() * hidden).mean(),
            "cover": ((cover - in_grid(examples.cover(sources))).square() * (1 - hidden)).mean(),
        }

    def preview(self, examples: Examples, chosen: Tensor) -> Tensor:
        _, sources, condition, hidden = self._problems(examples, chosen)
        source = in_grid(examples.features(sources))
        estimate, _, _ = self(condition, source, hidden)
        is_colour = (torch.arange(FEATURES, device=source.device) < COLOUR).view(-1, 1, 1)
        changed = (hidden > 0) | is_colour & (hidden.sum((1, 2, 3), keepdim=True) == 0)
        return in_patches(torch.where(changed, estimate, source))

    def predict(self, condition: Tensor, vectors: Tensor, hidden: Tensor) -> list[Tensor]:
        """Also says how far the prompt's sketch is from the shown shapes, by which the SDK picks a style."""
        blocks = from_tokens(vectors)
        estimate, log_spread, _ = self(condition, blocks, hidden[:, None])
        gaps = (in_grid(split_condition(condition)[0])[:, COLOUR:FEATURES] - blocks[:, COLOUR:]).square()
        return [to_tokens(estimate), log_spread[:, 0].exp(), (gaps * (1 - hidden[:, None])).mean((1, 2, 3))]

    def graphs(self) -> dict[str, Graph]:
        inputs = {
            "condition": condition_example(),
            "vectors": batched(2 * GRID, 2 * GRID, DIMENSIONS),
            "hidden": (torch.rand(3, GRID, GRID).round(), {0: "batch"}),
        }
        return {"painter": Graph(lambda net, *given: net.predict(*given), inputs, ["estimate", "spread", "misfit"])}

    def shapes(self) -> dict[str, object]:
        return {}
