"""Trains a paper's method and its control on Fashion-MNIST, tunes both, tests both, and writes the table."""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path

from ..recipes.command import run
from .claims.index import STUDIES
from .fashion import SOURCE, Fashion
from .report import plot_solvers, read_results, table, with_table
from .workbench import ROOT, Workbench

RESULTS = Path(__file__).parent / "results"


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m zoo.studies", description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=f"all, or some of {', '.join(STUDIES)}")
    parser.add_argument("--work", type=Path, required=True, help="folder for models and results; a run resumes")
    parser.add_argument("--source", type=Path, default=SOURCE, help="the folder of Fashion-MNIST's four files")
    parser.add_argument("--effort", type=float, default=1, help="multiplies every number of training steps")
    parser.add_argument("--publish", action="store_true", help="write to zoo/studies/results and docs/papers.md")
    arguments = parser.parse_args(flags)
    if unknown := [name for name in arguments.studies if name not in ("all", *STUDIES)]:
        parser.error(f"there is no study {unknown[0]!r}; choose from all, {', '.join(STUDIES)}")
    if not arguments.effort > 0:
        parser.error("--effort must be above 0")

    bench = Workbench(arguments.work, Fashion(arguments.source), arguments.effort)
    folder = RESULTS if arguments.publish else bench.folder / "results"
    folder.mkdir(exist_ok=True)
    for name in STUDIES if "all" in arguments.studies else arguments.studies:
        found = {"effort": arguments.effort, **STUDIES[name].run(bench)}
        (folder / f"{name}.json").write_text(json.dumps(found, ensure_ascii=False) + "\n", encoding="utf-8")

    results = read_results(folder)
    if "tada" in results:
        plot_solvers(results["tada"], (ROOT / "docs/samples" if arguments.publish else folder) / "solvers.png")
    if arguments.publish:
        page = ROOT / "docs/papers.md"
        page.write_text(with_table(page.read_text(encoding="utf-8"), results), encoding="utf-8")
    print(table(results), end="")


if __name__ == "__main__":
    run(main)
