"""What the icon generators learn from: each drawing as it is, in some colours, and with badges and hats."""

import random
from collections.abc import Sequence

import torch
from torch import Tensor

from ..data import DataError, to_signed
from ..examples import is_withheld
from ..processes import DEVICE
from ..recolour import paint, paint_mask
from ..tokenizers.exported import ExportedTokenizer
from .autoencoder import COLOUR, block_colours, from_tokens
from .badges import BADGES, with_badge
from .drawings import COLOURS, Drawing
from .hats import HATS, hat_layers
from .sketcher import block_cover, condition_of, in_patches

COLOURED, BADGED = 5, 2
VERSIONS = 1 + COLOURED + BADGED
"""Of each drawing, in this order: as it is, in colours, with a badge."""
HAT_WEIGHT = 3
"""Few things wear hats, so those are shown more often."""


def _versions(drawing: Drawing, hats: Tensor, tokenizer: ExportedTokenizer) -> tuple[Tensor, Tensor]:
    """Their traits [versions, 3], and their features and cover [versions, patches, blocks, 13]."""
    icon = drawing.pixels()[None] / 255
    taught = [index for index, name in enumerate(COLOURS, start=1) if not is_withheld(name, drawing.thing)]
    colours = [0, *(random.sample(taught, len(taught)) * COLOURED)[:COLOURED], 0, random.choice(taught)]
    badges = [0] * (1 + COLOURED) + random.sample(range(1, 1 + len(BADGES)), BADGED)
    # The versions without a badge share their hat, so that one can be repainted as another.
    first, *others = random.sample(range(1, 1 + len(HATS)), 1 + BADGED) if drawing.wears_hat else [0] * (1 + BADGED)
    traits = list(zip(colours, badges, [first] * (1 + COLOURED) + others, strict=True))
    mask, paints = paint_mask(icon), torch.tensor(list(COLOURS.values()))

    def dressed(colour: int, badge: int, hat: int) -> Tensor:
        picture = paint(icon, mask, paints[colour - 1]) if colour else icon
        picture = hats[hat - 1] + picture * (1 - hats[hat - 1, 3]) if hat else picture
        return with_badge(picture, BADGES[badge - 1]) if badge else picture

    # Every colour has the shapes of the unpainted drawing, which the tokenizer was trained to accept.
    unpainted = torch.cat([dressed(0, badge, hat) for _, badge, hat in traits[COLOURED:]])
    shapes = from_tokens(tokenizer.latents(to_signed(unpainted)))[[0] * COLOURED + list(range(1 + BADGED)), COLOUR:]
    pictures = torch.cat([dressed(*each) for each in traits])
    blocks = torch.cat([block_colours(to_signed(pictures)), shapes, block_cover(pictures)], dim=1)
    return torch.tensor(traits), in_patches(blocks).half()


def code_versions(drawings: Sequence[Drawing], tokenizer: ExportedTokenizer) -> dict[str, Tensor]:
    plain = {(drawing.thing, drawing.style): drawing for drawing in drawings if not drawing.wears_hat}
    if missing := [source for source in HATS.values() if source not in plain]:
        raise DataError(f"The icons lack the {missing[0][0]} in the style {missing[0][1]}, which is worn as a hat")
    hats = hat_layers({name: plain[source].pixels() / 255 for name, source in HATS.items()})
    traits, blocks = zip(*(_versions(drawing, hats, tokenizer) for drawing in drawings), strict=True)
    return {"traits": torch.cat(traits), "blocks": torch.cat(blocks)}


class Examples:
    """An example's number is its drawing's index × `VERSIONS` + its version."""

    def __init__(self, coded: dict[str, Tensor], sketches: Tensor) -> None:
        self.traits, self.blocks, self.sketches = (part.to(DEVICE) for part in (*coded.values(), sketches))

    def draw(self, count: int) -> Tensor:
        return torch.multinomial(torch.where(self.traits[:, 2] > 0, HAT_WEIGHT, 1.0), count, replacement=True)

    def features(self, chosen: Tensor) -> Tensor:
        return self.blocks[chosen][..., :-1].float()

    def cover(self, chosen: Tensor) -> Tensor:
        return self.blocks[chosen][..., -1:].float()

    def conditions(self, chosen: Tensor) -> Tensor:
        return condition_of(self.sketches[1 + chosen // VERSIONS], self.traits[chosen])
