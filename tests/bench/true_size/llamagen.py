"""Writes LlamaGen-L and a drafter of one such layer, with random weights, by way of the converter."""

import subprocess
import sys

import torch

from tests.recipes.upstream import state_dict, weight

WIDTH, INNER, CODES, TOKENS_A_SIDE = 1024, 2816, 16384, 16
LAYERS = {"target": 24, "drafter": 1}
LAYER = {
    "attention.wqkv": (3 * WIDTH, WIDTH),
    "attention.wo": (WIDTH, WIDTH),
    "feed_forward.w1": (INNER, WIDTH),
    "feed_forward.w3": (INNER, WIDTH),
    "feed_forward.w2": (WIDTH, INNER),
    "attention_norm": (WIDTH,),
    "ffn_norm": (WIDTH,),
}
OUTER = {
    "cls_embedding.embedding_table": (1001, WIDTH),
    "tok_embeddings": (CODES, WIDTH),
    "norm": (WIDTH,),
    "output": (CODES, WIDTH),
}


def convert(state, out, *flags):
    checkpoint = out.with_suffix(".pt")
    torch.save({"model": state}, checkpoint)
    subprocess.run([sys.executable, "-m", "zoo.recipes.convert", checkpoint, "--out", out, *flags], check=True)
    checkpoint.unlink()


def write_llamagen(folder):
    """The tokenizer is the tests' small one, of stride 4, with a codebook of true size. Sampling is what is timed."""
    folder.mkdir(parents=True)
    convert(state_dict("llamagen-vq") | {"quantize.embedding.weight": torch.randn(CODES, 8)}, folder / "tokenizer")
    for name, layers in LAYERS.items():
        shapes = OUTER | {f"layers.{index}.{key}": shape for index in range(layers) for key, shape in LAYER.items()}
        state = {f"{key}.weight": weight(f"{name}.{key}.weight", shape) for key, shape in shapes.items()}
        convert(state, folder / name, "--tokenizer", folder / "tokenizer", "--size", str(4 * TOKENS_A_SIDE))
