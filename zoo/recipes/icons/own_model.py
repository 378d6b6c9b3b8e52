"""Adds a user's icons to the starter icon model. Only the sketcher learns: the rest draws any sketch."""

import argparse
import json
import shutil
from pathlib import Path

from ..export.manifest import read_manifest, write_manifest
from ..processes import IS_LEADER
from ..training import read_description
from . import train_sketcher
from .drawings import OWN_STYLE, own_drawings
from .export_generator import export_prompt_files
from .prompts.vocabulary import add_things, thing_index

TOKENIZER, GENERATOR = "conv-group-vq-icons-1", "bitdance-group-vq-128-1"
STEPS, BATCH, RATE = 300, 256, 2e-3
KEPT_FIELDS = ("kind", "tokenizer", "quantizer", "generator", "fits", "shapes", "defaults", "promptEncoder")


def make_icon_model(arguments: argparse.Namespace, run: Path, starters: Path) -> None:
    """`arguments` are those of `make_model`."""
    starter, out = starters / GENERATOR, arguments.out
    captions = [drawing.thing for drawing in own_drawings(arguments.pictures)]
    # A caption that no prompt could ask for is refused here, before the training.
    vocabulary = add_things(json.loads((starter / "vocabulary.json").read_bytes()), captions)
    settings = {
        "icons": arguments.pictures,
        "tokenizer": starters / TOKENIZER,
        "start-from": starter,
        "run": run,
        "steps": arguments.steps or STEPS,
        "batch": arguments.batch or BATCH,
        "rate": RATE,
        "seed": arguments.seed,
    }
    train_sketcher.main([f"--{name}={value}" for name, value in settings.items()])
    if not IS_LEADER:
        return
    things = {caption: vocabulary["things"][thing_index(vocabulary, caption)] for caption in captions}
    drawings = [
        [things[thing] if style == OWN_STYLE else thing, style, wears_hat]
        for thing, style, wears_hat in read_description(run)["drawings"]
    ]
    files = export_prompt_files(out, run, starter / "text.onnx", vocabulary, drawings)
    for role in ("backbone", "head"):
        files[role] = Path(shutil.copyfile(starter / f"{role}.onnx", out / f"{role}.onnx")).name
    manifest = read_manifest(starter)
    fields = {name: manifest[name] for name in KEPT_FIELDS} | {
        "description": f"128 px icons: the starter's, and {len(captions):,} more",
        "examples": list(dict.fromkeys(things.values()))[:8],
    }
    write_manifest(arguments, files, fields, inherited=manifest["credits"])
