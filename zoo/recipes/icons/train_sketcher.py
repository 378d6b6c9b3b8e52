"""Teaches the sketcher the starter emoji, or teaches an exported one a user's own icons as well."""

import argparse
import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import torch
from torch import Tensor

from ..command import run
from ..data import DataError, mean_psnr, save_sheet, to_signed
from ..export.graph import round_weights
from ..export.manifest import fingerprint
from ..processes import DEVICE, IS_LEADER
from ..tokenizers.exported import ExportedTokenizer, open_table_tokenizer
from ..training import Schedule, add_schedule_arguments, describe_run, load_average, positive, saved_once, train
from ..warm_start import add_start_argument, graph_weights, load_weights
from .autoencoder import FEATURES, to_tokens
from .drawings import listed, own_drawings, starter_drawings
from .pixel_loss import sharpness
from .sketcher import HIDDEN, IMPORTANCE, PATCHES, WIDTH, Sketcher, in_grid, true_sketches

PREVIEWS = 48
ROUNDED_FROM = 0.85
"""From this share of the steps on, the first layers keep the values that ship, and the last makes up for that."""
MAX_REPEATS = 8
"""How often a new icon is shown for each showing of a known one."""


def open_sketcher(folder: Path) -> tuple[Sketcher, list[list[Any]]]:
    """Of an exported generator, with its list of drawings."""
    if not (folder / "drawings.json").exists():
        raise DataError(f"{folder} holds no exported icon generator")
    drawings: list[list[Any]] = json.loads((folder / "drawings.json").read_bytes())["drawings"]
    weights = graph_weights(folder / "prompt.onnx")
    model = Sketcher(len(drawings), len(weights["waves"]) // PATCHES)
    load_weights(model, weights)
    return model, drawings


def load_sketcher(folder: Path) -> Sketcher:
    """Of a run, with the weights that ship."""
    saved = torch.load(folder / "checkpoint.pt", map_location="cpu")["average"]
    model = Sketcher(len(saved["drawings.weight"]) - 1, len(saved["waves"]) // PATCHES)
    round_weights(load_average(model, folder))
    return model


def decoded(patches: Tensor, tokenizer: ExportedTokenizer) -> Tensor:
    return tokenizer.paint(to_tokens(in_grid(patches[..., :FEATURES].cpu())))


class SketcherTask:
    def __init__(self, arguments: argparse.Namespace, schedule: Schedule) -> None:
        self.schedule, self.batch = schedule, arguments.batch
        self.tokenizer = open_table_tokenizer(arguments.tokenizer)
        known, names = open_sketcher(arguments.start_from) if arguments.start_from else (None, [])
        drawings = (own_drawings if known else starter_drawings)(arguments.icons)
        if IS_LEADER:
            print(f"Reading {len(drawings):,} icons", flush=True)
        icons = torch.stack([drawing.pixels() for drawing in drawings])
        fixed = {
            "tokenizer": fingerprint(self.tokenizer.manifest),
            "pictures": hashlib.sha256(icons.contiguous().numpy().tobytes()).hexdigest()[:16],
            "drawings": names + listed(drawings),
        }
        describe_run(schedule.run, fixed)
        new = saved_once(schedule.run / "sketches.pt", lambda: true_sketches(icons, self.tokenizer))
        # What it knew is rehearsed from its own sketches, so the starter emoji need not be at hand.
        self.targets = torch.cat([known.recall_all() if known else torch.zeros_like(new[:1]), new]).to(DEVICE)
        self.model = Sketcher(len(self.targets) - 1, len(known.waves) // PATCHES if known else arguments.hidden)
        self._start(known)
        repeats = min(MAX_REPEATS, max(1, len(names) // len(new)))
        self.shown = torch.cat([torch.arange(1, 1 + len(names)), *[torch.arange(len(new)) + 1 + len(names)] * repeats])
        previews = torch.arange(len(new))[:: 1 + len(new) // PREVIEWS]
        self.previews, self.preview_icons = previews + 1 + len(names), to_signed(icons[previews] / 255)

    @torch.no_grad()
    def _start(self, known: Sketcher | None) -> None:
        if known:
            self.model.waves.copy_(known.waves)
            self.model.output.copy_(known.output)
            self.model.drawings.weight[: known.drawings.num_embeddings] = known.drawings.weight
        elif len(self.targets) > 2 * WIDTH:
            # Drawings that look alike begin with like vectors.
            components, _, _ = torch.pca_lowrank(self.targets.flatten(1), WIDTH)
            self.model.drawings.weight.copy_(components * 0.1 * len(components) ** 0.5)

    def _batch(self, step: int) -> Tensor:
        """Every drawing once in each epoch: draws with replacement forget more than they teach."""
        epoch, index = divmod(step, max(1, len(self.shown) // self.batch))
        order = torch.randperm(len(self.shown), generator=torch.Generator().manual_seed(self.schedule.seed + epoch))
        return self.shown[order.tensor_split(max(1, len(self.shown) // self.batch))[index]].to(DEVICE)

    def losses(self, step: int) -> dict[str, Tensor]:
        if step >= ROUNDED_FROM * self.schedule.steps and self.model.waves.requires_grad:
            round_weights(self.model)
            self.model.waves.requires_grad_(False)
            self.model.drawings.requires_grad_(False)
        ids = self._batch(step)
        errors = (self.model(ids) - self.targets[ids]).square()
        return {"loss": (errors * errors.new_tensor(IMPORTANCE)).mean()}

    def validate(self, model: Sketcher) -> dict[str, float]:
        pictures = decoded(model(self.previews.to(DEVICE)), self.tokenizer)
        save_sheet(pictures, 12, self.schedule.run / "samples.png", zoom=1)
        return {"dB": mean_psnr(pictures, self.preview_icons), "sharpness": sharpness(pictures)}


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--icons", type=Path, required=True, help="the rendered emoji; with --start-from, your icons")
    parser.add_argument("--tokenizer", type=Path, required=True, help="the exported icon tokenizer's folder")
    parser.add_argument("--batch", type=positive, default=512)
    parser.add_argument("--hidden", type=positive, default=HIDDEN, help="units for each patch")
    add_schedule_arguments(parser, steps=1500, rate=6e-3)
    add_start_argument(parser)
    arguments = parser.parse_args(flags)
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed, uses_muon=False)
    schedule.seed_step(0)
    task = SketcherTask(arguments, schedule)
    train(task.model, schedule, task.losses, task.validate)


if __name__ == "__main__":
    run(main)
