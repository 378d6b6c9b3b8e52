"""The generators that `train_generator` can train, and the tokenizers that each stands on."""

from collections.abc import Callable
from dataclasses import dataclass

from ..data import DataError
from ..quantizers.alphabets import Table
from ..tokenizers.exported import (
    DiscreteTokenizer,
    ExportedTokenizer,
    MultichannelTokenizer,
    MultiScaleTokenizer,
    TableTokenizer,
)
from .ar import NextToken
from .bitdance import BitDance
from .flow import Flow
from .generator import Generator
from .imagebart import ImageBart
from .maskgit import MaskGit
from .patches import PATCH
from .rear import ReAR
from .tensor_ar import TensorAR
from .transformer import WIDTH
from .var import VAR

NEXT_TOKEN: dict[str, Callable[[int, Table, int, int, int], Generator]] = {
    "ar": NextToken,
    "rear": ReAR,
    "tensor-ar": TensorAR,
    "imagebart": ImageBart,
}
NEEDS = {
    "bitdance": "group-vq, vq or binary tokens",
    **dict.fromkeys(NEXT_TOKEN, "group-vq or vq tokens"),
    "var": "multi-scale tokens",
    "maskgit": "movq, group-vq or vq tokens",
    "flow": "the latents of bright, fae or an avatar tokenizer",
}
GENERATORS = tuple(NEEDS)


@dataclass(frozen=True)
class Build:
    width: int = WIDTH
    patch: int = PATCH
    """The side of the patches that a next-token model's transformer reads."""


USUAL_BUILD = Build()


def build_generator(
    method: str, words: int, tokenizer: ExportedTokenizer, size: int, build: Build = USUAL_BUILD
) -> Generator:
    side, width = size // tokenizer.stride, build.width
    if isinstance(tokenizer, MultichannelTokenizer):
        if method == "maskgit":
            return MaskGit(
                words, tokenizer.alphabet, side, tokenizer.dimensions // tokenizer.alphabet.dimensions, width
            )
    elif method == "maskgit" and isinstance(tokenizer, TableTokenizer):
        return MaskGit(words, tokenizer.alphabet, side, 1, width)
    elif method == "bitdance" and isinstance(tokenizer, DiscreteTokenizer):
        return BitDance(words, tokenizer.alphabet, side, width)
    elif method in NEXT_TOKEN and isinstance(tokenizer, TableTokenizer):
        return NEXT_TOKEN[method](words, tokenizer.alphabet, side, width, build.patch)
    elif method == "var" and isinstance(tokenizer, MultiScaleTokenizer):
        return VAR(words, tokenizer.quantizer, width)
    elif method == "flow" and "quantizer" not in tokenizer.manifest:
        return Flow(words, tokenizer.dimensions, side, width)
    raise DataError(f"{method} learns {NEEDS[method]}, which {tokenizer.manifest['id']} does not make")
