"""Writes an ONNX graph node by node."""

from pathlib import Path

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

BLOCK = 32
random = np.random.default_rng(0)


def weights(*shape):
    return (random.random(shape, np.float32) - np.float32(0.5)) * np.float32(0.06)


class Graph:
    """Calling it adds a node. With `external`, weights go to a data file at once, so that memory never holds them."""

    def __init__(self, path, *, external=False, four_bits=False, dtype=np.float32):
        self.path, self.four_bits, self.dtype, self.nodes, self.tensors = path, four_bits, dtype, [], []
        self.data = path.with_name(f"{path.name}_data").open("wb") if external else None

    def weights(self, *shape):
        """A matrix, or the gains of a norm."""
        return (weights(*shape) + (len(shape) == 1)).astype(self.dtype, copy=False)

    def constant(self, value):
        tensor = numpy_helper.from_array(np.asarray(value), f"constant{len(self.tensors)}")
        if self.data and len(tensor.raw_data) > 2**16:
            offset, length = self.data.tell(), self.data.write(tensor.raw_data)
            onnx.external_data_helper.set_external_data(tensor, Path(self.data.name).name, offset, length)
            tensor.ClearField("raw_data")
            tensor = TensorProto.FromString(tensor.SerializeToString())
        self.tensors.append(tensor)
        return tensor.name

    def __call__(self, operator, *inputs, output=None, more=(), **attributes):
        names = [each if isinstance(each, str) else self.constant(each) for each in inputs]
        output = output or f"value{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, names, [output, *more], **attributes))
        return output

    def linear(self, x, rows, columns, output=None):
        if not self.four_bits:
            return self("MatMul", x, self.weights(rows, columns), output=output)
        packed = random.integers(0, 256, (columns, rows // BLOCK, BLOCK // 2), np.uint8)
        sizes = {"K": rows, "N": columns, "bits": 4, "block_size": BLOCK}
        scales = (weights(columns * rows // BLOCK) / 4).astype(self.dtype)
        return self("MatMulNBits", x, packed, scales, domain="com.microsoft", **sizes)

    def save(self, inputs, outputs):
        values = [
            [helper.make_tensor_value_info(name, *kind) for name, kind in each.items()] for each in (inputs, outputs)
        ]
        opsets = [helper.make_opsetid("", 14), helper.make_opsetid("com.microsoft", 1)]
        graph = helper.make_graph(self.nodes, self.path.stem, *values, self.tensors)
        self.path.write_bytes(helper.make_model(graph, opset_imports=opsets, ir_version=8).SerializeToString())
        if self.data:
            self.data.close()
