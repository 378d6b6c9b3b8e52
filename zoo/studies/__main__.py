"""Trains a paper's method and its control on Fashion-MNIST, tunes both, and tests the claims of plan.toml."""

import argparse
import json
import subprocess
from collections.abc import Sequence
from pathlib import Path

from ..recipes.command import run
from ..recipes.processes import DEVICE
from .avatars import avatars
from .claims.index import STUDIES
from .fashion import SOURCE
from .findings import Result, result
from .plan import PLAN, PLAN_FILE, parse_plan
from .report import AVATARS, plot_solvers, read_results, report, with_report
from .sdk import ROOT, format_files
from .workbench import Workbench

RESULTS = Path(__file__).parent / "results"
PAGE = ROOT / "docs/papers.md"
NAMES = (*PLAN, AVATARS)


def _arguments(flags: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m zoo.studies", description=__doc__)
    names_help = f"all, or some of {', '.join(NAMES)}; with none, it only reports"
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=names_help)
    parser.add_argument("--work", type=Path, required=True, help="folder for models and results; a run resumes")
    parser.add_argument("--source", type=Path, default=SOURCE, help="the folder of Fashion-MNIST's four files")
    effort_help = "multiplies every number of training steps, and below 1 that of pictures"
    parser.add_argument("--effort", type=float, default=1, help=effort_help)
    parser.add_argument("--publish", action="store_true", help="write to zoo/studies/results and docs/papers.md")
    arguments = parser.parse_args(flags)
    if unknown := [name for name in arguments.studies if name not in ("all", *NAMES)]:
        parser.error(f"there is no study {unknown[0]!r}; choose from all, {', '.join(NAMES)}")
    if not arguments.effort > 0:
        parser.error("--effort must be above 0")
    if arguments.studies and DEVICE.type != "cpu":
        parser.error("the studies run on the CPU; hide the GPU with CUDA_VISIBLE_DEVICES=''")
    if arguments.publish and arguments.studies:
        if arguments.effort < 1:
            parser.error("--publish needs an --effort of 1 or more")
        if subprocess.run(["git", "status", "--porcelain", PLAN_FILE], cwd=ROOT, capture_output=True).stdout:
            parser.error(f"--publish needs a plan that was made beforehand; commit {PLAN_FILE}")
    return arguments


def _run(bench: Workbench, name: str) -> Result:
    if name == AVATARS:
        return avatars(bench)
    as_begun = parse_plan(bench.kept(f"plan-of-{name}", lambda: PLAN_FILE.read_text(encoding="utf-8")))
    return result(PLAN[name], STUDIES[name](bench), as_begun.get(name))


def _publish() -> None:
    PAGE.write_text(with_report(PAGE.read_text(encoding="utf-8"), read_results(RESULTS)), encoding="utf-8")
    format_files(PAGE, RESULTS)


def main(flags: Sequence[str] | None = None) -> None:
    arguments = _arguments(flags)
    bench = Workbench(arguments.work, arguments.source, arguments.effort)
    folder = RESULTS if arguments.publish else bench.folder / "results"
    folder.mkdir(exist_ok=True)
    for name in NAMES if "all" in arguments.studies else arguments.studies:
        found = _run(bench, name)
        unfinished = folder / f"{name}.partial"
        unfinished.write_text(
            json.dumps({"effort": bench.effort, **found}, ensure_ascii=False) + "\n", encoding="utf-8"
        )
        print(f"Wrote {unfinished.replace(folder / f'{name}.json')}", flush=True)
        if name == "tada":
            plot_solvers(found, (ROOT / "docs/samples" if arguments.publish else folder) / "solvers.png")
        if arguments.publish:
            _publish()
    if arguments.publish and not arguments.studies:
        _publish()
    print(report(read_results(folder)), end="")


if __name__ == "__main__":
    run(main)
