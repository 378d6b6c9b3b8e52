"""The generators that `train_generator` can train, and the tokenizers that each stands on."""

from collections.abc import Callable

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
from .rear import ReAR
from .tensor_ar import TensorAR
from .var import VAR

NEXT_TOKEN: dict[str, Callable[[int, Table, int], Generator]] = {
    "ar": NextToken,
    "rear": ReAR,
    "tensor-ar": TensorAR,
    "imagebart": ImageBart,
}
NEEDS = {
    "bitdance": "group-vq, vq or binary tokens",
    **dict.fromkeys(NEXT_TOKEN, "group-vq or vq tokens"),
    "var": "multi-scale tokens",
    "maskgit": "movq tokens",
    "flow": "bright or fae latents",
}
GENERATORS = tuple(NEEDS)


def build_generator(method: str, words: int, tokenizer: ExportedTokenizer, size: int) -> Generator:
    side = size // tokenizer.stride
    if isinstance(tokenizer, MultichannelTokenizer):
        if method == "maskgit":
            return MaskGit(words, tokenizer.alphabet, side, tokenizer.dimensions // tokenizer.alphabet.dimensions)
    elif method == "bitdance" and isinstance(tokenizer, DiscreteTokenizer):
        return BitDance(words, tokenizer.alphabet, side)
    elif method in NEXT_TOKEN and isinstance(tokenizer, TableTokenizer):
        return NEXT_TOKEN[method](words, tokenizer.alphabet, side)
    elif method == "var" and isinstance(tokenizer, MultiScaleTokenizer):
        return VAR(words, tokenizer.quantizer)
    elif method == "flow" and "quantizer" not in tokenizer.manifest:
        return Flow(words, tokenizer.dimensions, side)
    raise DataError(f"{method} learns {NEEDS[method]}, which {tokenizer.manifest['id']} does not make")
