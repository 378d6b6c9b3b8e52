"""What `train_generator` and the exporter ask of a generator."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from torch import Tensor, nn

from ..export.graph import Graph, Rounds, batched
from .transformer import PromptEncoder


class Generator(nn.Module, ABC):
    def __init__(self, words: int, width: int) -> None:
        super().__init__()
        self.width = width
        self.prompt = PromptEncoder(words, width)

    def source_name(self, name: str) -> str:
        """What a parameter is called in a generator of another kind that this one starts from."""
        return name

    def base_rate(self) -> float:
        """The share of the learning rate at which the weights of that other generator go on learning."""
        return 1.0

    def prepare(self, coded: Tensor) -> None:
        """Sees all the coded training pictures once, before the first step."""

    @abstractmethod
    def losses(self, coded: Tensor, words: Tensor, progress: float = 1.0) -> dict[str, Tensor]:
        """On coded pictures under the prompts [B, n]. `progress` is the share of the training steps done."""

    @abstractmethod
    def sample(self, words: Tensor) -> Tensor:
        """Coded pictures, for previews during training."""

    @abstractmethod
    def graphs(self) -> Mapping[str, Graph | Rounds]:
        """By role, without the prompt's."""

    @abstractmethod
    def shapes(self) -> dict[str, object]:
        """For the manifest."""

    def prompt_graph(self) -> Graph:
        words = batched(2, below=self.prompt.words.num_embeddings, axes={1: "length"})
        return Graph(lambda model, ids: [model.prompt(ids)], {"words": words}, ["condition"])
