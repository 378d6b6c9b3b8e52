"""The layers that the two icon generators share, under the same names, so that the masked one starts from BitDance."""

import torch
from torch import Tensor, nn

from ..generators.transformer import FeedForward, Transformer, normalise
from .autoencoder import COLOUR, FEATURES
from .sketcher import BLOCKS, CONDITION, PATCHES, SKETCH

WIDTH = 128
"""Of a patch in the transformer."""
BLOCK_WIDTH = 64
"""Of a block in the head."""
MESSAGE = 16
"""What the transformer tells the head about each block."""


class Painter(nn.Module):
    """A transformer over patches, and a head that gives each block its features from its sketch."""

    def __init__(self) -> None:
        super().__init__()
        _, colours, extras = CONDITION
        self.lift = nn.Linear(BLOCKS * SKETCH, WIDTH)
        self.positions = nn.Embedding(PATCHES, WIDTH)
        self.traits = nn.Linear(colours + extras, WIDTH, bias=False)
        self.transformer = Transformer(WIDTH, 2 * WIDTH, layers=2)
        self.messages = nn.Linear(WIDTH, BLOCKS * MESSAGE)
        self.block_lift = nn.Linear(SKETCH + MESSAGE + colours, BLOCK_WIDTH)
        self.extras = nn.Embedding(extras, PATCHES * BLOCKS * BLOCK_WIDTH)
        self.blocks = nn.ModuleList(FeedForward(BLOCK_WIDTH, 96) for _ in range(3))
        self.output = nn.Linear(BLOCK_WIDTH, 2 * FEATURES + 2 * COLOUR)
        self.positions.weight.data *= 0.5
        for parameter in (self.extras.weight, *self.output.parameters()):
            nn.init.zeros_(parameter)

    def patch_inputs(self, sketches: Tensor, colours: Tensor, extras: Tensor, places: Tensor) -> Tensor:
        """[B, M, width] for the sketches [B, M, blocks, 16] of the patches at `places` [M]."""
        traits = self.traits(torch.cat([colours, extras], dim=1))[:, None]
        inputs: Tensor = self.lift(sketches.flatten(2)) + self.positions(places) + traits
        return inputs

    def block_inputs(self, states: Tensor, sketches: Tensor, colours: Tensor, extras: Tensor, places: Tensor) -> Tensor:
        """[B, M, blocks, block width] from the transformer's `states` [B, M, width]."""
        messages = self.messages(states).unflatten(2, (BLOCKS, MESSAGE))
        chosen = 2 * colours[:, None, None].expand(-1, sketches.shape[1], BLOCKS, -1)
        overlays = self.extras.weight.view(len(self.extras.weight), PATCHES, -1).index_select(1, places).flatten(1)
        inputs: Tensor = self.block_lift(torch.cat([sketches, messages, chosen], dim=3))
        return inputs + 4 * (extras @ overlays).view_as(inputs)

    def refined(self, x: Tensor) -> Tensor:
        for block in self.blocks:
            x = x + block(normalise(x))
        return normalise(x)

    def features(self, refined: Tensor, sketches: Tensor) -> Tensor:
        """The head weighs the parts of the sketch, so what should stay as sketched passes through undisturbed."""
        change, gain, grey_gain, paint = self.output(refined).split([FEATURES, FEATURES, COLOUR, COLOUR], dim=-1)
        own, grey, share = sketches.split([FEATURES, COLOUR, 1], dim=-1)
        painted = nn.functional.pad(grey * grey_gain + share * paint, (0, FEATURES - COLOUR))
        features: Tensor = own * (1 + gain) + painted + change
        return features
