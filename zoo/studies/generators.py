"""The studies' generators and helpers, made by the recipes that make the zoo's."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..recipes.generators.tensor_ar import BASE_RATE
from ..recipes.generators.transformer import WIDTH
from ..recipes.train_generator import RATE
from .search import Options
from .tokenizers import binary_folder, scales_folder, tokenizer_folder
from .workbench import STARTERS, Workbench, run_recipe

SMALL_WIDTH = 128
TOKEN_STEPS = 3000
FINE_TUNING_STEPS = 1800
IMAGEBART_STEPS = 2100
FLOW_STEPS = 1200
LEARNING_CURVE = (150, 450, 1350)
LEARNING_CURVE_SHARE = 0.25
"""Of the training pictures, as FAE codes each with DINOv2."""
COLLECTED = 4000


class Training(NamedTuple):
    method: str
    tokenizer: Callable[[Workbench], Path]
    steps: int
    flags: Mapping[str, object]
    start_from: str | None = None
    """Another of these, or a starter model."""
    share: float = 1.0
    """Of the training pictures."""


_conv = partial(tokenizer_folder, method="conv")
_small = {"width": SMALL_WIDTH, "batch": 48}
_single_tokens = {**_small, "patch": 1}
# The first run's batches are not met again, and no side's borrowed weights wait while its control's learn.
_going_on = {**_single_tokens, "seed": 1, "settling_steps": 0}
_usual = {"width": WIDTH, "batch": 128}
TRAININGS = {
    **{method: Training(method, _conv, TOKEN_STEPS, _single_tokens) for method in ("ar", "rear")},
    "tensor-ar": Training("tensor-ar", _conv, FINE_TUNING_STEPS, _going_on, "ar"),
    "ar-fine-tuned": Training("ar", _conv, FINE_TUNING_STEPS, {**_going_on, "rate": BASE_RATE * RATE}, "ar"),
    "imagebart": Training("imagebart", _conv, IMAGEBART_STEPS, _going_on, "ar"),
    "ar-longer": Training("ar", _conv, IMAGEBART_STEPS, _going_on, "ar"),
    "var": Training("var", scales_folder, TOKEN_STEPS, _small),
    "bitdance": Training("bitdance", binary_folder, 600, _usual, "bitdance-binary-1"),
    "maskgit": Training("maskgit", partial(tokenizer_folder, method="movq"), 700, _usual, "maskgit-movq-1"),
    "flow": Training("flow", partial(tokenizer_folder, method="bright"), FLOW_STEPS, _usual, "bitdance-group-vq-1"),
    **{
        f"flow-{name}-{steps}": Training(
            "flow",
            partial(tokenizer_folder, method=name),
            steps,
            {"width": SMALL_WIDTH, "batch": 64},
            share=LEARNING_CURVE_SHARE,
        )
        for name in ("bright", "fae")
        for steps in LEARNING_CURVE
    },
}


def _data(bench: Workbench, training: Training) -> dict[str, Path]:
    return {"pictures": bench.pictures(training.share), "cache": bench.folder / "coded"}


def generator_folder(bench: Workbench, name: str) -> Path:
    training = TRAININGS[name]

    def make(run: Path, out: Path) -> None:
        shared = {"run": run, "tokenizer": training.tokenizer(bench)}
        flags = {"method": training.method, "steps": bench.steps(training.steps), **training.flags}
        if start := training.start_from:
            flags["start_from"] = generator_folder(bench, start) if start in TRAININGS else STARTERS / start
        run_recipe("train_generator", **shared, **flags, **_data(bench, training))
        run_recipe("export.generator", out=out, **shared)

    return bench.model(name, make)


def helper_folder(bench: Workbench, method: str, generator: str, defaults: Options, steps: int) -> Path:
    """It learns from the generator's outputs under the sampling options `defaults`, which are collected once."""
    training, name = TRAININGS[generator], f"{method}-{generator}"

    def make(run: Path, out: Path) -> None:
        shared = {"run": run, "tokenizer": training.tokenizer(bench), "generator": generator_folder(bench, generator)}
        earlier = next(run.parent.glob(f"{name}-*/collected.pt"), None)
        if earlier and not run.exists():
            run.mkdir()
            (run / earlier.name).hardlink_to(earlier)
        effort = {"steps": bench.steps(steps), "samples": bench.count(COLLECTED), "defaults": json.dumps(defaults)}
        run_recipe("train_helper", method=method, **shared, **effort, **_data(bench, training))
        run_recipe("export.helper", out=out, **shared)

    return bench.model(f"{name}-{bench.steps(steps)}", make)
