"""The claims on tokenizers, which are tested on pictures that are encoded and decoded again."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import torch
from torch import Tensor

from ...recipes.tokenizers.exported import MultiScaleTokenizer
from ..drawing import real_pictures
from ..fashion import to_grey, to_signed_rgba
from ..findings import Claim, Result, Side, result
from ..measures import Estimate, psnr
from ..tokenizers import KEY_LEVELS, trained_tokenizer
from ..wide_codes import WideCodes
from ..workbench import Workbench


@torch.no_grad()
def _measured(bench: Workbench, name: str, round_trip: Callable[[Tensor], Tensor]) -> Side:
    real = real_pictures(bench, "test")
    drawn = replace(real, grey=torch.cat([to_grey(round_trip(to_signed_rgba(part))) for part in real.grey.split(100)]))
    return Side(
        name, {**drawn.figures(), "resnetDistance": drawn.distance("resnet"), "psnr": psnr(drawn.grey, real.grey)}
    )


def reconstructed(bench: Workbench, tokenizer: str, name: str | None = None) -> Side:
    model = trained_tokenizer(bench, tokenizer)
    return _measured(bench, name or f"`{tokenizer}`, real pictures decoded", lambda images: model([images], 1)[0][0])


def through_scales(bench: Workbench, folder: Path) -> Side:
    tokenizer = MultiScaleTokenizer(folder)
    quantizer = tokenizer.quantizer.eval()
    name = "`multi-scale`, real pictures decoded"
    return _measured(bench, name, lambda images: tokenizer.paint(quantizer(tokenizer.latents(images))[0]))


def floor(bench: Workbench) -> Result:
    """What no generator can beat: real pictures, and those that its tokenizer has decoded."""
    return result(Side("real pictures", real_pictures(bench, "test").figures()), reconstructed(bench, "conv"))


def movq(bench: Workbench) -> Result:
    ours = reconstructed(bench, "movq", "`movq`")
    normalised = reconstructed(bench, "movq-normalised", "the same decoder, unmodulated")
    plain = reconstructed(bench, "movq-unmodulated", "a decoder with no normalisation")
    return result(
        Claim("Modulating the decoder's normalisation reconstructs better", ours, normalised, "psnr"),
        Claim("It also beats leaving normalisation out", ours, plain, "psnr"),
    )


def bright(bench: Workbench) -> Result:
    model, top = trained_tokenizer(bench, "bright"), KEY_LEVELS - 1
    keys = _measured(
        bench, "`bright`, 32 bits a cell", lambda images: model.decoder((model.encoder(images) * top).round() / top)
    )
    codes = reconstructed(bench, "movq-unmodulated", "four codes, 32 bits a cell")
    return result(Claim("Keys reconstruct better than codes", keys, codes, "psnr"))


def group_vq(bench: Workbench) -> Result:
    def side(table: str, name: str) -> Side:
        model = trained_tokenizer(bench, f"wide-{table}")
        assert isinstance(model, WideCodes)
        used = 100 * model.used_share(to_signed_rgba(bench.data.reference("test").grey))
        measured = reconstructed(bench, f"wide-{table}", name)
        return measured._replace(figures={**measured.figures, "codesUsed": Estimate(used, ())})

    groups, free = side("groups", "16 groups"), side("free", "a free table of as many codes")
    claim = Claim("Groups keep 8,192 codes in use, and reconstruct better", groups, free, "psnr")
    return result(claim, side("revived", "a free table whose unused codes are revived"))
