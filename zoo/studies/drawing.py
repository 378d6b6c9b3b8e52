"""Has the SDK draw pictures, measures them, and tunes its options on the validation split."""

import base64
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import torch
from torch import Tensor

from ..recipes.data import save_sheet
from ..recipes.export.manifest import fingerprint, read_manifest
from .fashion import CLASSES, SIDE, Pictures, Split, to_signed_rgba
from .judge import JudgeName
from .measures import Estimate
from .sdk import Script
from .search import Choices, Options, Search, search
from .workbench import Workbench, digest

GUIDANCE_OPTIONS = {"scale", "strength", "mode", "ramp", "power", "prior", "keepAmplitude", "slowSteps"}
GENERATOR_OPTIONS = {"renoise", "refinements"}
PICTURES = 2000
TRIAL_SHARE = 0.35
"""Of those, for each trial of a search."""
FIRST_SEEDS: dict[Split, int] = {"validation": 1_000_000, "test": 0}
LOOKALIKES = torch.tensor([2, 3, 0, 4, 3, 9, 3, 9, 0, 7])
"""For each class, the one that an edit asks for."""
DRAWER = Script("draw.ts")


@dataclass(frozen=True)
class Setting:
    model: Path
    sampler: str | None = None
    guidance: str = "cfg"
    options: Options = field(default_factory=dict)
    edit: str | None = None
    """`inpaint` redraws the upper half. `inversion` and `vary` ask for another class."""
    share: float = 1.0
    """Of the usual number of pictures, for slow methods."""
    seed_offset: int = 0
    searches: Mapping[str, Search] = field(default_factory=dict)
    """How the options were found."""

    def but(self, **options: object) -> Self:
        return replace(self, options={**self.options, **options})

    def job(self) -> dict[str, object]:
        guiding = {name: value for name, value in self.options.items() if name in GUIDANCE_OPTIONS}
        own = {name: value for name, value in self.options.items() if name in GENERATOR_OPTIONS and value}
        others = {name: value for name, value in self.options.items() if name not in {*guiding, *GENERATOR_OPTIONS}}
        return {
            **({"generator": [read_manifest(self.model)["generator"], own]} if own else {}),
            "model": str(self.model),
            "sampler": self.sampler and [self.sampler, others],
            "guidance": [self.guidance, {} if self.edit else guiding],
            "edit": self.edit and {"method": self.edit, **guiding},
        }


@dataclass(frozen=True)
class Drawn:
    bench: Workbench
    split: Split
    grey: Tensor
    asked: Tensor
    """The class of each prompt."""
    sources: Pictures
    statistics: Sequence[Mapping[str, Any]] = ()

    @cached_property
    def features(self) -> Tensor:
        return self.bench.features(self.grey)

    def distance(self, judge: JudgeName = "dinov2") -> Estimate:
        return self.bench.reference(self.split, judge).distance(self.bench.features(self.grey, judge))

    def accuracy(self) -> Estimate:
        return Estimate.mean(100 * (self.bench.classify(self.features) == self.asked))

    def statistic(self, name: str) -> Estimate:
        return Estimate.mean(torch.tensor([each[name] for each in self.statistics]))

    def figures(self) -> dict[str, Estimate]:
        reference = self.bench.reference(self.split)
        return {
            "distance": self.distance(),
            "precision": reference.precision(self.features),
            "recall": reference.recall(self.features),
            "accuracy": self.accuracy(),
            **({name: self.statistic(name) for name in ("modelCalls", "modelPasses")} if self.statistics else {}),
        }


def real_pictures(bench: Workbench, split: Split, share: float = 1.0) -> Drawn:
    sources = bench.data.other_half(split)[: bench.count(round(share * PICTURES))]
    return Drawn(bench, split, sources.grey, sources.labels, sources)


def _run_sdk(job: Mapping[str, Any], sources: Tensor) -> list[Any]:
    """One part for each core. A picture depends on its seed alone, and not on its batch."""
    size = -(-len(sources) // torch.get_num_threads())
    parts = [
        {
            **job,
            **{name: job[name] and job[name][first : first + size] for name in ("prompts", "sourcePrompts")},
            "seed": job["seed"] + first,
            "sources": base64.b64encode(sources[first : first + size].contiguous().numpy().tobytes()).decode(),
        }
        for first in range(0, len(sources), size)
    ]
    return DRAWER.answers(parts)


def draw(bench: Workbench, setting: Setting, split: Split) -> Drawn:
    real = real_pictures(bench, split, setting.share)
    changes_class = setting.edit in ("inversion", "vary")
    asked = LOOKALIKES[real.asked] if changes_class else real.asked
    job = {
        **setting.job(),
        "weights": fingerprint(read_manifest(setting.model)),
        "seed": FIRST_SEEDS[split] + setting.seed_offset,
        "prompts": [CLASSES[label] for label in asked],
        "sourcePrompts": [CLASSES[label] for label in real.asked] if changes_class else None,
    }
    name = f"{setting.model.name}-{digest(json.dumps(job, sort_keys=True).encode())}"
    parts = bench.kept(name, lambda: _run_sdk(job, real.grey))
    content = bytearray().join(base64.b64decode(part["grey"]) for part in parts)
    grey = torch.frombuffer(content, dtype=torch.uint8).view(-1, SIDE, SIDE)
    if split == "test":
        (bench.folder / "sheets").mkdir(exist_ok=True)
        save_sheet(to_signed_rgba(grey[:128]), 16, bench.folder / "sheets" / f"{name}.png")
    return Drawn(bench, split, grey, asked, real.sources, [each for part in parts for each in part["statistics"]])


def trial(bench: Workbench, setting: Setting) -> Drawn:
    return draw(bench, replace(setting, share=min(setting.share, TRIAL_SHARE)), "validation")


Cost = Callable[[Workbench, Setting], float]


def by_distance(bench: Workbench, setting: Setting) -> float:
    return trial(bench, setting).distance().value


def tune(bench: Workbench, setting: Setting, choices: Choices, cost: Cost = by_distance) -> Setting:
    options, searches = search(setting.options, choices, lambda tried: cost(bench, setting.but(**tried)))
    for name, found in searches.items():
        remarks = ", widened" * found["widened"] + ", at its limit" * found["atLimit"]
        tried = ", ".join(f"{value}: {figure:.2f}" for value, figure in found["tried"])
        print(f"{setting.model.name}, {setting.sampler}: {name} is {options[name]}{remarks} ({tried})", flush=True)
    return replace(setting, options=options, searches={**setting.searches, **searches})


def best(bench: Workbench, settings: Sequence[Setting], cost: Cost = by_distance) -> Setting:
    return min(settings, key=lambda setting: cost(bench, setting))
