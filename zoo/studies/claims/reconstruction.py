"""The claims on tokenizers, which are tested on pictures that are encoded and decoded again."""

from collections.abc import Callable
from dataclasses import replace

import torch
from torch import Tensor

from ..drawing import real_pictures
from ..fashion import Split, to_grey, to_signed_rgba
from ..findings import Figures, Side, Sides
from ..measures import Estimate, psnr
from ..tokenizers import KEY_LEVELS, trained_tokenizer
from ..wide_codes import WideCodes
from ..workbench import Workbench


def _measured(bench: Workbench, round_trip: Callable[[Tensor], Tensor]) -> Side:
    @torch.no_grad()
    def figures(split: Split) -> Figures:
        real = real_pictures(bench, split)
        grey = torch.cat([to_grey(round_trip(to_signed_rgba(part))) for part in real.grey.split(100)])
        return {**replace(real, grey=grey).figures(), "psnr": psnr(grey, real.grey)}

    return Side(figures)


def reconstructed(bench: Workbench, tokenizer: str) -> Side:
    model = trained_tokenizer(bench, tokenizer)
    return _measured(bench, lambda images: model([images], 1)[0][0])


def floor(bench: Workbench) -> Sides:
    """What no generator can beat: real pictures, and those that its tokenizer has decoded."""
    return {"real": Side(lambda split: real_pictures(bench, split).figures()), "conv": reconstructed(bench, "conv")}


def movq(bench: Workbench) -> Sides:
    designs = {"movq": "movq", "unmodulated": "movq-normalised", "plain": "movq-unmodulated"}
    return {name: reconstructed(bench, design) for name, design in designs.items()}


def bright(bench: Workbench) -> Sides:
    model, top = trained_tokenizer(bench, "bright"), KEY_LEVELS - 1
    keys = _measured(bench, lambda images: model.decoder((model.encoder(images) * top).round() / top))
    return {"keys": keys, "codes": reconstructed(bench, "movq-unmodulated")}


def group_vq(bench: Workbench) -> Sides:
    def side(table: str) -> Side:
        model, measured = trained_tokenizer(bench, f"wide-{table}"), reconstructed(bench, f"wide-{table}")
        assert isinstance(model, WideCodes)

        def figures(split: Split) -> Figures:
            real = bench.data.reference(split)
            used = 100 * model.used_share(to_signed_rgba(real.grey[: bench.count(len(real))]))
            return {**measured.figures(split), "codesUsed": Estimate(used, ())}

        return Side(figures)

    return {table: side(table) for table in ("groups", "free", "revived")}
