"""BitDance's head for all the steps of a patch in one call.

A linear sampler makes each input of the head, and its result, as a weighted sum of noises and earlier estimates.
`sums` [steps + 1, pictures × size] begins with the noises' parts, and each step adds its estimates' parts.
"""

import torch
from torch import Tensor, nn

from ..export.graph import Graph, Rounds, fixed
from .denoising import Head, linear_guess


def _head(model: nn.Module) -> Head:
    assert isinstance(model.head, Head)
    return model.head


def _before(model: nn.Module, context: Tensor, sums: Tensor, times: Tensor, weights: Tensor) -> list[Tensor]:
    shift, gain = _head(model).modulation(times)
    pick = linear_guess((torch.arange(times.shape[0])[:, None] == torch.arange(sums.shape[0])).float(), times)
    contexts = _head(model).context(context).view(weights.shape[2], -1, context.shape[1])
    return [contexts, pick[:, None], shift + _head(model).lift.bias, gain[:, None]]


def _step(
    model: nn.Module, sums: Tensor, contexts: Tensor, pick: Tensor, shift: Tensor, gain: Tensor, weights: Tensor
) -> list[Tensor]:
    head = _head(model)
    lifted = nn.functional.linear((pick @ sums).view(-1, head.lift.in_features), head.lift.weight, shift)
    estimates = head.finish((contexts + lifted).view(-1, shift.shape[0]), gain)
    return [torch.addmm(sums, weights, estimates.view(weights.shape[1], -1))]


def solver(size: int, width: int) -> Rounds:
    steps, branches, pictures = 4, 2, 3
    sums = torch.randn(steps + 1, pictures * size), {0: "terms", 1: "numbers"}
    before = {
        "context": (torch.randn(branches * pictures, width), {0: "batch"}),
        "sums": sums,
        "times": (torch.rand(steps, 1), {0: "steps"}),
        "weights": (torch.rand(steps, steps + 1, branches), {0: "steps", 1: "terms", 2: "branches"}),
    }
    step = {
        "sums": sums,
        "contexts": (torch.randn(branches, pictures, width), {0: "branches", 1: "pictures"}),
        "pick": (torch.randn(1, steps + 1), {1: "terms"}),
        "shift": fixed(torch.randn(width)),
        "gain": fixed(torch.randn(1, width)),
        "weights": (torch.rand(steps + 1, branches), {0: "terms", 1: "branches"}),
    }
    return Rounds(
        Graph(_before, before, ["contexts", "pick", "shift", "gain"]),
        Graph(_step, step, ["next"]),
        ["pick", "shift", "gain", "weights"],
        "totals",
    )
