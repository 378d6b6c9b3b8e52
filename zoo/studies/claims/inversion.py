"""Discrete inversion's claim: turning a picture into another class, it keeps more of it than re-noising does."""

from dataclasses import replace

from ..drawing import Drawn, Setting, trial
from ..findings import Figures, Sides, drawn_side
from ..generators import generator_folder
from ..measures import psnr
from ..workbench import Workbench

STRENGTHS = (1, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2)
SHARE = 0.25


def _figures(drawn: Drawn) -> Figures:
    return {"psnr": psnr(drawn.grey, drawn.sources.grey), "accuracy": drawn.accuracy()}


def inversion(bench: Workbench) -> Sides:
    model = generator_folder(bench, "maskgit")
    inverted = Setting(model, options={"scale": 3, "strength": 0.75}, edit="inversion", share=SHARE)
    reached = trial(bench, inverted).accuracy().value
    # A control that reaches the new class no more often has had no more need to change the picture.
    rivals = [replace(inverted, edit="vary").but(strength=each) for each in STRENGTHS]
    rival = next((each for each in rivals if trial(bench, each).accuracy().value <= reached), rivals[-1])
    return {"inversion": drawn_side(bench, inverted, _figures), "renoising": drawn_side(bench, rival, _figures)}
