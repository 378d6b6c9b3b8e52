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
LAYERS, WIDTH, HEADS, INNER, WORDS, CODES, POSITIONS = 24, 2048, 16, 5632, 102400, 16384, 16384
FLOAT, LONG, BOOL = TensorProto.FLOAT, TensorProto.INT64, TensorProto.BOOL
STATES, IDS = (FLOAT, ["rows", "length", WIDTH]), (LONG, ["rows", "length"])


def language_model(add):
    Llama(add, LAYERS, WIDTH, HEADS, INNER, POSITIONS).write()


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
    language_model(Graph(graphs / "language_model_q4f16.onnx", four_bits=True, dtype=np.float16))
    embedder(Graph(graphs / "embed_tokens.onnx"), weights(WORDS, WIDTH))
    embedder(Graph(graphs / "embed_tokens_int8.onnx"), random.integers(-127, 128, (WORDS, WIDTH), np.int8))
    head(Graph(graphs / "gen_head.onnx"), CODES)
    image_embedder(Graph(graphs / "gen_img_embeds.onnx"))
    # transformers.js also loads these two. They take no part in a token's time, so they stay small.
    pictures = {"pixel_values": (FLOAT, None), "images_seq_mask": (BOOL, None), "images_emb_mask": (BOOL, None)}
    embedder(Graph(graphs / "prepare_inputs_embeds.onnx"), weights(words, WIDTH), pictures)
    head(Graph(graphs / "lm_head.onnx"), words)
