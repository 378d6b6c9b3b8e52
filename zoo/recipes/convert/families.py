"""The kinds of checkpoint that can be converted, each known by a key that only it has."""

from collections.abc import Callable
from typing import NamedTuple

from ..data import DataError
from . import bitdance, bitdance_tokenizer, llamagen, movq, var
from .checkpoint import Part
from .conversion import Conversion, Request


class Origin(NamedTuple):
    name: str
    by: str
    licence: str
    url: str


class Family(NamedTuple):
    marker: str
    origin: Origin
    convert: Callable[[Request], Conversion]


BITDANCE = Origin("BitDance", "Ai et al.", "Apache-2.0", "https://huggingface.co/shallowdream204/BitDance-ImageNet")
LLAMAGEN = Origin("LlamaGen", "Sun et al.", "MIT", "https://huggingface.co/FoundationVision/LlamaGen")
VAR = Origin("VAR", "Tian et al.", "MIT", "https://huggingface.co/FoundationVision/var")
KANDINSKY = Origin(
    "Kandinsky's MoVQ",
    "the Kandinsky team",
    "Apache-2.0",
    "https://huggingface.co/kandinsky-community/kandinsky-2-2-decoder",
)
IMAGENET = Origin("ImageNet's class names", "ImageNet, from Princeton's WordNet", "WordNet", "https://image-net.org")
FAMILIES = (
    Family("pos_for_diff", BITDANCE, bitdance.generator),
    Family("decoder.adaptive", BITDANCE, bitdance_tokenizer.tokenizer),
    Family("cls_embedding.embedding_table", LLAMAGEN, llamagen.generator),
    Family("decoder.conv_blocks", LLAMAGEN, llamagen.tokenizer),
    Family("pos_1LC", VAR, var.generator),
    Family("quantize.quant_resi.qresi_ls", VAR, var.tokenizer),
    Family("decoder.conv_norm_out.conv_y", KANDINSKY, movq.tokenizer),
)


def family_of(weights: Part) -> Family:
    for family in FAMILIES:
        if family.marker in weights:
            return family
    known = ", ".join(dict.fromkeys(family.origin.name for family in FAMILIES))
    raise DataError(f"this is no tokenizer or class-conditional generator of {known}")
