"""The folder in which the studies keep their models and features. Whatever is there already is used again."""

import hashlib
import importlib
import json
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock
from torch import Tensor

from ..recipes.training import saved_once
from .fashion import SOURCE, Fashion, Split
from .judge import JudgeName, features_of, fit_probe
from .measures import Reference
from .sdk import ROOT

STARTERS = ROOT / "zoo/models"
FEWEST_TRAINING_PICTURES = 200


def run_recipe(module: str, **flags: object) -> None:
    """In this process, so that a signal to stop reaches the training loop."""
    words = [str(word) for name, value in flags.items() for word in (f"--{name.replace('_', '-')}", value)]
    importlib.import_module(f"zoo.recipes.{module}").main(words)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


class Workbench:
    def __init__(self, folder: Path, source: Path = SOURCE, effort: float = 1.0) -> None:
        self.folder, self.source, self.effort = folder.resolve() / f"effort-{effort:g}", source, effort
        self.folder.mkdir(parents=True, exist_ok=True)
        self._references: dict[tuple[Split, JudgeName], Reference] = {}

    @cached_property
    def data(self) -> Fashion:
        return Fashion(self.source)

    def steps(self, usual: int) -> int:
        return max(1, round(usual * self.effort))

    def count(self, usual: int) -> int:
        """Of pictures. More effort goes into training alone."""
        return max(20, round(usual * min(1, self.effort)))

    def once(self, name: str, make: Callable[[], object]) -> None:
        """Several processes may share the folder. One makes a thing, and the others wait for it."""
        mark = self.folder / "made" / name
        with FileLock(f"{mark}.lock"):
            if not mark.exists():
                make()
                mark.touch()

    def kept(self, name: str, make: Callable[[], object]) -> Any:
        """What `make` gave the first time, by way of JSON."""
        path = self.folder / "made" / f"{name}.json"
        self.once(name, lambda: path.write_text(json.dumps(make())))
        return json.loads(path.read_bytes())

    def model(self, name: str, make: Callable[[Path, Path], object]) -> Path:
        """`make` gets the folder for its training run, and the one to export to."""
        out = self.folder / "models" / name
        self.once(name, lambda: make(self.folder / "runs" / name, out))
        return out

    def pictures(self, share: float = 1.0) -> Path:
        """A folder with that share of the training pictures."""
        count = max(FEWEST_TRAINING_PICTURES, self.count(round(share * len(self.data.training))))
        folder = self.folder / f"pictures-{count}"
        self.once(folder.name, lambda: self.data.training[:count].write(folder))
        return folder

    def features(self, grey: Tensor, judge: JudgeName = "dinov2") -> Tensor:
        path = self.folder / "features" / f"{judge}-{digest(grey.contiguous().numpy().tobytes())}.pt"
        with FileLock(f"{path}.lock"):
            return saved_once(path, lambda: features_of(grey, judge))

    def reference(self, split: Split, judge: JudgeName = "dinov2") -> Reference:
        if (split, judge) not in self._references:
            real = self.data.reference(split)
            self._references[split, judge] = Reference(self.features(real.grey[: self.count(len(real))], judge))
        return self._references[split, judge]

    @cached_property
    def classify(self) -> Callable[[Tensor], Tensor]:
        """Gives the class for DINOv2's features."""
        real = self.reference("validation").features
        return fit_probe(real, self.data.reference("validation").labels[: len(real)])
