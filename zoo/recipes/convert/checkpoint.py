"""Reads a checkpoint without running any of its code, and accounts for every key in it."""

import argparse
import pickle
import re
from pathlib import Path

import safetensors
import safetensors.torch
import torch
from torch import Tensor, nn

from ..data import DataError

WRAPPERS = ("ema", "model", "module", "state_dict")
"""Where training scripts put the weights, the averaged ones first."""
IN_FOLDER = [f"{folder}diffusion_pytorch_model.{kind}" for folder in ("", "movq/") for kind in ("safetensors", "bin")]


def _load(path: Path) -> object:
    try:
        if path.suffix == ".safetensors":
            return safetensors.torch.load_file(path)
        # Training scripts store their flags beside the weights.
        with torch.serialization.safe_globals([argparse.Namespace]):
            return torch.load(path, map_location="cpu", weights_only=True, mmap=True)
    except pickle.UnpicklingError as error:
        raise DataError(f"{path} holds more than tensors, and loading it could run code. It was not loaded") from error
    except (RuntimeError, safetensors.SafetensorError) as error:
        raise DataError(f"{path} is no whole PyTorch or safetensors file; download it again") from error


def read_checkpoint(path: Path) -> dict[str, Tensor]:
    if path.is_dir():
        path = next((path / name for name in IN_FOLDER if (path / name).exists()), path / IN_FOLDER[0])
    if not path.is_file():
        raise DataError(f"there is no file {path}")
    content = _load(path)
    if isinstance(content, dict):
        content = next((content[name] for name in WRAPPERS if isinstance(content.get(name), dict)), content)
    if not isinstance(content, dict) or not all(isinstance(value, Tensor) for value in content.values()):
        raise DataError(f"{path} holds no state dict")
    return {re.sub(r"^(module\.|_orig_mod\.)+", "", key): tensor for key, tensor in content.items()}


class Weights(nn.Module):
    """A state dict as a module, so that the exporter finds its tensors."""

    def __init__(self, state: dict[str, Tensor]) -> None:
        super().__init__()
        self.shapes = {key: tensor.shape for key, tensor in state.items()}
        self.unread = set(state)
        for key, tensor in state.items():
            self.register_buffer(key.replace(".", "__"), tensor.float())

    def read(self, key: str) -> Tensor:
        if key not in self.shapes:
            raise DataError(f"the checkpoint lacks the key {key}")
        self.unread.discard(key)
        return self.get_buffer(key.replace(".", "__"))

    def check_all_read(self) -> None:
        if self.unread:
            first = ", ".join(sorted(self.unread)[:3])
            raise DataError(f"{len(self.unread)} keys have no place in this architecture, such as {first}")


class Part:
    """The keys under one prefix. `part / "name"` goes further down."""

    def __init__(self, weights: Weights, prefix: str = "") -> None:
        self.weights, self.prefix = weights, prefix

    def __truediv__(self, name: str) -> "Part":
        return Part(self.weights, f"{self.prefix}{name}.")

    def __getitem__(self, name: str) -> Tensor:
        return self.weights.read(self.prefix + name)

    def __contains__(self, name: str) -> bool:
        return any(f"{key}.".startswith(f"{self.prefix}{name}.") for key in self.weights.shapes)

    def numbered(self, name: str) -> list["Part"]:
        parts: list[Part] = []
        while f"{name}.{len(parts)}" in self:
            parts.append(self / f"{name}.{len(parts)}")
        return parts

    def set_aside(self, *names: str) -> None:
        """For what only training needs."""
        prefixes = tuple(f"{self.prefix}{name}." for name in names)
        self.weights.unread -= {key for key in self.weights.shapes if f"{key}.".startswith(prefixes)}
