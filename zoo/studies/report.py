"""Turns the results into a Markdown table and a plot."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure as Plot

from .claims.flows import CALLS, SOLVERS
from .claims.index import STUDIES
from .findings import MEASURES, Figure, Finding, Result

HEADER = ("Paper", "Claim", "Control", "Measure", "Method", "Control's", "Difference", "Shown")


def read_results(folder: Path) -> dict[str, Result]:
    paths = {name: folder / f"{name}.json" for name in STUDIES}
    return {name: json.loads(path.read_bytes()) for name, path in paths.items() if path.exists()}


def _with_interval(figure: Figure, digits: int) -> str:
    return f"{figure[0]:+.{digits}f} ± {figure[1]:.{digits}f}".replace("-", "−")


def _row(name: str, finding: Finding, result: Result) -> tuple[str, ...]:
    study, measure = STUDIES[name], finding["measure"]
    label, better = MEASURES[measure]
    digits = 2 if measure in ("psnr", "noisyLoss") else 1
    sides = (result["sides"][side]["figures"][measure][0] for side in (finding["method"], finding["control"]))
    return (
        f"[{study.paper}](https://arxiv.org/abs/{study.arxiv})",
        finding["claim"],
        finding["control"],
        f"{label} {'↓' if better == 'lower' else '↑'}",
        *(f"{value:.{digits}f}" for value in sides),
        _with_interval(finding["difference"], digits),
        finding["verdict"],
    )


def table(results: Mapping[str, Result]) -> str:
    rows = [_row(name, finding, result) for name, result in results.items() for finding in result["findings"]]
    return "".join(f"| {' | '.join(row)} |\n" for row in (HEADER, ("---",) * len(HEADER), *rows))


def with_table(page: str, results: Mapping[str, Result]) -> str:
    """Replaces the table that begins with the header."""
    return re.sub(r"^\| Paper .*\n(\|.*\n)*", lambda _: table(results), page, count=1, flags=re.MULTILINE)


def plot_solvers(result: Result, path: Path) -> None:
    plot = Plot(figsize=(6, 3.6), layout="constrained")
    axes = plot.subplots()
    for name in SOLVERS:
        figures = [result["sides"][f"`{name}`, {calls} calls"]["figures"]["distance"] for calls in CALLS]
        values, margins = zip(*figures, strict=True)
        axes.errorbar(CALLS, values, margins, label=name, marker="o", markersize=4, capsize=2)
    axes.set(xlabel="Model calls", ylabel="Distance (lower is better)", xticks=CALLS)
    axes.legend(frameon=False)
    plot.savefig(path, dpi=120, metadata={"Software": None})
