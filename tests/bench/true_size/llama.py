"""Janus's language model in the fused operators that onnxruntime-genai's builder writes."""

from dataclasses import dataclass

import numpy as np
from onnx import TensorProto, helper

FUSED = {"domain": "com.microsoft"}
NORM = {"epsilon": 1e-6}


@dataclass
class Llama:
    """`add` is the graph, which gives the weights in the order of their use."""

    add: object
    layers: int
    width: int
    heads: int
    inner: int
    positions: int
    grouped: bool = False

    def write(self):
        add, head = self.add, self.width // self.heads
        real = helper.np_dtype_to_tensor_dtype(np.dtype(add.dtype))
        angles = np.outer(np.arange(self.positions), 1e4 ** -(np.arange(0, head, 2) / head))
        self.rotation = [add.constant(part(angles).astype(add.dtype)) for part in (np.cos, np.sin)]
        self.visible = self.lengths() if self.grouped else self.mask(real)
        x = add("Cast", "inputs_embeds", to=real)
        normed = add("SimplifiedLayerNormalization", x, add.weights(self.width), axis=-1, **NORM)
        for layer in range(self.layers):
            normed, x = self.added(x, self.attention(normed, layer))
            gate, up = (add.linear(normed, self.width, self.inner) for _ in range(2))
            inner = add("Mul", add("Mul", gate, add("Sigmoid", gate)), up)
            normed, x = self.added(x, add.linear(inner, self.inner, self.width))
        add("Cast", normed, to=TensorProto.FLOAT, output="hidden_states")

        states, slots = (TensorProto.FLOAT, ["batch_size", "length", self.width]), ("key", "value")
        inputs = {"inputs_embeds": states, "attention_mask": (TensorProto.INT64, ["batch_size", "total"])}
        inputs |= {} if self.grouped else {"position_ids": (TensorProto.INT64, ["batch_size", "length"])}
        outputs = {"hidden_states": states}
        for slot in (f"{layer}.{part}" for layer in range(self.layers) for part in slots):
            inputs[f"past_key_values.{slot}"] = (real, ["batch_size", self.heads, "past_sequence_length", head])
            outputs[f"present.{slot}"] = (real, ["batch_size", self.heads, "total", head])
        add.save(inputs, outputs)

    def mask(self, real):
        """What is added to the scores [rows, heads, length, total]."""
        add = self.add
        seen = add("Unsqueeze", add("CumSum", "attention_mask", 1), [1, 2])
        is_later = add("Greater", seen, add("Add", add("Unsqueeze", "position_ids", [1, 3]), 1))
        mask = add("Cast", add("Where", is_later, np.float32(-1e4), np.float32(0)), to=real)
        return add("Tile", mask, [1, self.heads, 1, 1])

    def lengths(self):
        add = self.add
        last = add("Sub", add("ReduceSum", "attention_mask", [1], keepdims=0), 1)
        total = add("Gather", add("Shape", "attention_mask"), 1)
        return [add("Cast", each, to=TensorProto.INT32) for each in (last, total)]

    def added(self, x, branch):
        """The sum when it has been normalised, and as it is."""
        add = self.add
        total = f"{branch}.sum"
        weight = add.weights(self.width)
        return add("SkipSimplifiedLayerNormalization", x, branch, weight, more=["", "", total], **FUSED, **NORM), total

    def attention(self, x, layer):
        add = self.add
        queries, keys, values = (add.linear(x, self.width, self.width) for _ in range(3))
        past, present = ([f"{name}.{layer}.key", f"{name}.{layer}.value"] for name in ("past_key_values", "present"))
        shared = {"more": present, "num_heads": self.heads, **FUSED}
        if self.grouped:
            inputs = queries, keys, values, *past, *self.visible, *self.rotation
            mixed = add("GroupQueryAttention", *inputs, kv_num_heads=self.heads, do_rotary=1, **shared)
        else:
            rotated = [
                add("RotaryEmbedding", each, "position_ids", *self.rotation, **FUSED) for each in (queries, keys)
            ]
            mixed = add("MultiHeadAttention", *rotated, values, "", "", self.visible, *past, **shared)
        return add.linear(mixed, self.width, self.width)
