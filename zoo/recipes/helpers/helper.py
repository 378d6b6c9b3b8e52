"""What `train_helper` and the exporter ask of a helper."""

from abc import ABC, abstractmethod
from typing import Any, Generic, TypeVar

from torch import Tensor, nn

from ..examples import Examples
from ..export.graph import Graph
from ..generators.generator import Generator

Base = TypeVar("Base", bound=Generator)
Store = dict[str, Tensor]


class Helper(nn.Module, ABC, Generic[Base]):
    description: str

    def __init__(self, base: Base, defaults: dict[str, Any]) -> None:
        """`defaults` are the generator's, under which it will be sampled."""
        super().__init__()
        self._base, self.defaults = (base,), defaults  # In a tuple, it is no part of the weights.

    @property
    def base(self) -> Base:
        return self._base[0]

    @abstractmethod
    def collect(self, examples: Examples, count: int) -> Store:
        """Runs the generator once for `count` examples. Every tensor has a row for each."""

    @abstractmethod
    def losses(self, batch: Store) -> dict[str, Tensor]: ...

    @abstractmethod
    def figures(self, held_out: Store) -> dict[str, float]: ...

    @abstractmethod
    def graphs(self) -> dict[str, Graph]: ...

    @abstractmethod
    def fields(self) -> dict[str, Any]:
        """For the manifest."""
