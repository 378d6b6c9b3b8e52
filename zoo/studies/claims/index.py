"""The studies by name, each with its paper."""

from collections.abc import Callable
from typing import NamedTuple

from ..findings import Result
from ..workbench import Workbench
from . import flows, inversion, next_scale, next_token, reconstruction, wavelet


class Study(NamedTuple):
    paper: str
    arxiv: str
    run: Callable[[Workbench], Result]


STUDIES = {
    "floor": Study("Floor", "", reconstruction.floor),
    "bitdance": Study("BitDance", "2602.14041", next_token.bitdance),
    "rear": Study("reAR", "2510.04450", next_token.rear),
    "tensor-ar": Study("TensorAR", "2505.16324", next_token.tensor_ar),
    "lantern": Study("LANTERN", "2410.03355", next_token.lantern),
    "imagebart": Study("ImageBART", "2108.08827", next_token.imagebart),
    "var": Study("VAR", "2404.02905", next_scale.var),
    "lsrs": Study("LSRS", "2512.03796", next_scale.lsrs),
    "ssg": Study("SSG", "2602.05534", next_scale.ssg),
    "tada": Study("TADA", "2506.21757", flows.tada),
    "core2": Study("CoRe²", "2503.09662", flows.core2),
    "fae": Study("FAE", "2512.07829", flows.fae),
    "inversion": Study("Discrete inversion", "2410.08207", inversion.inversion),
    "movq": Study("MoVQ", "2209.09002", reconstruction.movq),
    "bright": Study("BRIGHT", "2305.18601", reconstruction.bright),
    "group-vq": Study("Group-VQ", "2510.13331", reconstruction.group_vq),
    "wavelet": Study("Wavelet tokenizer", "2405.18616", wavelet.wavelet),
}
