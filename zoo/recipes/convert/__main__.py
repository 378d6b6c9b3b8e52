"""Converts a checkpoint of BitDance, LlamaGen, VAR or Kandinsky's MoVQ into a zoo folder."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

import torch

from ..command import run
from ..data import DataError, read_text
from ..export.manifest import fingerprint, model_folder, read_manifest, save_manifest, write_json
from .checkpoint import Part, Weights, read_checkpoint
from .conversion import Conversion, Request
from .families import IMAGENET, Origin, family_of
from .storage import TOLERANCES, write_graph

IMAGENET_CLASSES = Path(__file__).with_name("imagenet_classes.txt")


def _class_names(given: Path | None, count: int) -> list[list[str]]:
    lines = [line for line in read_text(given or IMAGENET_CLASSES).splitlines() if line.strip()]
    if len(lines) == count:
        return [[name.strip() for name in line.split(",") if name.strip()] for line in lines]
    if given:
        raise DataError(f"{given} names {len(lines)} classes, but the checkpoint has {count}")
    return [[] for _ in range(count)]


def _check_every_key(weights: Weights, conversion: Conversion) -> None:
    for graph in conversion.graphs.values():
        graph.function(weights, *(example for example, _ in graph.inputs.values()))
    weights.check_all_read()


def _fields(conversion: Conversion, origin: Origin, arguments: argparse.Namespace, folder: Path) -> dict[str, Any]:
    """Also writes the model's tables."""
    fields = {**conversion.fields, "credits": [origin._asdict()]}
    if conversion.codebook is not None:
        write_json(folder / "codebook.json", conversion.codebook)
        return fields | {"description": f"The tokenizer of {origin.name}"}
    classes, base = _class_names(arguments.classes, conversion.classes), read_manifest(arguments.tokenizer)
    write_json(folder / "vocabulary.json", {"classes": classes})
    if classes[0] and not arguments.classes:
        fields["credits"].append(IMAGENET._asdict())
    return fields | {
        "kind": "generator",
        "description": f"{fields['shapes']['size']} px pictures of {len(classes)} classes, by {origin.name}",
        **{step: base[step] for step in ("tokenizer", "quantizer")},
        "fits": {"id": base["id"], "fingerprint": fingerprint(base)},
        "examples": [(names or [str(index)])[0] for index, names in enumerate(classes)][1:9],
    }


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m zoo.recipes.convert", description=__doc__)
    parser.add_argument("checkpoint", type=Path, help="a .pt, .pth or .safetensors file, or a diffusers folder")
    parser.add_argument("--out", type=model_folder, required=True, help="a new folder; its name is the model's id")
    parser.add_argument("--tokenizer", type=Path, help="for a generator: its converted tokenizer's folder")
    parser.add_argument("--dtype", choices=TOLERANCES, default="fp32", help="how weights are stored")
    parser.add_argument("--size", type=int, help="in pixels, for LlamaGen's generators and VAR's tokenizer")
    parser.add_argument("--classes", type=Path, help="a line of names for each class; defaults to ImageNet's")
    parser.add_argument("--licence", help="defaults to that of the published weights")
    return parser.parse_args()


@torch.no_grad()
def main() -> None:
    arguments = _arguments()
    out: Path = arguments.out
    if out.exists() and any(out.iterdir()):
        raise DataError(f"{out} is not empty; remove it, or name another folder")
    weights = Weights(read_checkpoint(arguments.checkpoint))
    _, origin, convert = family_of(Part(weights))
    licence = arguments.licence or origin.licence
    print(f"Converting weights of {origin.name}. Licence: {licence} ({origin.url})")
    torch.manual_seed(0)
    try:
        conversion = convert(Request(Part(weights), arguments.checkpoint.name, arguments.size, arguments.tokenizer))
        _check_every_key(weights, conversion)
    except (RuntimeError, ValueError, IndexError) as error:
        raise DataError(f"the checkpoint's shapes are not those of {origin.name}: {error}") from error
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out.parent, suffix=".partial") as scratch:
        folder = Path(scratch, out.name)
        folder.mkdir()
        fields = _fields(conversion, origin, arguments, folder)
        files, memory = {table.stem: table.name for table in folder.iterdir()}, conversion.working_bytes
        for role, graph in conversion.graphs.items():
            written, loaded = write_graph(folder, role, weights, graph, arguments.dtype)
            files, memory = files | written, memory + loaded
        size = save_manifest(folder, files, fields | {"memory": memory, "licence": licence})
        if out.exists():
            out.rmdir()
        folder.rename(out)
    print(f"Wrote {out}: {size:,} bytes")


if __name__ == "__main__":
    run(main)
