"""A tokenizer run from its zoo folder, so that generators learn exactly the tokens that the SDK decodes."""

import json
from pathlib import Path

import onnxruntime
import torch
from torch import Tensor

from ..data import DataError
from ..export.graph import run_graph
from ..export.manifest import read_manifest
from ..quantizers.codebook import nearest_codes
from ..quantizers.feedback import from_blocks, quantize_in_turns, to_blocks
from ..quantizers.group_vq import build_codebook


class ExportedTokenizer:
    def __init__(self, folder: Path) -> None:
        if not (folder / "model.json").exists():
            raise DataError(f"{folder} holds no model.json; name an exported tokenizer's folder")
        self.manifest = read_manifest(folder)
        if (self.manifest["kind"], self.manifest["tokenizer"]) != ("tokenizer", "conv"):
            raise DataError(f"{folder} holds no conv tokenizer")
        paths = {role: folder / file["name"] for role, file in self.manifest["files"].items()}
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = torch.get_num_threads()
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")  # PyTorch needs the same cores.
        self._encoder, self._decoder, self._feedback = (
            onnxruntime.InferenceSession(paths[role], options) for role in ("encoder", "decoder", "feedback")
        )
        parts = json.loads(paths["codebook"].read_bytes())
        self.codebook = build_codebook(*(torch.tensor(parts[name]) for name in ("core", "projections", "centres")))

    def latents(self, images: Tensor) -> Tensor:
        """Signed images [N, 4, H, W] to latents [N, h, w, d]."""
        return torch.cat([run_graph(self._encoder, image=batch)[0] for batch in images.split(64)])

    def encode(self, images: Tensor) -> Tensor:
        """Signed images [N, 4, H, W] to ids [N, h, w]."""
        latents = self.latents(images)
        ids = torch.cat([quantize_in_turns(part, self._aim, self._snap)[1] for part in to_blocks(latents).split(8192)])
        return from_blocks(ids[..., None], *latents.shape[1:3])[..., 0]

    def decode(self, ids: Tensor) -> Tensor:
        return torch.cat([run_graph(self._decoder, latents=self.codebook[batch])[0] for batch in ids.split(64)])

    def _aim(self, blocks: Tensor, misses: Tensor) -> Tensor:
        return run_graph(self._feedback, blocks=blocks, misses=misses)[0]

    def _snap(self, vectors: Tensor) -> tuple[Tensor, Tensor]:
        ids = nearest_codes(vectors, self.codebook)
        return self.codebook[ids], ids
