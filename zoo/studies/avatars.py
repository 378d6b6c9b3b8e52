"""The plan's claims on the starter avatar models, at their own defaults. They had unequal training, so none counts."""

import json
import math
from collections.abc import Mapping
from typing import Any

from ..recipes.export.manifest import read_manifest
from .findings import Figure, Finding, Result, SideRecord, finding
from .plan import PLAN, Claim, Study
from .sdk import Script
from .workbench import STARTERS, Workbench, digest

SEEDS = 8
SUITES = ("tuning", "test")
JUDGE = Script("avatars.ts")


def _measured(bench: Workbench, chain: Mapping[str, Any], models: object) -> SideRecord:
    """It is measured again once `models` has changed."""
    share = min(1, bench.effort)
    jobs = [{**chain, "suite": suite, "seeds": max(3, round(share * SEEDS)), "share": share} for suite in SUITES]
    key = digest(json.dumps([jobs, models]).encode())
    validation, test = (
        {measure: (round(each["mean"], 3), round(each["margin"], 3)) for measure, each in scores.items()}
        for scores in bench.kept(f"avatars-{key}", lambda: JUDGE.answers(jobs))
    )
    return {"options": chain, "figures": test, "validation": validation}


def _difference(ours: Figure, theirs: Figure) -> Figure:
    """The judge gives each side's interval alone, so the luck that they share stays in."""
    return round(ours[0] - theirs[0], 3), round(math.hypot(ours[1], theirs[1]), 3)


def avatars(bench: Workbench) -> Result:
    sides: dict[str, SideRecord] = {}
    models = [read_manifest(folder) for folder in sorted(STARTERS.glob("*-avatars-*"))]

    def tested(study: Study, claim: Claim, measure: str) -> Finding:
        names = {side: f"{study.paper}: {side}" for side in (claim.method, claim.control)}
        sides.update({name: _measured(bench, study.avatars[side], models) for side, name in names.items()})
        ours, theirs = (sides[name] for name in names.values())
        on_validation = _difference(ours["validation"][measure], theirs["validation"][measure])
        on_test = _difference(ours["figures"][measure], theirs["figures"][measure])
        return finding(claim, measure, names, on_validation, on_test)

    findings = [
        tested(study, claim, claim.avatar_measure)
        for study in PLAN.values()
        for claim in study.claims
        if claim.avatar_measure
    ]
    return {"findings": findings, "sides": sides}
