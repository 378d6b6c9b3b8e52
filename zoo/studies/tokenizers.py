"""The studies' tokenizers and quantizers. All start from the default tokenizer's layers, and train for equally long."""

import argparse
import dataclasses
from collections.abc import Callable
from functools import partial
from pathlib import Path

import torch
from torch import Tensor

from ..recipes.data import mean_psnr
from ..recipes.export.manifest import fingerprint
from ..recipes.export.tokenizer import write_tokenizer
from ..recipes.quantizers.methods import Design
from ..recipes.tokenizers.autoencoder import Autoencoder
from ..recipes.tokenizers.bright import Bright
from ..recipes.tokenizers.exported import open_table_tokenizer
from ..recipes.tokenizers.fae import FAE
from ..recipes.tokenizers.movq import MoVQ
from ..recipes.tokenizers.trainable import TrainableTokenizer
from ..recipes.train_tokenizer import photo_loss
from ..recipes.training import Schedule, describe_run, load_average, train
from .fashion import to_signed_rgba
from .wide_codes import WideCodes
from .workbench import STARTERS, Workbench, run_recipe

STEPS = 800
BATCH = 32
CODES = 1024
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
    held_out = to_signed_rgba(bench.data.other_half("validation").grey[:128])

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


def tokenizer_folder(bench: Workbench, method: str) -> Path:
    def export(_: Path, out: Path) -> None:
        arguments = argparse.Namespace(out=out, licence="unspecified", credits=[])
        write_tokenizer(trained_tokenizer(bench, method), method, arguments)

    return bench.model(method, export)


def quantizer_folder(bench: Workbench, quantizer: str, bits: int) -> Path:
    """Fitted on the latents of the studies' `conv`."""
    tokenizer = open_table_tokenizer(tokenizer_folder(bench, "conv"))

    def fit(run: Path, out: Path) -> None:
        schedule = Schedule(run, bench.steps(500), rate=1e-2)
        schedule.seed_step(0)
        design = Design(quantizer, bits, tokenizer.dimensions, "gradient", entropy_weight=0.002)
        fits = {"id": tokenizer.manifest["id"], "fingerprint": fingerprint(tokenizer.manifest)}
        describe_run(run, {"fits": fits, "design": dataclasses.asdict(design)})
        model, latents = design.build(), tokenizer.latents(to_signed_rgba(bench.data.training.grey[:8000]))
        train(model, schedule, lambda _: {"loss": model(latents[torch.randint(len(latents), (64,))])[2]}, lambda _: {})
        run_recipe("export.quantizer", run=run, out=out)

    return bench.model(quantizer, fit)
