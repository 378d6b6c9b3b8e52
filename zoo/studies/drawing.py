"""Has the SDK draw pictures, measures them, and tunes its options on the validation split."""

import hashlib
import json
import os
import shlex
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import torch
from torch import Tensor

from ..recipes.data import DataError, save_sheet
from ..recipes.export.manifest import fingerprint, read_manifest
from .fashion import CLASSES, SIDE, Pictures, Split, to_signed_rgba
from .judge import JudgeName
from .measures import Estimate
from .workbench import ROOT, Workbench

GUIDANCE_OPTIONS = {"scale", "strength", "mode", "ramp", "power", "prior", "keepAmplitude", "slowSteps"}
GENERATOR_OPTIONS = {"renoise", "refinements"}
PICTURES: dict[Split, int] = {"validation": 800, "test": 2000}
FIRST_SEEDS: dict[Split, int] = {"validation": 1_000_000, "test": 0}
LOOKALIKES = torch.tensor([2, 3, 0, 4, 3, 9, 3, 9, 0, 7])
"""For each class, the one that an edit asks for."""


@dataclass(frozen=True)
class Setting:
    model: Path
    sampler: str | None = None
    guidance: str = "cfg"
    options: Mapping[str, object] = field(default_factory=dict)
    edit: str | None = None
    """`inpaint` redraws the upper half. `inversion` and `vary` ask for another class."""
    share: float = 1.0
    """Of the usual number of pictures, for slow methods."""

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

    def statistic(self, name: str) -> Estimate:
        return Estimate.mean(torch.tensor([each[name] for each in self.statistics]))

    def figures(self) -> dict[str, Estimate]:
        reference = self.bench.reference(self.split)
        return {
            "distance": self.distance(),
            "precision": reference.precision(self.features),
            "recall": reference.recall(self.features),
            **({name: self.statistic(name) for name in ("modelCalls", "modelPasses")} if self.statistics else {}),
        }


def real_pictures(bench: Workbench, split: Split, share: float = 1.0) -> Drawn:
    sources = bench.data.other_half(split)[: bench.count(round(share * PICTURES[split]))]
    return Drawn(bench, split, sources.grey, sources.labels, sources)


def _run_sdk(path: Path, job: Mapping[str, object], sources: Tensor) -> None:
    path.parent.mkdir(exist_ok=True)
    Path(f"{path}.sources").write_bytes(sources.contiguous().numpy().tobytes())
    path.write_text(json.dumps({**job, "sources": f"{path}.sources"}))
    deno = shlex.split(os.environ.get("PIXLOOM_DENO", "npx -y deno@2.9.6"))
    if subprocess.run([*deno, "run", "-A", "zoo/studies/draw.ts", path], cwd=ROOT).returncode:
        raise DataError(f"the SDK could not draw {path}")


def draw(bench: Workbench, setting: Setting, split: Split) -> Drawn:
    real = real_pictures(bench, split, setting.share)
    changes_class = setting.edit in ("inversion", "vary")
    asked = LOOKALIKES[real.asked] if changes_class else real.asked
    job = {
        **setting.job(),
        "weights": fingerprint(read_manifest(setting.model)),
        "seed": FIRST_SEEDS[split],
        "prompts": [CLASSES[label] for label in asked],
        "sourcePrompts": [CLASSES[label] for label in real.asked] if changes_class else None,
    }
    key = hashlib.sha256(json.dumps(job, sort_keys=True).encode()).hexdigest()[:16]
    path = bench.folder / "drawn" / f"{setting.model.name}-{key}"
    bench.once(path.name, lambda: _run_sdk(path, job, real.grey))
    grey = torch.frombuffer(bytearray(Path(f"{path}.grey").read_bytes()), dtype=torch.uint8).view(-1, SIDE, SIDE)
    save_sheet(to_signed_rgba(grey[:128]), 16, Path(f"{path}.png"))
    return Drawn(bench, split, grey, asked, real.sources, json.loads(Path(f"{path}.statistics").read_bytes()))


def tune(
    bench: Workbench,
    setting: Setting,
    choices: Mapping[str, Sequence[object]],
    cost: Callable[[Drawn], float] = lambda drawn: drawn.distance().value,
) -> Setting:
    """Takes the options in turn. From the value in `setting`, it walks along each list while the cost falls."""

    def measured(each: Setting) -> float:
        value = cost(draw(bench, each, "validation"))
        print(f"{each.model.name} {each.sampler} {each.guidance} {dict(each.options)}: {value:.2f}", flush=True)
        return value

    best = measured(setting)
    for name, values in choices.items():
        start = values.index(setting.options[name])
        for onwards in (values[start + 1 :], values[:start][::-1]):
            for value in onwards:
                if (tried := measured(setting.but(**{name: value}))) >= best:
                    break
                best, setting = tried, setting.but(**{name: value})
            if setting.options[name] != values[start]:
                break
    return setting
