"""TADA's claims: in few calls, it comes nearer than other solvers to what the model draws in many."""

from dataclasses import replace
from functools import cache

from ..drawing import Drawn, Setting, best, draw, trial, tune
from ..fashion import Split
from ..findings import Figures, Sides, drawn_side
from ..generators import generator_folder
from ..measures import Reference
from ..search import Choices, Options, Range
from ..workbench import Workbench
from .ranges import SHIFT

FEW_CALLS, MANY_CALLS = 5, 40
PLOTTED_CALLS = (3, 5, 8, 15)
PLOTTED_SHARE = 0.35
OTHER_SEEDS = 500_000
"""Shared seeds would favour the solvers that make the same picture of each, which TADA does not."""
RIVALS = ("multistep", "dpm-solver", "unipc")
SOLVERS: dict[str, tuple[Options, Choices]] = {
    "tada": ({"order": 2, "detail": 1}, {"order": (2, 3), "detail": Range((0.1, 1, 10), 0.001, 1000)}),
    "euler": ({}, {}),
    **{name: ({"order": 2}, {"order": (2, 3)}) for name in RIVALS},
}
"""Each one's first options, and what is tuned beside the grid and the shift."""


def tada(bench: Workbench) -> Sides:
    base = Setting(generator_folder(bench, "flow"), "multistep", options={"steps": FEW_CALLS, "scale": 1})

    @cache
    def converged(split: Split) -> Reference:
        setting = replace(base, seed_offset=OTHER_SEEDS).but(steps=MANY_CALLS, shift=1)
        return Reference(draw(bench, setting, split).features)

    def cost(bench: Workbench, setting: Setting) -> float:
        return converged("validation").distance(trial(bench, setting).features).value

    def figures(drawn: Drawn) -> Figures:
        return {**drawn.figures(), "convergedDistance": converged(drawn.split).distance(drawn.features)}

    def tuned(name: str) -> Setting:
        first, choices = SOLVERS[name]
        start = replace(base, sampler=name).but(**first, shift=1)
        grids = [tune(bench, start.but(grid=grid), {"shift": SHIFT}, cost) for grid in ("uniform", "quadratic")]
        return tune(bench, best(bench, grids, cost), choices, cost)

    settings = {"tada": tuned("tada"), "euler": tuned("euler"), "rival": best(bench, [*map(tuned, RIVALS)], cost)}
    plotted = {
        f"`{setting.sampler}`, {calls} calls": replace(setting, share=PLOTTED_SHARE, searches={}).but(steps=calls)
        for setting in settings.values()
        for calls in PLOTTED_CALLS
    }
    return {name: drawn_side(bench, setting, figures) for name, setting in (settings | plotted).items()}
