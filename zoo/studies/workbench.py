"""The folder in which the studies keep their models and features. Whatever is there already is used again."""

import hashlib
import subprocess
import sys
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from filelock import FileLock
from torch import Tensor

from ..recipes.data import DataError
from ..recipes.training import saved_once
from .fashion import Fashion, Split
from .judge import JudgeName, features_of
from .measures import Reference

ROOT = Path(__file__).parents[2]
STARTERS = ROOT / "zoo/models"


def run_recipe(module: str, **flags: object) -> None:
    words = [str(word) for name, value in flags.items() for word in (f"--{name.replace('_', '-')}", value)]
    if subprocess.run([sys.executable, "-m", f"zoo.recipes.{module}", *words], cwd=ROOT).returncode:
        raise DataError(f"the recipe {module} failed")


class Workbench:
    def __init__(self, folder: Path, data: Fashion, effort: float = 1.0) -> None:
        self.folder, self.data, self.effort = folder.resolve() / f"effort-{effort:g}", data, effort
        self.folder.mkdir(parents=True, exist_ok=True)
        self._references: dict[tuple[Split, JudgeName], Reference] = {}

    def steps(self, usual: int) -> int:
        return max(1, round(usual * self.effort))

    def count(self, usual: int) -> int:
        """Of pictures to measure. More effort goes into training alone."""
        return max(20, round(usual * min(1, self.effort)))

    def once(self, name: str, make: Callable[[], object]) -> None:
        """Several processes may share the folder. One makes a thing, and the others wait for it."""
        mark = self.folder / "made" / name
        with FileLock(f"{mark}.lock"):
            if not mark.exists():
                make()
                mark.touch()

    def model(self, name: str, make: Callable[[Path, Path], object]) -> Path:
        """`make` gets the folder for its training run, and the one to export to."""
        out = self.folder / "models" / name
        self.once(name, lambda: make(self.folder / "runs" / name, out))
        return out

    @cached_property
    def pictures(self) -> Path:
        self.once("pictures", lambda: self.data.write_training(self.folder / "pictures"))
        return self.folder / "pictures"

    def features(self, grey: Tensor, judge: JudgeName = "dinov2") -> Tensor:
        key = hashlib.sha256(grey.contiguous().numpy().tobytes()).hexdigest()[:16]
        path = self.folder / "features" / f"{judge}-{key}.pt"
        with FileLock(f"{path}.lock"):
            return saved_once(path, lambda: features_of(grey, judge))

    def reference(self, split: Split, judge: JudgeName = "dinov2") -> Reference:
        if (split, judge) not in self._references:
            real = self.data.reference(split)
            self._references[split, judge] = Reference(self.features(real.grey[: self.count(len(real))], judge))
        return self._references[split, judge]
