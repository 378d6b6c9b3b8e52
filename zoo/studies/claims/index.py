"""What makes the sides of each study in the plan."""

from collections.abc import Callable

from ..findings import Sides
from ..workbench import Workbench
from . import core2, fae, inversion, next_scale, next_token, reconstruction, solvers, wavelet

STUDIES: dict[str, Callable[[Workbench], Sides]] = {
    "floor": reconstruction.floor,
    "bitdance": next_token.bitdance,
    "rear": next_token.rear,
    "tensor-ar": next_token.tensor_ar,
    "lantern": next_token.lantern,
    "imagebart": next_token.imagebart,
    "var": next_scale.var,
    "lsrs": next_scale.lsrs,
    "ssg": next_scale.ssg,
    "tada": solvers.tada,
    "core2": core2.core2,
    "fae": fae.fae,
    "inversion": inversion.inversion,
    "movq": reconstruction.movq,
    "bright": reconstruction.bright,
    "group-vq": reconstruction.group_vq,
    "wavelet": wavelet.wavelet,
}
