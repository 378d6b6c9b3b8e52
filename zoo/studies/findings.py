"""What a study finds, in the form that `results/` keeps."""

from collections.abc import Mapping
from typing import NamedTuple, NotRequired, TypedDict

from .drawing import Setting, draw
from .measures import Estimate
from .workbench import Workbench

Figure = tuple[float, float]
"""A value, and the half-width of its 95% interval."""

MEASURES = {
    "distance": ("Distance", "lower"),
    "resnetDistance": ("Distance under ResNet-18", "lower"),
    "psnr": ("PSNR in dB", "higher"),
    "accuracy": ("Accuracy in %", "higher"),
    "noisyLoss": ("Cross-entropy", "lower"),
    "modelCalls": ("Model calls", "lower"),
}


class Side(NamedTuple):
    name: str
    figures: Mapping[str, Estimate]
    options: Mapping[str, object] = {}


class Finding(TypedDict):
    claim: str
    method: str
    control: str
    measure: str
    difference: Figure
    verdict: str


class SideRecord(TypedDict):
    options: Mapping[str, object]
    figures: dict[str, Figure]


class Result(TypedDict):
    findings: list[Finding]
    sides: dict[str, SideRecord]
    effort: NotRequired[float]


def tested(bench: Workbench, name: str, setting: Setting) -> Side:
    return Side(name, draw(bench, setting, "test").figures(), setting.options)


def _figure(estimate: Estimate) -> Figure:
    return round(estimate.value, 3), round(estimate.margin, 3)


def verdict(difference: Estimate, better: str) -> str:
    if abs(difference.value) <= difference.margin:
        return "No: a tie"
    return "Yes" if (difference.value < 0) == (better == "lower") else "No: worse"


class Claim(NamedTuple):
    text: str
    method: Side
    control: Side
    measure: str = "distance"

    def finding(self) -> Finding:
        difference = self.method.figures[self.measure] - self.control.figures[self.measure]
        return {
            "claim": self.text,
            "method": self.method.name,
            "control": self.control.name,
            "measure": self.measure,
            "difference": _figure(difference),
            "verdict": verdict(difference, MEASURES[self.measure][1]),
        }


def result(*parts: Claim | Side) -> Result:
    """A side that is in no claim is kept for its figures."""
    sides = [side for part in parts for side in ((part.method, part.control) if isinstance(part, Claim) else (part,))]
    return {
        "findings": [part.finding() for part in parts if isinstance(part, Claim)],
        "sides": {
            side.name: {"options": side.options, "figures": {key: _figure(each) for key, each in side.figures.items()}}
            for side in sides
        },
    }
