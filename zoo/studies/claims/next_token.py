"""The claims on generators that draw tokens in order."""

from dataclasses import replace

from ..drawing import Drawn, Setting, best, trial, tune
from ..findings import Figures, Side, Sides, drawn_side
from ..generators import generator_folder, helper_folder
from ..measures import psnr
from ..search import Range
from ..token_loss import token_losses
from ..workbench import Workbench
from .ranges import SCALE, TEMPERATURE

POWER = Range((0.5, 1, 2), 0.1, 8)
REFINEMENTS = Range((0, 1, 2), 0, 8)
COMPLETED_SHARE = 0.5


def tuned_tokens(bench: Workbench, name: str) -> Setting:
    """The better of constant guidance and reAR's ramp, which suits larger scales."""
    start = Setting(generator_folder(bench, name), "categorical", options={"temperature": 0.85, "scale": 1.25})
    constant = tune(bench, start, {"temperature": TEMPERATURE, "scale": SCALE})
    ramped = tune(bench, constant.but(ramp="power-cosine", scale=2, power=1), {"scale": SCALE, "power": POWER})
    return best(bench, [constant, ramped])


def bitdance(bench: Workbench) -> Sides:
    model = generator_folder(bench, "bitdance")
    settings = {
        "joint": Setting(model, "euler", options={"steps": 6, "scale": 2}),
        "independent": Setting(model, "independent bits", options={"scale": 2}),
    }
    return {name: drawn_side(bench, tune(bench, start, {"scale": SCALE})) for name, start in settings.items()}


def rear(bench: Workbench) -> Sides:
    def side(name: str) -> Side:
        setting = tuned_tokens(bench, name)
        return drawn_side(bench, setting, lambda drawn: drawn.figures() | token_losses(bench, name, drawn.split))

    return {name: side(name) for name in ("ar", "rear")}


def tensor_ar(bench: Workbench) -> Sides:
    ours = tune(bench, tuned_tokens(bench, "tensor-ar").but(renoise=False), {"renoise": (False, True)})
    return {"tensor-ar": drawn_side(bench, ours), "ar": drawn_side(bench, tuned_tokens(bench, "ar-fine-tuned"))}


def lantern(bench: Workbench) -> Sides:
    plain = tuned_tokens(bench, "ar")
    drafter = helper_folder(bench, "lantern", "ar", plain.options, steps=400)
    drafting = Setting(drafter, "lantern", options=plain.options, share=0.2)
    return {"relaxed": drawn_side(bench, drafting.but(delta=0.2)), "exact": drawn_side(bench, drafting.but(delta=0))}


def _completed(drawn: Drawn) -> Drawn:
    """The drawn upper half on the true lower one. `ar` draws the upper half first, so it cannot see the lower."""
    grey = drawn.sources.grey.clone()
    grey.chunk(2, dim=1)[0].copy_(drawn.grey.chunk(2, dim=1)[0])
    return replace(drawn, grey=grey)


def _completion_figures(drawn: Drawn) -> Figures:
    upper = psnr(drawn.grey.chunk(2, dim=1)[0], drawn.sources.grey.chunk(2, dim=1)[0])
    return {**_completed(drawn).figures(), "psnr": upper}


def imagebart(bench: Workbench) -> Sides:
    def cost(bench: Workbench, setting: Setting) -> float:
        return _completed(trial(bench, setting)).distance().value

    options, choices = {"temperature": 0.85, "scale": 1}, {"temperature": TEMPERATURE, "scale": SCALE}
    blind = Setting(generator_folder(bench, "ar-longer"), "categorical", options=options, share=COMPLETED_SHARE)
    inpainting = replace(blind, model=generator_folder(bench, "imagebart"), edit="inpaint").but(refinements=0)
    settings = {
        "imagebart": tune(bench, inpainting, {**choices, "refinements": REFINEMENTS}, cost),
        "ar": tune(bench, blind, choices, cost),
    }
    return {name: drawn_side(bench, setting, _completion_figures) for name, setting in settings.items()}
