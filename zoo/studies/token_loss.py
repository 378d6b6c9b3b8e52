"""How well a next-token model predicts real pictures, from their own tokens or from partly wrong ones."""

import torch
import torch.nn.functional as F

from ..recipes.generators.ar import NextToken
from ..recipes.generators.methods import build_generator
from ..recipes.generators.patches import to_patches
from ..recipes.tokenizers.exported import open_table_tokenizer
from ..recipes.training import load_average, read_description
from .drawing import real_pictures
from .fashion import SIDE, to_signed_rgba
from .generators import PLANS, generator_folder
from .measures import Estimate
from .workbench import Workbench

WRONG_SHARES = {"cleanLoss": 0.0, "noisyLoss": 0.1}
"""The second is that of reAR's own probe."""


@torch.no_grad()
def token_losses(bench: Workbench, name: str) -> dict[str, Estimate]:
    """In nats for each token of the test pictures, with no prompt."""
    generator_folder(bench, name)
    run, tokenizer = bench.folder / "runs" / name, open_table_tokenizer(PLANS[name].tokenizer(bench))
    words = len(read_description(run)["vocabulary"]["words"]) + 1
    model = load_average(build_generator(PLANS[name].method, words, tokenizer, SIDE), run)
    assert isinstance(model, NextToken)
    true = to_patches(tokenizer.encode(to_signed_rgba(real_pictures(bench, "test", 0.25).grey))).flatten(1).long()

    def loss(share: float) -> Estimate:
        torch.manual_seed(0)
        shown = torch.where(torch.rand(true.shape) < share, torch.randint_like(true, model.alphabet.size), true)
        states, _ = model.states(model.prompt(true.new_zeros(len(true), 1)), shown)
        return Estimate.mean(F.cross_entropy(model.logits(states, model.slots()).mT, true, reduction="none").mean(1))

    return {figure: loss(share) for figure, share in WRONG_SHARES.items()}
