"""diffusers' `VQModel`, as Kandinsky has it."""

from .autoencoder import Autoencoder, Names
from .conversion import Conversion, Request, to_table, tokenizer_conversion

NAMES = Names(
    down="down_blocks",
    up="up_blocks",
    blocks="resnets",
    attentions="attentions",
    middle=("mid_block.resnets.0", "mid_block.attentions.0", "mid_block.resnets.1"),
    downsample="downsamplers.0.conv",
    upsample="upsamplers.0.conv",
    shortcut="conv_shortcut",
    last_norm="conv_norm_out",
)


def tokenizer(request: Request) -> Conversion:
    weights = request.weights
    network, codebook = Autoencoder(weights, NAMES), {"tables": [to_table(weights["quantize.embedding.weight"])]}
    names = {"tokenizer": "movq", "quantizer": "vq"}
    return tokenizer_conversion(names, network.encode, network.decode, codebook, weights / "decoder.conv_out")
