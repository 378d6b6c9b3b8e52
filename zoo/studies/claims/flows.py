"""The claims on flow models, their samplers and their guidance."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..drawing import Setting, draw, tune
from ..findings import Claim, Result, Side, result, tested
from ..generators import generator_folder, helper_folder
from ..workbench import Workbench
from .next_token import SCALES
from .reconstruction import reconstructed

SHIFTS = (0.25, 0.5, 1, 2, 4)
CALLS = (3, 5, 8, 15)
TUNED_AT = 5
SOLVERS: dict[str, tuple[Mapping[str, object], Mapping[str, Sequence[object]]]] = {
    "tada": ({"order": 2, "detail": 1}, {"order": (2, 3), "detail": (0.1, 1, 10)}),
    "euler": ({}, {}),
    **{name: ({"order": 2}, {"order": (2, 3)}) for name in ("multistep", "dpm-solver", "unipc")},
}
"""Each one's first options, and the values that are tried."""


def _tuned_flow(bench: Workbench, tokenizer: str = "bright") -> Setting:
    model = generator_folder(bench, f"flow-{tokenizer}")
    return tune(bench, Setting(model, "multistep", options={"steps": 8, "shift": 1, "scale": 1.5}), {"scale": SCALES})


def tada(bench: Workbench) -> Result:
    base = _tuned_flow(bench).but(steps=TUNED_AT)
    tuned = {
        name: tune(bench, replace(base, sampler=name).but(**first), {"shift": SHIFTS, **choices})
        for name, (first, choices) in SOLVERS.items()
    }
    sides = {
        (name, calls): tested(bench, f"`{name}`, {calls} calls", replace(setting, share=0.5).but(steps=calls))
        for name, setting in tuned.items()
        for calls in CALLS
    }
    rival = min(list(SOLVERS)[2:], key=lambda name: draw(bench, tuned[name], "validation").distance().value)
    ours = sides["tada", TUNED_AT]
    return result(
        Claim("It draws better from few calls than plain steps", ours, sides["euler", TUNED_AT]),
        Claim("It also beats the best multistep solver", ours, sides[rival, TUNED_AT]),
        *sides.values(),
    )


def core2(bench: Workbench) -> Result:
    guided = _tuned_flow(bench)
    weak = replace(guided, model=helper_folder(bench, "core2", "flow-bright", guided.options, 1000), guidance="core2")
    fast = replace(weak, options={name: value for name, value in weak.options.items() if name != "scale"})
    slow = tune(bench, weak.but(mode="slow", strength=1.5), {"strength": (1.25, 1.5, 2, 2.5, 3.5)})
    return result(
        Claim(
            "Fast mode beats no guidance, in as many passes",
            tested(bench, "`core2`, fast", fast.but(mode="fast")),
            tested(bench, "no guidance", guided.but(scale=1)),
        ),
        Claim(
            "Slow mode beats guidance",
            tested(bench, "`core2`, slow", slow),
            tested(bench, "`cfg` at its best scale", guided),
        ),
    )


def fae(bench: Workbench) -> Result:
    def side(tokenizer: str) -> Side:
        setting = _tuned_flow(bench, tokenizer)
        drawn = draw(bench, setting, "test")
        figures = {**drawn.figures(), "resnetDistance": drawn.distance("resnet")}
        return Side(f"`flow` on `{tokenizer}`", figures, setting.options)

    # DINOv2 is FAE's own backbone, so another network has the last word.
    text = "A generator learns faster on a pretrained network's features"
    return result(
        Claim(text, side("fae"), side("bright"), "resnetDistance"),
        *(reconstructed(bench, name) for name in ("fae", "bright")),
    )
