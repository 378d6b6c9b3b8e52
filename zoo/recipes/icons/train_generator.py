"""Trains an icon generator to draw from a trained sketcher's sketches, in colours and with badges."""

import argparse
from collections.abc import Sequence
from pathlib import Path

import torch

from ..command import run
from ..data import DataError, save_sheet
from ..export.manifest import fingerprint, read_manifest
from ..tokenizers.exported import open_table_tokenizer
from ..training import Schedule, add_schedule_arguments, describe_run, positive, read_description, saved_once, train
from ..warm_start import add_start_argument, graph_weights, load_matching_weights
from .bitdance import IconBitDance
from .drawings import listed, starter_drawings
from .examples import Examples, code_versions
from .maskgit import IconMaskGit
from .pixel_loss import sharpness
from .train_sketcher import PREVIEWS, decoded, load_sketcher, open_sketcher

IconGenerator = IconBitDance | IconMaskGit
GENERATORS: dict[str, type[IconGenerator]] = {"bitdance": IconBitDance, "maskgit": IconMaskGit}


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=GENERATORS, default="bitdance")
    parser.add_argument("--icons", type=Path, required=True, help="the folder that the sketcher was given")
    parser.add_argument("--tokenizer", type=Path, required=True, help="the exported icon tokenizer's folder")
    parser.add_argument("--sketcher", type=Path, required=True, help="the sketcher's run, or an exported generator")
    parser.add_argument("--batch", type=positive, default=32)
    add_schedule_arguments(parser, steps=4000, rate=3e-3)
    add_start_argument(parser)
    arguments = parser.parse_args(flags)
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    schedule.seed_step(0)
    tokenizer, drawings = open_table_tokenizer(arguments.tokenizer), starter_drawings(arguments.icons)
    is_exported = (arguments.sketcher / "drawings.json").exists()
    if is_exported:
        sketcher, sketched = open_sketcher(arguments.sketcher)
        fits = read_manifest(arguments.sketcher)["fits"]["fingerprint"]
    else:
        described = read_description(arguments.sketcher)
        sketcher, sketched, fits = load_sketcher(arguments.sketcher), described["drawings"], described["tokenizer"]
    if (fits, sketched) != (fingerprint(tokenizer.manifest), listed(drawings)):
        raise DataError(f"{arguments.sketcher} was not trained on {arguments.icons} with {arguments.tokenizer}")
    describe_run(schedule.run, {"method": arguments.method, "tokenizer": fits})
    # Kept with the sketcher's run where there is one, so that both generators share the coded icons.
    kept = (schedule.run if is_exported else arguments.sketcher) / "versions.pt"
    examples = Examples(saved_once(kept, lambda: code_versions(drawings, tokenizer)), sketcher.recall_all())
    schedule.seed_step(0)
    model = GENERATORS[arguments.method]()
    if arguments.start_from:
        graphs = [path for path in arguments.start_from.glob("*.onnx") if path.stem in ("backbone", "head", "painter")]
        if not load_matching_weights(model, graph_weights(*graphs), lambda name: name):
            raise DataError(f"{arguments.start_from} holds no exported icon generator")
    previews = examples.draw(PREVIEWS)

    def validate(average: IconGenerator) -> dict[str, float]:
        torch.manual_seed(schedule.seed)
        pictures = decoded(average.preview(examples, previews), tokenizer)
        save_sheet(pictures, 12, schedule.run / "samples.png", zoom=1)
        return {"sharpness": sharpness(pictures)}

    train(model, schedule, lambda _: model.losses(examples, arguments.batch), validate)


if __name__ == "__main__":
    run(main)
