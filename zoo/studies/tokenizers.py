"""The studies' tokenizers and quantizers. All start from the default tokenizer's layers, and train for equally long."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import torch
from torch import Tensor

from ..recipes.data import mean_psnr
from ..recipes.export.manifest import fingerprint, read_manifest
from ..recipes.export.quantizer import write_quantizer
from ..recipes.export.tokenizer import write_tokenizer
from ..recipes.quantizers.methods import Design
from ..recipes.tokenizers.autoencoder import Autoencoder
from ..recipes.tokenizers.bright import Bright
from ..recipes.tokenizers.conv import DIMENSIONS
from ..recipes.tokenizers.exported import open_table_tokenizer
from ..recipes.tokenizers.fae import FAE
from ..recipes.tokenizers.movq import MoVQ
from ..recipes.tokenizers.trainable import TrainableTokenizer
from ..recipes.train_tokenizer import photo_loss
from ..recipes.training import Schedule, load_average, train
from .fashion import to_signed_rgba
from .scales import SCALES, ScalesAutoencoder
from .wide_codes import WideCodes
from .workbench import STARTERS, Workbench

STEPS = 800
BATCH = 32
CODES = 1024
BINARY = Design("binary", 12, DIMENSIONS, "gradient", entropy_weight=0.002)
KEY_LEVELS = 40
"""Six keys of this many levels take 31.9 bits, where MoVQ's four tokens take 32."""


def _normalised_movq() -> MoVQ:
    """The paper's baseline: normalisation that the tokens do not modulate."""
    model = MoVQ()
    for name, weight in model.decoder.named_parameters():
        weight.requires_grad_(not name.endswith(("scale.weight", "shift.weight")))
    return model


DESIGNS: dict[str, Callable[[], TrainableTokenizer]] = {
    "conv": partial(Autoencoder, CODES),
    "conv-scales": ScalesAutoencoder,
    "movq": MoVQ,
    "movq-unmodulated": partial(MoVQ, modulated=False),
    "movq-normalised": _normalised_movq,
    "bright": partial(Bright, key_noise=1 / (KEY_LEVELS * 12**0.5)),
    "fae": FAE,
    **{f"wide-{table}": partial(WideCodes, table) for table in ("groups", "free", "revived")},
}


def trained_tokenizer(bench: Workbench, name: str) -> TrainableTokenizer:
    schedule = Schedule(bench.folder / "runs" / name, bench.steps(STEPS), rate=1.5e-3)
    schedule.seed_step(0)
    model, training = DESIGNS[name](), bench.data.training.grey
    held_out = to_signed_rgba(bench.data.other_half("validation").grey[: bench.count(128)])

    def losses(step: int) -> dict[str, Tensor]:
        target = to_signed_rgba(training[torch.randint(len(training), (BATCH,))])
        (output,), others = model([target], step / schedule.steps)
        return {"pixels": photo_loss(output, target), **others}

    def fit() -> None:
        # The default tokenizer's own `start_from` would take its codebook too.
        start = model.start_from if isinstance(model, Bright | FAE) else partial(TrainableTokenizer.start_from, model)
        start(STARTERS / "conv-group-vq-1")
        train(model, schedule, losses, lambda average: {"dB": mean_psnr(average([held_out], 1)[0][0], held_out)})

    bench.once(f"{name}.trained", fit)
    return load_average(model, schedule.run)


def _written_to(out: Path) -> argparse.Namespace:
    return argparse.Namespace(out=out, licence="unspecified", credits=[])


def _named(tokenizer: Path) -> dict[str, str]:
    return {"id": tokenizer.name, "fingerprint": fingerprint(read_manifest(tokenizer))}


def tokenizer_folder(bench: Workbench, method: str, design: str | None = None) -> Path:
    name = design or method
    return bench.model(name, lambda _, out: write_tokenizer(trained_tokenizer(bench, name), method, _written_to(out)))


def scales_folder(bench: Workbench) -> Path:
    def export(_: Path, out: Path) -> None:
        model = trained_tokenizer(bench, "conv-scales")
        assert isinstance(model, ScalesAutoencoder)
        write_quantizer(model.scales, SCALES, _named(tokenizer_folder(bench, "conv", "conv-scales")), _written_to(out))

    return bench.model("multi-scale", export)


def binary_folder(bench: Workbench) -> Path:
    """Fitted on the latents of the studies' `conv`."""

    def fit(run: Path, out: Path) -> None:
        conv, schedule = tokenizer_folder(bench, "conv"), Schedule(run, bench.steps(500), rate=1e-2)
        schedule.seed_step(0)
        model, pictures = BINARY.build(), bench.data.training.grey[: bench.count(8000)]
        latents = open_table_tokenizer(conv).latents(to_signed_rgba(pictures))
        train(model, schedule, lambda _: {"loss": model(latents[torch.randint(len(latents), (64,))])[2]}, lambda _: {})
        write_quantizer(load_average(model, run), BINARY, _named(conv), _written_to(out))

    return bench.model("binary", fit)
