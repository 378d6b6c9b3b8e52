"""Writes `model.json`. `zoo/manifest.ts` holds its schema."""

import argparse
import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

FORMAT = 1


def model_folder(text: str) -> Path:
    folder = Path(text)
    if not re.fullmatch(r"[a-z0-9][a-z0-9._-]{0,63}", folder.name):
        raise argparse.ArgumentTypeError("the folder's name is the model's id: use a-z, 0-9, '.', '_' and '-'")
    return folder


def add_manifest_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=model_folder, required=True, help="folder to write; its name is the model's id")
    parser.add_argument("--licence", default="unspecified", help="the weights' licence")
    parser.add_argument("--credits", type=Path, nargs="*", default=[], help="JSON files that credit the training data")


def add_defaults_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--defaults", type=json.loads, default={}, help="sampling options, as JSON: '{\"scale\": 2}'")


def add_run_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--run", type=Path, required=True, help="the training run's folder")


def add_export_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_argument(parser)
    add_manifest_arguments(parser)
    parser.add_argument("--reference", type=Path, help="also write PyTorch's answers here, for the SDK's tests")


def read_manifest(folder: Path) -> dict[str, Any]:
    manifest: dict[str, Any] = json.loads((folder / "model.json").read_text(encoding="utf-8"))
    return manifest


def fingerprint(manifest: Mapping[str, Any]) -> str:
    """Names a model by the bytes of its files, and of the model that it stands on."""
    hashes = "".join(sorted(file["sha256"] for file in manifest["files"].values()))
    hashes += manifest.get("fits", {}).get("fingerprint", "")
    return hashlib.sha256(hashes.encode()).hexdigest()[:16]


def write_json(path: Path, content: object) -> None:
    path.write_text(json.dumps(content, ensure_ascii=False, separators=(",", ":")) + "\n", encoding="utf-8")


def _entry(path: Path) -> dict[str, object]:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return {"name": path.name, "bytes": path.stat().st_size, "sha256": digest}


def save_manifest(folder: Path, files: Mapping[str, str], fields: Mapping[str, object]) -> int:
    """`files` gives the name of the file in each role. Gives their size."""
    entries = {role: _entry(folder / name) for role, name in files.items()}
    manifest = {"format": FORMAT, "id": folder.name, **fields, "files": entries}
    (folder / "model.json").write_text(json.dumps(manifest, ensure_ascii=False, indent=2) + "\n", encoding="utf-8")
    return sum((folder / name).stat().st_size for name in files.values())


def write_manifest(
    arguments: argparse.Namespace,
    files: Mapping[str, str],
    fields: Mapping[str, object],
    inherited: Sequence[object] = (),
) -> None:
    """`inherited` are the credits of the weights that training began with."""
    credits = [credit for path in arguments.credits for credit in json.loads(path.read_bytes())]
    credits += [credit for credit in inherited if credit not in credits]
    size = save_manifest(arguments.out, files, {**fields, "licence": arguments.licence, "credits": credits})
    print(f"Wrote {arguments.out}: {size:,} bytes")
