"""The studies' generators and helpers, made by the recipes that make the zoo's."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from .tokenizers import quantizer_folder, tokenizer_folder
from .workbench import STARTERS, Workbench, run_recipe

BATCH = 128
SHARED_STEPS = 600
OWN_STEPS = 500


class Plan(NamedTuple):
    method: str
    tokenizer: Callable[[Workbench], Path]
    start_from: str
    """Another plan, or a starter model."""
    steps: int


_conv = partial(tokenizer_folder, method="conv")
PLANS = {
    "ar-shared": Plan("ar", _conv, "ar-group-vq-1", SHARED_STEPS),
    **{method: Plan(method, _conv, "ar-shared", OWN_STEPS) for method in ("ar", "rear", "tensor-ar", "imagebart")},
    "var": Plan(
        "var",
        partial(quantizer_folder, quantizer="multi-scale", bits=10),
        "var-multi-scale-1",
        SHARED_STEPS + OWN_STEPS,
    ),
    "bitdance": Plan("bitdance", partial(quantizer_folder, quantizer="binary", bits=12), "bitdance-binary-1", 600),
    "maskgit": Plan("maskgit", partial(tokenizer_folder, method="movq"), "maskgit-movq-1", 700),
    **{
        f"flow-{name}": Plan("flow", partial(tokenizer_folder, method=name), "bitdance-group-vq-1", 1100)
        for name in ("bright", "fae")
    },
}


def _shared_flags(bench: Workbench, plan: Plan, run: Path) -> dict[str, Path]:
    return {"run": run, "tokenizer": plan.tokenizer(bench)}


def generator_folder(bench: Workbench, name: str) -> Path:
    plan = PLANS[name]

    def make(run: Path, out: Path) -> None:
        flags = _shared_flags(bench, plan, run)
        start = generator_folder(bench, plan.start_from) if plan.start_from in PLANS else STARTERS / plan.start_from
        # The shared model's batches are not met again.
        effort = {"steps": bench.steps(plan.steps), "batch": BATCH, "seed": int(plan.start_from in PLANS)}
        data = {"pictures": bench.pictures, "cache": bench.folder / "coded"}
        run_recipe("train_generator", method=plan.method, start_from=start, **flags, **effort, **data)
        run_recipe("export.generator", out=out, **flags)

    return bench.model(name, make)


def helper_folder(bench: Workbench, method: str, generator: str, defaults: Mapping[str, object], steps: int) -> Path:
    """It learns from the generator's outputs under the sampling options `defaults`."""

    def make(run: Path, out: Path) -> None:
        flags = {**_shared_flags(bench, PLANS[generator], run), "generator": generator_folder(bench, generator)}
        effort = {"steps": bench.steps(steps), "samples": bench.count(4000), "defaults": json.dumps(defaults)}
        data = {"pictures": bench.pictures, "cache": bench.folder / "coded"}
        run_recipe("train_helper", method=method, **flags, **effort, **data)
        run_recipe("export.helper", out=out, **flags)

    return bench.model(f"{method}-{generator}", make)
