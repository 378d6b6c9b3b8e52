"""Turns the results into a count, a Markdown table with notes, and a plot."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from matplotlib.figure import Figure as Plot

from .findings import Figure, Finding, Result, holds
from .plan import MEASURES, PLAN

Results = Mapping[str, Result]
AVATARS = "avatars"
HEADER = ("Paper", "Claim", "Control", "Measure", "Method", "Control's", "Difference", "Shown")
PAPERS = sum(bool(study.claims) for study in PLAN.values())


def read_results(folder: Path) -> dict[str, Result]:
    paths = {name: folder / f"{name}.json" for name in (*PLAN, AVATARS)}
    return {name: json.loads(path.read_bytes()) for name, path in paths.items() if path.exists()}


def _studied(results: Results) -> Iterator[tuple[str, Result]]:
    return ((name, results[name]) for name in PLAN if name in results)


def papers_shown(results: Results) -> list[str]:
    return [
        PLAN[name].paper
        for name, result in _studied(results)
        if any(finding["planned"] and holds(finding) for finding in result["findings"])
    ]


def _digits(measure: str) -> int:
    return 2 if measure in ("psnr", "noisyLoss", "convergedDistance") else 1


def _with_interval(figure: Figure, measure: str) -> str:
    return f"{figure[0]:+.{_digits(measure)}f} ± {figure[1]:.{_digits(measure)}f}".replace("-", "−")


def _shown(finding: Finding) -> str:
    if finding["verdict"] != "Yes":
        return finding["verdict"]
    if not holds(finding):
        return "No: on test alone"
    return "Yes" if finding["planned"] else "Added later"


def _row(name: str, finding: Finding, result: Result, avatars: Result | None) -> list[str]:
    study, measure = PLAN[name], finding["measure"]
    label, better = MEASURES[measure]
    sides = (result["sides"][side]["figures"][measure][0] for side in (finding["method"], finding["control"]))
    row = [
        f"[{study.paper}](https://arxiv.org/abs/{study.arxiv})",
        finding["claim"],
        finding["control"],
        f"{label} {'↓' if better == 'lower' else '↑'}",
        *(f"{value:.{_digits(measure)}f}" for value in sides),
        _with_interval(finding["difference"], measure),
        _shown(finding),
    ]
    if avatars:
        same = (each for each in avatars["findings"] if each["claim"] == finding["claim"])
        row.append("".join(f"{_shown(each)} ({_with_interval(each['difference'], each['measure'])})" for each in same))
    return row


def table(results: Results) -> str:
    avatars = results.get(AVATARS)
    header = [*HEADER, "On avatars"] if avatars else HEADER
    rows = [_row(name, each, result, avatars) for name, result in _studied(results) for each in result["findings"]]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def _notes(result: Result) -> list[str]:
    limits = [
        f"`{option}` {side['options'][option]} for {name}"
        for name, side in result["sides"].items()
        for option, search in side.get("searches", {}).items()
        if search["atLimit"]
    ]
    notes = [result["note"]] if "note" in result else []
    return [*notes, f"At the limit of its search: {'; '.join(limits)}."] if limits else notes


def report(results: Results) -> str:
    count = f"**{len(papers_shown(results))} of the {PAPERS} papers show at least one of their claims.**"
    notes = [
        f"- **{PLAN[name].paper}.** {' '.join(_notes(each))}\n" for name, each in _studied(results) if _notes(each)
    ]
    return f"{count}\n\n{table(results)}\n{''.join(notes)}"


def with_report(page: str, results: Results) -> str:
    """Replaces what lies between the two marks."""
    between = r"(?<=<!-- results -->\n).*(?=<!-- /results -->)"
    return re.sub(between, lambda _: f"\n{report(results)}\n", page, flags=re.DOTALL)


def plot_solvers(result: Result, path: Path) -> None:
    measure = result["findings"][0]["measure"]
    curves: dict[str, list[tuple[int, float, float]]] = {}
    for name, side in result["sides"].items():
        if point := re.fullmatch(r"`(.+)`, (\d+) calls", name):
            curves.setdefault(point[1], []).append((int(point[2]), *side["figures"][measure]))
    plot = Plot(figsize=(6, 3.6), layout="constrained")
    axes = plot.subplots()
    for name, points in curves.items():
        calls, values, margins = zip(*sorted(points), strict=True)
        axes.errorbar(calls, values, margins, label=name, marker="o", markersize=4, capsize=2)
        axes.set(xlabel="Model calls", ylabel=f"{MEASURES[measure][0]} (lower is better)", xticks=calls)
    axes.legend(frameon=False)
    plot.savefig(path, dpi=120, metadata={"Software": None})
