"""The claims on generators that draw whole maps of tokens, from coarse to fine."""

from dataclasses import replace

from ..drawing import Setting, tune
from ..findings import Sides, drawn_side
from ..generators import generator_folder, helper_folder
from ..search import Range
from ..workbench import Workbench
from .next_token import tuned_tokens
from .ranges import SCALE, TEMPERATURE
from .reconstruction import reconstructed

CANDIDATES = Range((2, 4, 8, 16), 2, 64)
STRENGTH = Range((0.1, 0.2, 0.4, 0.8, 1.2, 1.6), 0.025, 5)


def _tuned_var(bench: Workbench) -> Setting:
    options = {"temperature": 0.7, "scale": 2, "ramp": "linear"}
    start = Setting(generator_folder(bench, "var"), "categorical", options=options)
    return tune(bench, start, {"temperature": TEMPERATURE, "scale": SCALE})


def var(bench: Workbench) -> Sides:
    return {
        "var": drawn_side(bench, _tuned_var(bench)),
        "ar": drawn_side(bench, tuned_tokens(bench, "ar")),
        "decoded": reconstructed(bench, "conv-scales"),
    }


def lsrs(bench: Workbench) -> Sides:
    plain = _tuned_var(bench)
    scorer = helper_folder(bench, "lsrs", "var", plain.options, steps=1200)
    ours = tune(bench, Setting(scorer, "lsrs", options=plain.options).but(candidates=4), {"candidates": CANDIDATES})
    return {"lsrs": drawn_side(bench, ours), "var": drawn_side(bench, plain)}


def ssg(bench: Workbench) -> Sides:
    plain = _tuned_var(bench)
    start = replace(plain, guidance="ssg").but(strength=0.4)
    ours = tune(bench, start, {"strength": STRENGTH, "temperature": TEMPERATURE})
    return {"ssg": drawn_side(bench, ours), "var": drawn_side(bench, plain)}
