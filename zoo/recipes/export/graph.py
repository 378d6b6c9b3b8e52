"""Exports one network as a compact ONNX graph, and checks it against PyTorch."""

import logging
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import onnx
import onnx_ir as ir
import onnxruntime
import torch
from onnx import helper, numpy_helper
from onnxscript.optimizer import optimize_ir
from torch import Tensor, nn

from .fusion import fuse
from .scan import scanned

OPSET = 18
IR_VERSION = 9
SMALLEST_INT8 = 12_000
"""Smaller matrices are the sensitive ones at either end of a network, and stay float16."""
LARGEST_FOLDED = 512
"""Folding a weight into a constant would lose its name, and `--start-from` finds weights by name."""
TRANSPOSED = ".transposed"
TOLERANCE = 1e-4
"""The largest gap between ONNX Runtime and PyTorch, relative to the largest output."""


Input = tuple[Tensor, Mapping[int, str]]
"""An example, with names for the axes that may vary."""


class Graph(NamedTuple):
    function: Callable[..., Sequence[Tensor]]
    """Takes the network, and then the inputs."""
    inputs: Mapping[str, Input]
    outputs: Sequence[str]


class Rounds(NamedTuple):
    """A graph that makes several rounds of `body` in one call, after `before` has done what they share."""

    before: Graph
    body: Graph
    """Its first input is the state, and its one output the next. It takes `before`'s inputs and outputs by name."""
    sliced: Sequence[str]
    """The inputs of `body` of which `before` has one for each round."""
    output: str


def fixed(example: Tensor) -> Input:
    return example, {}


def batched(*shape: int, below: int | None = None, axes: Mapping[int, str] | None = None) -> Input:
    """Normal numbers, or whole ones `below` a limit, with a batch axis before `shape`."""
    example = torch.randint(below, (3, *shape), dtype=torch.int32) if below else torch.randn(3, *shape)
    return example, {0: "batch", **(axes or {})}


class ExportError(Exception):
    """The exported graph does not compute what the network does."""


def to_int8(weight: np.ndarray, axis: int) -> tuple[np.ndarray, np.ndarray]:
    """Whole numbers, and one scale for each index of `axis`."""
    others = tuple(other for other in range(weight.ndim) if other != axis)
    scale = np.maximum(np.abs(weight).max(others, keepdims=True), 1e-12) / np.float32(127)
    return np.round(weight / scale).astype(np.int8), scale.astype(np.float32)


@torch.no_grad()
def round_weights(network: nn.Module, exact: str | None = None) -> None:
    """Rounds weights to values that a graph stores exactly, so that PyTorch computes what is shipped.

    Those whose names begin with `exact` stay as they are.
    """
    for name, parameter in network.named_parameters():
        if exact and name.startswith(exact):
            continue
        if parameter.ndim > 1 and parameter.numel() >= SMALLEST_INT8:
            steps, scale = to_int8(parameter.numpy(), 0)
            parameter.copy_(torch.from_numpy(steps * scale))
        elif parameter.ndim > 1:
            parameter.copy_(parameter.half())


def _compact(weight: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
    """The smallest storage that loses nothing. The exporter transposes some matrices, so both axes are tried."""
    if weight.dtype != np.float32 or weight.size < 512:
        return weight, None
    for axis in range(min(weight.ndim, 2) if weight.size >= SMALLEST_INT8 else 0):
        steps, scale = to_int8(weight, axis)
        if scale.size < weight.size and np.allclose(steps * scale, weight, rtol=1e-6, atol=0):
            return steps, scale
    half = weight.astype(np.float16)
    return (half if np.array_equal(half, weight) else weight), None


def _shrink(graph: onnx.GraphProto) -> None:
    """Stores weights compactly behind Cast and Mul nodes, which ONNX Runtime folds to float32 as it loads."""
    expansions = []
    for tensor in list(graph.initializer):
        name = tensor.name
        weight = numpy_helper.to_array(tensor)
        stored, scale = _compact(weight)
        if stored.dtype == weight.dtype:
            continue
        tensor.CopyFrom(numpy_helper.from_array(stored, f"{name}.stored"))
        widened = name if scale is None else f"{name}.steps"
        expansions.append(helper.make_node("Cast", [tensor.name], [widened], to=onnx.TensorProto.FLOAT))
        if scale is not None:
            graph.initializer.append(numpy_helper.from_array(scale, f"{name}.scale"))
            expansions.append(helper.make_node("Mul", [widened, f"{name}.scale"], [name]))
    nodes = [*expansions, *graph.node]
    del graph.node[:]
    graph.node.extend(nodes)


def _strip(model: onnx.ModelProto) -> None:
    """Drops the exporter's notes, which hold stack traces with the paths of the exporting machine."""
    graph = model.graph
    del graph.value_info[:]
    parts: list[Any] = [model, graph, *graph.node, *graph.input, *graph.output, *graph.initializer]
    for part in parts:
        del part.metadata_props[:]
        part.ClearField("doc_string")
    model.ir_version = IR_VERSION


class _Traced(nn.Module):
    def __init__(self, network: nn.Module, function: Callable[..., Sequence[Tensor]]) -> None:
        super().__init__()
        self.network, self.function = network, function

    def forward(self, *inputs: Tensor) -> Sequence[Tensor]:
        return self.function(self.network, *inputs)


def run_graph(session: onnxruntime.InferenceSession, **inputs: Tensor) -> list[Tensor]:
    feeds = {name: tensor.contiguous().numpy() for name, tensor in inputs.items()}
    return [torch.from_numpy(output) for output in session.run(None, feeds)]


def _name_transposed(graph: ir.Graph, network: nn.Module) -> None:
    """The optimizer folds the transposing of a matrix at any size, and gives the result a number for a name."""
    matrices = {name: weight.T.numpy() for name, weight in network.named_parameters() if weight.ndim == 2}
    for value in list(graph.initializers.values()):
        if value.const_value is None or (value.name or "").startswith("network."):
            continue
        folded = value.const_value.numpy()
        if name := next((name for name, matrix in matrices.items() if np.array_equal(matrix, folded)), None):
            del matrices[name]
            value.name = f"network.{name}{TRANSPOSED}"


@torch.no_grad()
def trace(network: nn.Module, graph: Graph) -> ir.Model:
    logging.getLogger("torch.onnx").setLevel(logging.ERROR)
    with warnings.catch_warnings(action="ignore"):
        program = torch.onnx.export(
            _Traced(network, graph.function).eval(),
            tuple(example for example, _ in graph.inputs.values()),
            input_names=list(graph.inputs),
            output_names=list(graph.outputs),
            dynamic_shapes=(tuple(dict(axes) for _, axes in graph.inputs.values()),),
            opset_version=OPSET,
            verbose=False,
            optimize=False,
        )
    assert program is not None
    optimize_ir(program.model, input_size_limit=LARGEST_FOLDED)
    _name_transposed(program.model.graph, network)
    return program.model


def _traced_and_fused(network: nn.Module, graph: Graph) -> onnx.ModelProto:
    model = ir.to_proto(trace(network, graph))
    fuse(model)
    _strip(model)
    return model


def _examples(graph: Graph) -> dict[str, Tensor]:
    return {name: example for name, (example, _) in graph.inputs.items()}


def _write_checked(path: Path, model: onnx.ModelProto, inputs: Mapping[str, Tensor], answers: Sequence[Tensor]) -> None:
    _shrink(model.graph)
    onnx.checker.check_model(model)
    content = model.SerializeToString()
    actual = run_graph(onnxruntime.InferenceSession(content), **inputs)
    for output, ours, expected in zip(model.graph.output, actual, answers, strict=True):
        gap = float((ours - expected).abs().max() / expected.abs().max().clamp(min=1))
        if not gap <= TOLERANCE:
            raise ExportError(f"{path.name}: output {output.name} differs from PyTorch's by {gap:.1e}")
    path.write_bytes(content)


@torch.no_grad()
def export_graph(
    path: Path,
    network: nn.Module,
    function: Callable[..., Sequence[Tensor]],
    inputs: Mapping[str, Input],
    outputs: Sequence[str],
) -> None:
    """Writes `function(network, *inputs)`."""
    graph = Graph(function, inputs, outputs)
    examples = _examples(graph)
    _write_checked(path, _traced_and_fused(network, graph), examples, function(network, *examples.values()))


@torch.no_grad()
def export_rounds(path: Path, network: nn.Module, rounds: Rounds) -> None:
    before, body, sliced, output = rounds
    examples = _examples(before)
    values = examples | dict(zip(before.outputs, before.function(network, *examples.values()), strict=True))
    state, *others = body.inputs
    for index in range(len(values[sliced[0]])):
        given = (values[name][index] if name in sliced else values[name] for name in others)
        (values[state],) = body.function(network, values[state], *given)
    model = scanned(_traced_and_fused(network, before), _traced_and_fused(network, body), sliced, output)
    _write_checked(path, model, examples, [values[state]])


def export_graphs(folder: Path, network: nn.Module, graphs: Mapping[str, Graph | Rounds]) -> dict[str, str]:
    """Gives the name of the file in each role."""
    folder.mkdir(parents=True, exist_ok=True)
    for role, graph in graphs.items():
        if isinstance(graph, Rounds):
            export_rounds(folder / f"{role}.onnx", network, graph)
        else:
            export_graph(folder / f"{role}.onnx", network, *graph)
    return {role: f"{role}.onnx" for role in graphs}
