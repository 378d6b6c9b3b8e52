"""The quantizers that can be fitted onto a frozen tokenizer."""

from dataclasses import dataclass

from ..data import DataError
from .codebook import Learner
from .multi_scale import MultiScale
from .quantizer import Quantizer
from .scalar import BSQ, FSQ, Binary
from .tables import ProductQuantizer, ResidualQuantizer

DESCRIPTIONS = {
    "vq": "the nearest of a free table of codes",
    "pq": "two halves, each from its own table",
    "rq": "rounds of codes, each for what the last left",
    "fsq": "channels rounded to four levels",
    "binary": "the signs of channels",
    "bsq": "the signs of channels on a sphere",
    "multi-scale": "six maps of tokens, coarse to fine",
}
RESIDUAL_ROUNDS = 4
MOST_TABLE_BITS = 18
MOST_SCALAR_BITS = 256


@dataclass(frozen=True)
class Design:
    quantizer: str
    bits: int
    """Of one token; for `rq`, of two rounds."""
    dimensions: int
    learner: Learner
    entropy_weight: float

    def build(self) -> Quantizer:
        self._check()
        name, bits, dimensions = self.quantizer, self.bits, self.dimensions
        if name in ("vq", "pq"):
            blocks = 1 if name == "vq" else 2
            return ProductQuantizer(blocks, 2 ** (bits // blocks), dimensions, self.learner)
        if name == "rq":
            return ResidualQuantizer(RESIDUAL_ROUNDS, 2 ** (bits // 2), dimensions, self.learner)
        if name == "multi-scale":
            return MultiScale(2**bits, dimensions, self.learner)
        if name == "fsq":
            return FSQ(bits // 2, 4, dimensions)
        return (Binary if name == "binary" else BSQ)(bits, dimensions, self.entropy_weight)

    def _check(self) -> None:
        most = {"pq": 32, "rq": 32, "fsq": 32, "binary": MOST_SCALAR_BITS, "bsq": MOST_SCALAR_BITS}
        limit = most.get(self.quantizer, MOST_TABLE_BITS)
        if not 2 <= self.bits <= limit:
            raise DataError(f"--bits must be from 2 to {limit} for {self.quantizer}, but is {self.bits}")
        if self.bits % 2 and self.quantizer in ("pq", "rq", "fsq"):
            raise DataError(f"--bits must be even for {self.quantizer}, but is {self.bits}")
