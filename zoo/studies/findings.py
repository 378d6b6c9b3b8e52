"""What a study finds, in the form that `results/` keeps."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, NotRequired, TypedDict

from .drawing import Drawn, Setting, draw
from .fashion import Split
from .measures import Estimate
from .plan import MEASURES, Claim, Study
from .search import Options, Search
from .workbench import Workbench

Figure = tuple[float, float]
"""A value, and the half-width of its 95% interval."""
Figures = Mapping[str, Estimate]


class Side(NamedTuple):
    figures: Callable[[Split], Figures]
    options: Options = {}
    searches: Mapping[str, Search] = {}


Sides = Mapping[str, Side]
"""By the plan's names. One that is in no claim is kept for its figures on the test pictures."""


class Finding(TypedDict):
    claim: str
    method: str
    control: str
    measure: str
    planned: bool
    difference: Figure
    verdict: str
    validationDifference: Figure
    validationVerdict: str


class SideRecord(TypedDict):
    options: Options
    searches: NotRequired[Mapping[str, Search]]
    figures: dict[str, Figure]
    validation: NotRequired[dict[str, Figure]]


class Result(TypedDict):
    findings: list[Finding]
    sides: dict[str, SideRecord]
    effort: NotRequired[float]
    note: NotRequired[str]
    """Written after the run, for the report: a cause, or a caveat."""


def drawn_side(bench: Workbench, setting: Setting, measure: Callable[[Drawn], Figures] = Drawn.figures) -> Side:
    return Side(lambda split: measure(draw(bench, setting, split)), setting.options, setting.searches)


def _figure(estimate: Estimate) -> Figure:
    return round(estimate.value, 3), round(estimate.margin, 3)


def _rounded(figures: Figures) -> dict[str, Figure]:
    return {measure: _figure(each) for measure, each in figures.items()}


def verdict(difference: Figure, better: str) -> str:
    value, margin = difference
    if not abs(value) > margin:
        return "No: a tie"
    return "Yes" if (value < 0) == (better == "lower") else "No: worse"


def holds(finding: Finding) -> bool:
    return finding["verdict"] == "Yes" and finding["validationVerdict"] == "Yes"


def finding(claim: Claim, measure: str, names: Mapping[str, str], on_validation: Figure, on_test: Figure) -> Finding:
    """The figures are the method's less the control's, and `names` says what each side is called."""
    better = MEASURES[measure][1]
    return {
        "claim": claim.text,
        "method": names[claim.method],
        "control": names[claim.control],
        "measure": measure,
        "planned": not claim.added,
        "difference": on_test,
        "verdict": verdict(on_test, better),
        "validationDifference": on_validation,
        "validationVerdict": verdict(on_validation, better),
    }


def result(study: Study, sides: Sides, as_begun: Study | None) -> Result:
    """`as_begun` is what the plan said when the study was first run."""
    compared = dict.fromkeys(name for claim in study.claims for name in (claim.method, claim.control))
    validation = {name: sides[name].figures("validation") for name in compared}
    test = {name: side.figures("test") for name, side in sides.items()}

    def tested(claim: Claim) -> Finding:
        differences = (
            _figure(figures[claim.method][claim.measure] - figures[claim.control][claim.measure])
            for figures in (validation, test)
        )
        is_late = as_begun is None or claim not in as_begun.claims
        return finding(claim._replace(added=claim.added or is_late), claim.measure, study.sides, *differences)

    def record(name: str, side: Side) -> SideRecord:
        kept: SideRecord = {"options": side.options, "searches": side.searches, "figures": _rounded(test[name])}
        if name in validation:
            kept["validation"] = _rounded(validation[name])
        return kept

    return {
        "findings": [tested(claim) for claim in study.claims],
        "sides": {study.sides.get(name, name): record(name, side) for name, side in sides.items()},
    }
