"""Writes Janus-Pro-1B's repository with random weights: its true layers and sizes, and the small fixture's words."""

import json
import shutil
from pathlib import Path

import numpy as np
import onnx
import torch
import transformers
from onnx import TensorProto, helper, numpy_helper

FIXTURE = Path(__file__).parents[2] / "fixtures/hub/janus"
LAYERS, WIDTH, HEADS, INNER, WORDS, CODES, BLOCK = 24, 2048, 16, 5632, 102400, 16384, 32
HEAD = WIDTH // HEADS
FLOAT, LONG, BOOL = TensorProto.FLOAT, TensorProto.INT64, TensorProto.BOOL
STATES, IDS = (FLOAT, ["rows", "length", WIDTH]), (LONG, ["rows", "length"])
random = np.random.default_rng(0)


def weights(*shape):
    return (random.random(shape, np.float32) - np.float32(0.5)) * np.float32(0.06)


class Graph:
    """Calling it adds a node. With `external`, weights go to a data file at once, so that memory never holds them."""

    def __init__(self, path, *, external=False, four_bits=False):
        self.path, self.four_bits, self.nodes, self.tensors = path, four_bits, [], []
        self.data = path.with_name(f"{path.name}_data").open("wb") if external else None

    def constant(self, value):
        tensor = numpy_helper.from_array(np.asarray(value), f"constant{len(self.tensors)}")
        if self.data and len(tensor.raw_data) > 2**16:
            offset, length = self.data.tell(), self.data.write(tensor.raw_data)
            onnx.external_data_helper.set_external_data(tensor, Path(self.data.name).name, offset, length)
            tensor.ClearField("raw_data")
            tensor = TensorProto.FromString(tensor.SerializeToString())
        self.tensors.append(tensor)
        return tensor.name

    def __call__(self, operator, *inputs, output=None, **attributes):
        names = [each if isinstance(each, str) else self.constant(each) for each in inputs]
        output = output or f"value{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, names, [output], **attributes))
        return output

    def linear(self, x, rows, columns, output=None):
        if not self.four_bits:
            return self("MatMul", x, weights(rows, columns), output=output)
        packed = random.integers(0, 256, (columns, rows // BLOCK, BLOCK // 2), np.uint8)
        sizes = {"K": rows, "N": columns, "bits": 4, "block_size": BLOCK}
        return self("MatMulNBits", x, packed, weights(columns * rows // BLOCK) / 4, domain="com.microsoft", **sizes)

    def norm(self, x, output=None):
        squares = self("ReduceMean", self("Pow", x, np.float32(2)), axes=[-1])
        scaled = self("Div", x, self("Sqrt", self("Add", squares, np.float32(1e-6))))
        return self("Mul", 1 + weights(WIDTH), scaled, output=output)

    def save(self, inputs, outputs):
        values = [
            [helper.make_tensor_value_info(name, *kind) for name, kind in each.items()] for each in (inputs, outputs)
        ]
        opsets = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        graph = helper.make_graph(self.nodes, self.path.stem, *values, self.tensors)
        self.path.write_bytes(helper.make_model(graph, opset_imports=opsets, ir_version=8).SerializeToString())
        if self.data:
            self.data.close()


def attention(add, x, layer, cosines, sines, mask):
    def heads():
        return add("Transpose", add("Reshape", add.linear(x, WIDTH, WIDTH), [0, 0, HEADS, HEAD]), perm=[0, 2, 1, 3])

    def rotated(part):
        first, second = (add("Slice", part, [start], [start + HEAD // 2], [3]) for start in (0, HEAD // 2))
        return add(
            "Add", add("Mul", part, cosines), add("Mul", add("Concat", add("Neg", second), first, axis=3), sines)
        )

    keys, values = (
        add("Concat", f"past_key_values.{layer}.{name}", part, axis=-2, output=f"present.{layer}.{name}")
        for name, part in (("key", rotated(heads())), ("value", heads()))
    )
    scores = add("MatMul", rotated(heads()), add("Transpose", keys, perm=[0, 1, 3, 2]))
    shares = add("Softmax", add("Add", add("Div", scores, np.float32(HEAD**0.5)), mask), axis=-1)
    mixed = add("Transpose", add("MatMul", shares, values), perm=[0, 2, 1, 3])
    return add.linear(add("Reshape", mixed, [0, 0, WIDTH]), WIDTH, WIDTH)


def language_model(add):
    """Llama, in the plain operators that PyTorch's exporter writes."""
    positions = add("Unsqueeze", "position_ids", [1, 3])
    frequencies = np.tile(1e4 ** -(np.arange(0, HEAD, 2) / HEAD), 2).astype(np.float32)
    angles = add("Mul", add("Cast", positions, to=FLOAT), frequencies)
    seen = add("Unsqueeze", add("CumSum", "attention_mask", 1), [1, 2])
    mask = add("Where", add("Greater", seen, add("Add", positions, 1)), np.float32(-1e9), np.float32(0))
    x, cosines, sines = "inputs_embeds", add("Cos", angles), add("Sin", angles)
    for layer in range(LAYERS):
        x = add("Add", x, attention(add, add.norm(x), layer, cosines, sines, mask))
        normed = add.norm(x)
        gate = add.linear(normed, WIDTH, INNER)
        inner = add("Mul", add("Mul", gate, add("Sigmoid", gate)), add.linear(normed, WIDTH, INNER))
        x = add("Add", x, add.linear(inner, INNER, WIDTH))
    add.norm(x, "hidden_states")
    slots = [f"{layer}.{part}" for layer in range(LAYERS) for part in ("key", "value")]
    past = {f"past_key_values.{slot}": (FLOAT, ["rows", HEADS, "past", HEAD]) for slot in slots}
    present = {f"present.{slot}": (FLOAT, ["rows", HEADS, "total", HEAD]) for slot in slots}
    inputs = {"inputs_embeds": STATES, "attention_mask": (LONG, ["rows", "total"]), "position_ids": IDS}
    add.save(inputs | past, {"hidden_states": STATES} | present)


def embedder(add, table, more_inputs=None):
    rows = add("Cast", add("Gather", table, "input_ids"), to=FLOAT)
    add("Mul", rows, np.float32(1 if table.dtype == np.float32 else 2e-4), output="inputs_embeds")
    add.save({"input_ids": IDS} | (more_inputs or {}), {"inputs_embeds": STATES})


def head(add, width):
    add.linear(add("Tanh", add.linear("hidden_states", WIDTH, WIDTH)), WIDTH, width, "logits")
    add.save({"hidden_states": STATES}, {"logits": (FLOAT, ["rows", "length", width])})


def image_embedder(add):
    codes = add("Gather", weights(CODES, 8), "image_ids")
    add.linear(add("Tanh", add.linear(codes, 8, WIDTH)), WIDTH, WIDTH, "inputs_embeds")
    add.save({"image_ids": IDS}, {"inputs_embeds": STATES})


def export_decoder(path):
    model = transformers.JanusVQVAE(transformers.JanusVQVAEConfig(num_patches=24)).eval()
    model.forward = model.decode
    names = {"input_names": ["generated_tokens"], "output_names": ["decoded_image"]}
    torch.onnx.export(model, (torch.ones(1, 576).long(),), path, opset_version=17, dynamo=False, **names)


def write_janus(folder):
    shutil.copytree(FIXTURE, folder, ignore=shutil.ignore_patterns("onnx"))
    config = json.loads((folder / "config.json").read_text())
    config["gen_vision_config"]["cls"] = "VQ-16"
    words = config["language_config"]["vocab_size"]
    config["language_config"] |= {"hidden_size": WIDTH, "intermediate_size": INNER, "num_hidden_layers": LAYERS}
    config["language_config"] |= {"num_attention_heads": HEADS, "num_key_value_heads": HEADS}
    (folder / "config.json").write_text(json.dumps(config))
    graphs = folder / "onnx"
    graphs.mkdir()
    export_decoder(graphs / "image_decode.onnx")
    language_model(Graph(graphs / "language_model.onnx", external=True))
    language_model(Graph(graphs / "language_model_q4.onnx", four_bits=True))
    embedder(Graph(graphs / "embed_tokens.onnx"), weights(WORDS, WIDTH))
    embedder(Graph(graphs / "embed_tokens_int8.onnx"), random.integers(-127, 128, (WORDS, WIDTH), np.int8))
    head(Graph(graphs / "gen_head.onnx"), CODES)
    image_embedder(Graph(graphs / "gen_img_embeds.onnx"))
    # transformers.js also loads these two. They take no part in a token's time, so they stay small.
    pictures = {"pixel_values": (FLOAT, None), "images_seq_mask": (BOOL, None), "images_emb_mask": (BOOL, None)}
    embedder(Graph(graphs / "prepare_inputs_embeds.onnx"), weights(words, WIDTH), pictures)
    head(Graph(graphs / "lm_head.onnx"), words)
