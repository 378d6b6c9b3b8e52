"""How well a next-token model predicts real pictures, from their own tokens or from partly wrong ones."""

import torch
import torch.nn.functional as F

from ..recipes.generators.ar import NextToken
from ..recipes.generators.exported import open_generator
from .drawing import real_pictures
from .fashion import Split, to_signed_rgba
from .generators import TRAININGS, generator_folder
from .measures import Estimate
from .workbench import Workbench

WRONG_SHARES = {"cleanLoss": 0.0, "noisyLoss": 0.1}
"""The second is that of reAR's own probe."""


def token_losses(bench: Workbench, name: str, split: Split) -> dict[str, Estimate]:
    """In nats for each token of the split's pictures, with no prompt."""
    exported = open_generator(generator_folder(bench, name), TRAININGS[name].tokenizer(bench))
    model = exported.model
    assert isinstance(model, NextToken)
    true = model.to_sequence(exported.tokenizer.encode(to_signed_rgba(real_pictures(bench, split, 0.25).grey))).long()

    def loss(share: float) -> Estimate:
        torch.manual_seed(0)
        shown = torch.where(torch.rand(true.shape) < share, torch.randint_like(true, model.alphabet.size), true)
        states, _ = model.states(model.prompt(true.new_zeros(len(true), 1)), shown)
        return Estimate.mean(F.cross_entropy(model.logits(states, model.slots()).mT, true, reduction="none").mean(1))

    return {figure: loss(share) for figure, share in WRONG_SHARES.items()}
