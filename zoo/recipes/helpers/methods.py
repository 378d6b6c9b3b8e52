"""The helper that each method needs for each generator."""

from typing import Any

from ..data import DataError
from ..generators.exported import ExportedGenerator
from .core2 import WeakFlow, WeakLogits
from .drafter import Drafter
from .helper import Helper
from .scorer import Scorer

HELPERS: dict[str, dict[str, type[Helper[Any]]]] = {
    "lantern": {"ar": Drafter, "rear": Drafter},
    "core2": {"ar": WeakLogits, "rear": WeakLogits, "flow": WeakFlow},
    "lsrs": {"var": Scorer},
}


def build_helper(method: str, generator: ExportedGenerator) -> Helper[Any]:
    served, name = HELPERS[method], generator.manifest["generator"]
    if name not in served:
        raise DataError(f"{method} serves {' and '.join(served)}, but {generator.manifest['id']} is {name}")
    return served[name](generator.model, generator.manifest["defaults"])
