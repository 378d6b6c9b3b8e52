"""Reads a zoo folder back into PyTorch, so that training can go on from shipped weights."""

import argparse
from collections.abc import Callable, Mapping
from pathlib import Path

import onnx
import torch
import torch.nn.functional as F
from onnx import numpy_helper
from torch import Tensor, nn

from .data import DataError
from .export.graph import TRANSPOSED
from .layers import Conv


def add_start_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--start-from", type=Path, help="a zoo folder whose weights a new run begins with")


def graph_weights(*paths: Path) -> dict[str, Tensor]:
    """The weights in exported graphs, by the names that they had in PyTorch."""
    stored = {
        tensor.name.removeprefix("network."): torch.tensor(numpy_helper.to_array(tensor)).float()
        for path in paths
        for tensor in onnx.load(path).graph.initializer
    }
    names = {name.removesuffix(".stored"): name for name in stored if not name.endswith(".scale")}
    weights = {name: stored[key] * stored.get(f"{name}.scale", 1) for name, key in names.items()}
    return {name.removesuffix(TRANSPOSED): each.T if TRANSPOSED in name else each for name, each in weights.items()}


def _as_matrix(kernels: Tensor, conv: Conv) -> Tensor:
    """Undoes the exporter's merging of a pixel-unshuffle, and its zero channels."""
    unshuffled = F.pixel_unshuffle(kernels, kernels.shape[-1] // conv.kernel)
    return unshuffled[:, : conv.kernels().shape[1]].permute(0, 2, 3, 1).flatten(1)


@torch.no_grad()
def load_weights(network: nn.Module, weights: Mapping[str, Tensor]) -> None:
    """Fills every parameter of `network`."""
    for name, parameter in network.named_parameters():
        weight, owner = weights.get(name), network.get_submodule(name.rpartition(".")[0])
        if weight is not None and weight.ndim == 4 and isinstance(owner, Conv):
            weight = _as_matrix(weight, owner)
        if weight is None or weight.shape != parameter.shape:
            raise DataError(f"The model to start from has no {name} of shape {list(parameter.shape)}")
        parameter.copy_(weight)


@torch.no_grad()
def load_matching_weights(
    network: nn.Module, weights: Mapping[str, Tensor], other_name: Callable[[str], str]
) -> list[nn.Parameter]:
    """Fills and returns the parameters that `weights` has in the same shape, by either name."""
    loaded = []
    for name, parameter in network.named_parameters():
        weight = weights.get(name, weights.get(other_name(name)))
        if weight is not None and weight.shape == parameter.shape:
            parameter.copy_(weight)
            loaded.append(parameter)
    return loaded


@torch.no_grad()
def load_shared_weights(network: nn.Module, weights: Mapping[str, Tensor]) -> None:
    """Fills the convolutions that `weights` also has. Further channels keep a tenth of their random values."""
    for name, conv in network.named_modules():
        if isinstance(conv, Conv) and f"{name}.weight" in weights:
            kernels = weights[f"{name}.weight"]
            kernels = F.pixel_unshuffle(kernels, kernels.shape[-1] // conv.kernel)
            outputs, inputs = map(min, kernels.shape[:2], conv.kernels().shape[:2])
            conv.weight.mul_(0.1)
            conv.kernels()[:outputs, :inputs] = kernels[:outputs, :inputs]
            conv.bias[:outputs] = weights[f"{name}.bias"][:outputs]
