"""Exports a run of `icons.train_generator` as a zoo folder. A masked generator borrows BitDance's prompt files."""

import argparse
import json
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import torch

from ..command import run
from ..data import DataError
from ..export.convs import use_plain_convs
from ..export.graph import export_graphs, round_weights
from ..export.manifest import (
    add_manifest_arguments,
    add_run_argument,
    fingerprint,
    read_manifest,
    write_json,
    write_manifest,
)
from ..training import load_average, read_description
from .autoencoder import SIDE
from .badges import BADGES
from .drawings import COLOURS
from .hats import HATS, STAND_INS
from .stored_sketcher import StoredSketcher
from .train_generator import GENERATORS
from .train_sketcher import load_sketcher

FIELDS: dict[str, dict[str, object]] = {
    "bitdance": {"description": "128 px icons from everyday English", "defaults": {"steps": 2, "scale": 1}},
    "maskgit": {
        "description": "Repaints and inpaints 128 px icons",
        "defaults": {"steps": 2, "scale": 1, "temperature": 0},
    },
}
EXAMPLES = ["a blue fox", "rocket", "notifications", "a folder with a star", "pizza", "a cat with a crown", "save"]


def export_prompt_files(
    out: Path, sketcher: Path, text: Path, vocabulary: Mapping[str, Any], drawings: Sequence[object]
) -> dict[str, str]:
    """All that leads from a prompt to a sketch. `text` is the prompt encoder's graph."""
    model = StoredSketcher(load_sketcher(sketcher))
    files = export_graphs(out, model, {"prompt": model.graph()})
    shutil.copyfile(text, out / "text.onnx")
    write_json(out / "vocabulary.json", vocabulary)
    traits = {"colours": list(COLOURS), "badges": BADGES, "hats": list(HATS), "standIns": STAND_INS}
    write_json(out / "drawings.json", {**traits, "drawings": drawings})
    return files | {"text": "text.onnx", "vocabulary": "vocabulary.json", "drawings": "drawings.json"}


def _named(manifest: Mapping[str, Any]) -> dict[str, str]:
    return {"id": manifest["id"], "fingerprint": fingerprint(manifest)}


def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_run_argument(parser)
    add_manifest_arguments(parser)
    parser.add_argument("--tokenizer", type=Path, required=True, help="the folder that the run was given")
    prompts = parser.add_mutually_exclusive_group(required=True)
    prompts.add_argument("--prompt-encoder", type=Path, help="the folder that prompts.export wrote")
    prompts.add_argument("--prompts-from", type=Path, help="an exported icon generator whose prompt files this uses")
    parser.add_argument("--sketcher", type=Path, help="with --prompt-encoder: the sketcher's run")
    arguments = parser.parse_args(flags)
    if arguments.prompt_encoder and not arguments.sketcher:
        parser.error("--prompt-encoder needs --sketcher")
    description, tokenizer = read_description(arguments.run), read_manifest(arguments.tokenizer)
    if description["tokenizer"] != fingerprint(tokenizer):
        raise DataError(f"{arguments.run} was not trained on the tokenizer in {arguments.tokenizer}")
    method = description["method"]
    torch.manual_seed(0)
    model = load_average(GENERATORS[method](), arguments.run)
    use_plain_convs(model)
    round_weights(model)
    files = export_graphs(arguments.out, model, model.graphs())
    fields = {
        "kind": "generator",
        "tokenizer": "conv",
        "quantizer": "group-vq",
        "generator": method,
        "transparent": True,
        "fits": _named(tokenizer),
        "shapes": {"size": SIDE, **model.shapes()},
        **FIELDS[method],
        "examples": EXAMPLES,
    }
    if folder := arguments.prompt_encoder:
        vocabulary = json.loads((folder / "vocabulary.json").read_bytes())
        drawings = read_description(arguments.sketcher)["drawings"]
        files |= export_prompt_files(arguments.out, arguments.sketcher, folder / "text.onnx", vocabulary, drawings)
        fields["promptEncoder"] = "icons"
    else:
        fields["promptsFrom"] = _named(read_manifest(arguments.prompts_from))
    write_manifest(arguments, files, fields, inherited=tokenizer["credits"])


if __name__ == "__main__":
    run(main)
