"""Writes Janus-Pro-1B's repository with random weights: its true layers and sizes, and the small fixture's words."""

import json
import shutil
from pathlib import Path

import numpy as np
import torch
import transformers
from onnx import TensorProto

from .graph import Graph, random, weights
from .llama import Llama

FIXTURE = Path(__file__).parents[2] / "fixtures/hub/janus"
WORDS, CODES, POSITIONS = 102400, 16384, 16384
WORD_STEP = np.float32(2e-4)
FLOAT, LONG, BOOL = TensorProto.FLOAT, TensorProto.INT64, TensorProto.BOOL
IDS = LONG, ["rows", "length"]
TOY_DECODER = {"base_channels": 32, "channel_multiplier": [1] * 5, "num_res_blocks": 0}


def states(width):
    return FLOAT, ["rows", "length", width]


def embedder(add, table, more_inputs=None):
    rows = add("Cast", add("Gather", table, "input_ids"), to=FLOAT)
    add("Mul", rows, np.float32(1) if table.dtype == np.float32 else WORD_STEP, output="inputs_embeds")
    add.save({"input_ids": IDS} | (more_inputs or {}), {"inputs_embeds": states(table.shape[1])})


def head(add, width, outputs):
    add.linear(add("Tanh", add.linear("hidden_states", width, width)), width, outputs, "logits")
    add.save({"hidden_states": states(width)}, {"logits": states(outputs)})


def image_embedder(add, width):
    codes = add("Gather", weights(CODES, 8), "image_ids")
    add.linear(add("Tanh", add.linear(codes, 8, width)), width, width, "inputs_embeds")
    add.save({"image_ids": IDS}, {"inputs_embeds": states(width)})


def export_decoder(path, sizes):
    torch.manual_seed(0)
    model = transformers.JanusVQVAE(transformers.JanusVQVAEConfig(num_patches=24, **sizes)).eval()
    model.forward = model.decode
    names = {"input_names": ["generated_tokens"], "output_names": ["decoded_image"]}
    torch.onnx.export(model, (torch.ones(1, 576).long(),), path, opset_version=17, dynamo=False, **names)


def write_janus(folder, toy=False):
    layers, width, heads, inner = sizes = (2, 64, 2, 128) if toy else (24, 2048, 16, 5632)
    shutil.copytree(FIXTURE, folder, ignore=shutil.ignore_patterns("onnx"))
    config = json.loads((folder / "config.json").read_text())
    config["gen_vision_config"]["cls"] = "VQ-16"
    words = config["language_config"]["vocab_size"]
    config["language_config"] |= {"hidden_size": width, "intermediate_size": inner, "num_hidden_layers": layers}
    config["language_config"] |= {"num_attention_heads": heads, "num_key_value_heads": heads}
    (folder / "config.json").write_text(json.dumps(config))
    graphs = folder / "onnx"
    graphs.mkdir()
    export_decoder(graphs / "image_decode.onnx", TOY_DECODER if toy else {})
    Llama(Graph(graphs / "language_model.onnx", external=True), *sizes, POSITIONS).write()
    Llama(Graph(graphs / "language_model_q4.onnx", four_bits=True), *sizes, POSITIONS).write()
    Llama(Graph(graphs / "language_model_q4f16.onnx", four_bits=True, dtype=np.float16), *sizes, POSITIONS).write()
    # The sides read words through different graphs, which must agree.
    table = random.integers(-127, 128, (WORDS, width), np.int8)
    embedder(Graph(graphs / "embed_tokens.onnx"), table * WORD_STEP)
    embedder(Graph(graphs / "embed_tokens_int8.onnx"), table)
    head(Graph(graphs / "gen_head.onnx"), width, CODES)
    image_embedder(Graph(graphs / "gen_img_embeds.onnx"), width)
    # transformers.js also loads these two. They take no part in a token's time, so they stay small.
    pictures = {"pixel_values": (FLOAT, None), "images_seq_mask": (BOOL, None), "images_emb_mask": (BOOL, None)}
    embedder(Graph(graphs / "prepare_inputs_embeds.onnx"), table[:words] * WORD_STEP, pictures)
    head(Graph(graphs / "lm_head.onnx"), width, words)
