"""Discrete inversion's claim: turning a picture into another class, it keeps more of it than re-noising does."""

from dataclasses import replace
from itertools import takewhile

from ..drawing import Drawn, Setting, trial
from ..findings import Figures, Sides, drawn_side
from ..generators import generator_folder
from ..measures import psnr
from ..workbench import Workbench

STRENGTHS = (1, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2)
GENTLER_STRENGTHS = (0.7, 0.65, 0.6, 0.55, 0.5, 0.45, 0.4, 0.35, 0.3, 0.25, 0.2)
SHARE = 0.25


def _figures(drawn: Drawn) -> Figures:
    return {"psnr": psnr(drawn.grey, drawn.sources.grey), "accuracy": drawn.accuracy()}


def inversion(bench: Workbench) -> Sides:
    def success(setting: Setting) -> float:
        return trial(bench, setting).accuracy().value

    model = generator_folder(bench, "maskgit")
    inverted = Setting(model, options={"scale": 3, "strength": 0.75}, edit="inversion", share=SHARE)
    reached = success(inverted)
    # A control that reaches the new class no more often has had no more need to change the picture.
    rivals = [replace(inverted, edit="vary").but(strength=each) for each in STRENGTHS]
    rival = next((each for each in rivals if success(each) <= reached), rivals[-1])
    # The control may fall far short, so inversion is also weakened until it only just keeps up.
    needed = success(rival)
    gentler = [inverted.but(strength=each) for each in GENTLER_STRENGTHS]
    *_, matched = inverted, *takewhile(lambda each: success(each) >= needed, gentler)
    settings = {"inversion": inverted, "matched": matched, "renoising": rival}
    return {side: drawn_side(bench, setting, _figures) for side, setting in settings.items()}
