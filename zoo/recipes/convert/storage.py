"""Writes a large graph with its weights in a file beside it, and checks it against PyTorch."""

from pathlib import Path

import numpy as np
import onnx_ir as ir
import onnxruntime
import torch
from onnx_ir.passes.common import ClearMetadataAndDocStringPass, RemoveUnusedNodesPass
from torch import nn

from ..export.graph import IR_VERSION, LARGEST_FOLDED, ExportError, Graph, run_graph, trace

TOLERANCES = {"fp32": 1e-3, "fp16": 1e-2, "int8": 0.1}
"""The most that an output may differ from PyTorch's, as a share of its root mean square."""
BLOCK = 32
"""With int8, so many weights share a scale."""
INTEGER_ARITHMETIC = 4


def _add(graph: ir.Graph, name: str, array: np.ndarray) -> ir.Value:
    value = ir.val(name, const_value=ir.tensor(np.ascontiguousarray(array), name=name))
    graph.register_initializer(value)
    return value


def _large_weight(value: ir.Value | None) -> np.ndarray | None:
    tensor = value.const_value if value is not None and value.is_initializer() else None
    return (
        tensor.numpy()
        if tensor is not None and tensor.dtype == ir.DataType.FLOAT and tensor.size > LARGEST_FOLDED
        else None
    )


def _in_blocks(graph: ir.Graph, name: str, x: ir.Value | None, weight: np.ndarray) -> ir.Node:
    outputs, inputs = weight.shape
    blocks = weight.reshape(outputs, -1, BLOCK)
    scales = np.maximum(np.abs(blocks).max(2, keepdims=True), 1e-12) / np.float32(127)
    stored = [_add(graph, f"{name}.steps", (np.round(blocks / scales) + 128).astype(np.uint8))]
    stored.append(_add(graph, f"{name}.scales", scales.reshape(-1)))
    attributes = {"K": inputs, "N": outputs, "bits": 8, "block_size": BLOCK, "accuracy_level": INTEGER_ARITHMETIC}
    graph.opset_imports["com.microsoft"] = 1
    return ir.node("MatMulNBits", [x, *stored], attributes, domain="com.microsoft")


def _quantize_products(graph: ir.Graph) -> None:
    for number, node in enumerate(list(graph)):
        weight = _large_weight(node.inputs[1]) if node.op_type == "MatMul" else None
        if weight is not None and weight.ndim == 2 and len(weight) % BLOCK == 0:
            product = _in_blocks(graph, f"matrix{number}", node.inputs[0], weight.T)
            ir.convenience.replace_nodes_and_values(graph, node, [node], [product], node.outputs, product.outputs)


def _halve(graph: ir.Graph) -> int:
    """Stores weights as float16, which ONNX Runtime widens as it loads. Gives the bytes saved."""
    saved = 0
    for name, value in list(graph.initializers.items()):
        weight = _large_weight(value)
        if weight is None or name.endswith(".scales") or np.abs(weight).max() > np.finfo(np.float16).max:
            continue
        widen = ir.node("Cast", [_add(graph, f"{name}.half", weight.astype(np.float16))], {"to": ir.DataType.FLOAT})
        graph.insert_before(graph[0], widen)
        value.replace_all_uses_with(widen.outputs[0])
        saved += weight.nbytes // 2
    return saved


def _largest_gap(path: Path, weights: nn.Module, graph: Graph) -> float:
    examples = {name: example for name, (example, _) in graph.inputs.items()}
    actual = run_graph(onnxruntime.InferenceSession(path), **examples)
    pairs = zip(actual, graph.function(weights, *examples.values()), strict=True)
    gaps = [(ours - expected).float().norm() / expected.float().norm().clamp(min=1e-12) for ours, expected in pairs]
    return float(torch.stack(gaps).max())


@torch.no_grad()
def write_graph(folder: Path, role: str, weights: nn.Module, graph: Graph, dtype: str) -> tuple[dict[str, str], int]:
    """Gives the name of the file in each role, and the bytes that the weights take once loaded."""
    model, path = trace(weights, graph), folder / f"{role}.onnx"
    data = path.with_suffix(".onnx_data")
    if dtype == "int8":
        _quantize_products(model.graph)
    RemoveUnusedNodesPass()(model)
    saved = 0 if dtype == "fp32" else _halve(model.graph)
    RemoveUnusedNodesPass()(model)
    ClearMetadataAndDocStringPass()(model)
    model.metadata_props.clear()
    for value in [*model.graph.inputs, *model.graph.initializers.values(), *model.graph.outputs]:
        value.metadata_props.clear()
    model.ir_version = IR_VERSION
    ir.save(model, path, external_data=data.name, size_threshold_bytes=4 * LARGEST_FOLDED)
    del model
    gap = _largest_gap(path, weights, graph)
    if not gap <= TOLERANCES[dtype]:
        raise ExportError(f"{path.name} differs from PyTorch by {gap:.1e} as {dtype}")
    print(f"{path.name} differs from PyTorch by {gap:.1e}")
    if data.exists() and data.stat().st_size > 0:
        return {role: path.name, f"{role}.data": data.name}, data.stat().st_size + saved
    data.unlink(missing_ok=True)
    return {role: path.name}, 0
