"""Merges nodes that ONNX Runtime leaves apart. At small batches, starting a node costs as much as its arithmetic."""

from collections import Counter

import numpy as np
import onnx
from onnx import numpy_helper


def fuse(model: onnx.ModelProto) -> None:
    """A sum goes into the matrix product before it, and a gain for all rows into the normalisation before it."""
    graph = model.graph
    inferred = onnx.shape_inference.infer_shapes(model).graph
    shapes = {
        value.name: [axis.dim_value for axis in value.type.tensor_type.shape.dim]  # 0 where a length varies
        for value in (*inferred.input, *inferred.value_info)
    }
    ones = {tensor.name for tensor in graph.initializer if np.all(numpy_helper.to_array(tensor) == 1)}
    uses = Counter([*(name for node in graph.node for name in node.input), *(value.name for value in graph.output)])
    makers = {node.output[0]: node for node in graph.node if uses[node.output[0]] == 1}

    def merged_inputs(first: onnx.NodeProto, second: str, operand: str) -> list[str] | None:
        own, other = shapes.get(first.output[0], []), shapes.get(operand, [])
        if len(own) != 2 or len(other) != 2 or own[1] != other[1] or own[0] == 1:
            return None
        if (first.op_type, len(first.input), second) == ("Gemm", 2, "Add"):
            return [*first.input, operand]
        if (first.op_type, len(first.input), second) == ("LayerNormalization", 2, "Mul") and other[0] == 1:
            return [first.input[0], operand] if first.input[1] in ones else None
        return None

    for node in [each for each in graph.node if each.op_type in ("Add", "Mul")]:
        for made, operand in (node.input[::-1], node.input[:]):
            if made in makers and (inputs := merged_inputs(makers[made], node.op_type, operand)):
                first = makers.pop(made)
                merged = onnx.helper.make_node(first.op_type, inputs, node.output[:], node.name)
                merged.attribute.extend(first.attribute)
                graph.node.remove(first)
                node.CopyFrom(merged)
                break
