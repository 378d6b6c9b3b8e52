"""A generator read back from its zoo folder, so that its helpers learn from the weights that ship."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import torch

from ..data import DataError
from ..export.manifest import fingerprint, read_manifest
from ..tokenizers.exported import ExportedTokenizer, open_tokenizer
from ..warm_start import graph_weights, load_weights
from .flow import Flow
from .generator import Generator
from .methods import Build, build_generator
from .patches import PATCH


@dataclass(frozen=True)
class ExportedGenerator:
    model: Generator
    manifest: dict[str, Any]
    vocabulary: dict[str, Any]
    tokenizer: ExportedTokenizer


def open_generator(folder: Path, tokenizer_folder: Path) -> ExportedGenerator:
    if not (folder / "model.json").exists() or (manifest := read_manifest(folder))["kind"] != "generator":
        raise DataError(f"{folder} holds no exported generator")
    tokenizer = open_tokenizer(tokenizer_folder, unrounded=manifest["generator"] == "flow")
    if manifest["fits"]["fingerprint"] != fingerprint(tokenizer.manifest):
        raise DataError(f"{folder} was not trained on the tokenizer in {tokenizer_folder}")
    vocabulary = json.loads((folder / "vocabulary.json").read_bytes())
    method = "ar" if manifest["generator"] == "rear" else manifest["generator"]  # Exported, the two are alike.
    weights, shapes = graph_weights(*folder.glob("*.onnx")), manifest["shapes"]
    build = Build(len(weights["prompt.lift.weight"]), shapes.get("patch", PATCH))
    model = build_generator(method, len(vocabulary["words"]) + 1, tokenizer, shapes["size"], build)
    load_weights(model, weights)
    if isinstance(model, Flow):
        model.mean, model.deviation = (torch.tensor(manifest["shapes"][name]) for name in ("mean", "deviation"))
    return ExportedGenerator(model.eval().requires_grad_(False), manifest, vocabulary, tokenizer)
