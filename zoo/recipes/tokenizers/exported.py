"""A tokenizer run from its zoo folder, so that generators learn exactly what the SDK decodes."""

import hashlib
import json
from abc import ABC, abstractmethod
from functools import cached_property
from pathlib import Path
from typing import Any

import onnxruntime
import torch
from torch import Tensor

from ..data import DataError
from ..export.graph import run_graph
from ..export.manifest import fingerprint, read_manifest
from ..quantizers.alphabets import Alphabet, Bits, Table
from ..quantizers.feedback import from_blocks, quantize_in_turns, to_blocks
from ..quantizers.group_vq import build_codebook
from ..quantizers.multi_scale import MultiScale


def _read(folder: Path) -> tuple[dict[str, Any], dict[str, Path]]:
    """The manifest and the files by role, with those of the model that it stands on."""
    if not (folder / "model.json").exists():
        raise DataError(f"{folder} holds no model.json; name the folder of an exported tokenizer or quantizer")
    manifest = read_manifest(folder)
    paths = {role: folder / file["name"] for role, file in manifest["files"].items()}
    if manifest["kind"] != "quantizer":
        return manifest, paths
    base, base_paths = _read(folder.resolve().parent / manifest["fits"]["id"])
    if fingerprint(base) != manifest["fits"]["fingerprint"]:
        raise DataError(f"{folder} was fitted on other weights than the {base['id']} beside it")
    return {**manifest, "shapes": base["shapes"]}, base_paths | paths


class ExportedTokenizer:
    """Codes pictures as continuous latents."""

    def __init__(self, folder: Path) -> None:
        self.manifest, self._paths = _read(folder)
        self.stride: int = self.manifest["shapes"]["stride"]
        self.dimensions: int = self.manifest["shapes"]["dimensions"]
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = torch.get_num_threads()
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")  # PyTorch needs the same cores.
        self._graphs = {
            role: onnxruntime.InferenceSession(path, options)
            for role, path in self._paths.items()
            if path.suffix == ".onnx"
        }

    @cached_property
    def coding(self) -> str:
        """Names the files that decide a picture's tokens. A better decoder leaves it, and so a generator, as it is."""
        contents = b"".join(path.read_bytes() for role, path in sorted(self._paths.items()) if role != "decoder")
        return hashlib.sha256(f"{self.manifest.get('quantizer')}".encode() + contents).hexdigest()[:16]

    def _run(self, role: str, **inputs: Tensor) -> Tensor:
        return run_graph(self._graphs[role], **inputs)[0]

    def _codebook(self) -> dict[str, Any]:
        content: dict[str, Any] = json.loads(self._paths["codebook"].read_bytes())
        return content

    def latents(self, images: Tensor) -> Tensor:
        """Signed images [N, 4, H, W] to latents [N, h, w, d]."""
        return torch.cat([self._run("encoder", image=batch) for batch in images.split(64)])

    def paint(self, latents: Tensor) -> Tensor:
        if "features" in self._graphs:
            latents = self._run("features", latents=latents)
        return torch.cat([self._run("decoder", latents=batch) for batch in latents.split(64)])

    def encode(self, images: Tensor) -> Tensor:
        """What a generator learns from."""
        return self.latents(images)

    def decode(self, coded: Tensor) -> Tensor:
        return self.paint(coded)


class MultiScaleTokenizer(ExportedTokenizer):
    """Gives latents too, because VAR builds their maps of tokens anew at each step."""

    @cached_property
    def quantizer(self) -> MultiScale:
        return MultiScale.from_json(self._codebook())


class DiscreteTokenizer(ExportedTokenizer, ABC):
    """Codes pictures as one token for each latent, with noise shaping where the model has it."""

    @property
    @abstractmethod
    def alphabet(self) -> Alphabet: ...

    def _project(self, latents: Tensor) -> Tensor:
        return latents

    def _restore(self, vectors: Tensor) -> Tensor:
        return vectors

    def _aim(self, blocks: Tensor, misses: Tensor) -> Tensor:
        return self._run("feedback", blocks=blocks, misses=misses)

    def _snap(self, latents: Tensor) -> tuple[Tensor, Tensor]:
        tokens = self.alphabet.nearest(self._project(latents))
        return self._restore(self.alphabet.vectors(tokens)), tokens

    def encode(self, images: Tensor) -> Tensor:
        """Tokens [N, h, w], with a last axis for bits or chunks."""
        latents = self.latents(images)
        if "feedback" not in self._graphs:
            return torch.unflatten(self._snap(latents.flatten(0, 2))[1], 0, latents.shape[:3])
        parts = to_blocks(latents).split(8192)
        tokens = torch.cat([quantize_in_turns(part, self._aim, self._snap)[1] for part in parts])
        return from_blocks(torch.atleast_3d(tokens), *latents.shape[1:3]).squeeze(-1)

    def decode(self, coded: Tensor) -> Tensor:
        vectors = self.alphabet.vectors(coded)
        return self.paint(self._restore(vectors.flatten(0, 2).flatten(1)).unflatten(0, vectors.shape[:3]))


class TableTokenizer(DiscreteTokenizer):
    @cached_property
    def alphabet(self) -> Table:
        parts = self._codebook()
        if "tables" in parts:
            return Table(torch.tensor(parts["tables"][0]))
        return Table(build_codebook(*(torch.tensor(parts[name]) for name in ("core", "projections", "centres"))))


class MultichannelTokenizer(TableTokenizer):
    """Cuts each latent into chunks that share one table. Tokens have a last axis for those."""

    def _project(self, latents: Tensor) -> Tensor:
        return latents.reshape(-1, self.alphabet.dimensions)

    def _restore(self, vectors: Tensor) -> Tensor:
        return vectors.reshape(-1, self.dimensions)

    def _snap(self, latents: Tensor) -> tuple[Tensor, Tensor]:
        codes, tokens = super()._snap(latents)
        return codes, tokens.view(len(latents), -1)


class BinaryTokenizer(DiscreteTokenizer):
    @cached_property
    def alphabet(self) -> Bits:
        return Bits(self._codebook()["bits"])

    def _project(self, latents: Tensor) -> Tensor:
        return self._run("project", vectors=latents)

    def _restore(self, vectors: Tensor) -> Tensor:
        return self._run("restore", vectors=vectors)


KINDS: dict[tuple[str, str | None], type[ExportedTokenizer]] = {
    ("conv", "group-vq"): TableTokenizer,
    ("conv", "vq"): TableTokenizer,
    ("conv", "binary"): BinaryTokenizer,
    ("conv", "multi-scale"): MultiScaleTokenizer,
    ("movq", "vq"): MultichannelTokenizer,
    ("bright", None): ExportedTokenizer,
    ("fae", None): ExportedTokenizer,
}


def open_tokenizer(folder: Path, unrounded: bool = False) -> ExportedTokenizer:
    """`folder` holds a tokenizer, or a quantizer with its tokenizer in a folder beside it.

    `unrounded` leaves out the quantizer of an avatar tokenizer, whose decoder also learnt to do without one.
    """
    manifest, _ = _read(folder)
    if unrounded and manifest["kind"] == "tokenizer" and "size" in manifest["shapes"]:
        tokenizer = ExportedTokenizer(folder)
        del tokenizer.manifest["quantizer"]
        return tokenizer
    kind = KINDS.get((manifest.get("tokenizer", ""), manifest.get("quantizer")))
    if kind is None or manifest["kind"] not in ("tokenizer", "quantizer"):
        names = ", ".join(" with ".join(filter(None, names)) for names in KINDS)
        raise DataError(f"{folder} holds no tokenizer or quantizer that the recipes can run; those are {names}")
    return kind(folder)


def open_table_tokenizer(folder: Path) -> TableTokenizer:
    tokenizer = open_tokenizer(folder)
    if type(tokenizer) is not TableTokenizer or tokenizer.manifest["kind"] != "tokenizer":
        raise DataError(f"{folder} holds no conv tokenizer")
    return tokenizer
