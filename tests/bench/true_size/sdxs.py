"""SDXS-512's architecture with seeded random weights: as diffusers' pipeline, and as an ONNX repository."""

import json
import shutil
from pathlib import Path

import diffusers
import onnx
import torch
import transformers
from onnxruntime.transformers.float16 import convert_float_to_float16

WORDS = Path(__file__).parents[2] / "fixtures/hub/diffusion/tokenizer"
BETAS = {"beta_start": 0.00085, "beta_end": 0.012, "beta_schedule": "scaled_linear"}
LATENT_SIDE = 64
TOY_TEXT = {"hidden_size": 32, "intermediate_size": 32, "num_attention_heads": 2, "num_hidden_layers": 1}
TOY_DECODER = {"decoder_block_out_channels": (8, 8, 8, 8), "num_decoder_blocks": (1, 1, 1, 1)}


def sdxs_pipeline(toy=False):
    torch.manual_seed(0)
    text = {"hidden_size": 768, "intermediate_size": 3072, "num_attention_heads": 12}
    clip = transformers.CLIPTextConfig(**(TOY_TEXT if toy else text))
    unet = diffusers.UNet2DConditionModel(
        LATENT_SIDE,
        block_out_channels=(32, 32, 32) if toy else (320, 640, 1280),
        down_block_types=("DownBlock2D", "CrossAttnDownBlock2D", "CrossAttnDownBlock2D"),
        up_block_types=("CrossAttnUpBlock2D", "CrossAttnUpBlock2D", "UpBlock2D"),
        mid_block_type=None,
        layers_per_block=1,
        cross_attention_dim=clip.hidden_size,
    )
    pipeline = diffusers.StableDiffusionPipeline(
        vae=diffusers.AutoencoderTiny(**(TOY_DECODER if toy else {})).eval(),
        text_encoder=transformers.CLIPTextModel(clip).eval(),
        tokenizer=transformers.CLIPTokenizer.from_pretrained(WORDS),
        unet=unet.eval(),
        scheduler=diffusers.EulerDiscreteScheduler(**BETAS, timestep_spacing="trailing", steps_offset=1),
        safety_checker=None,
        feature_extractor=None,
        requires_safety_checker=False,
    )
    if toy:  # Its red plane would be black all over, and so prove nothing.
        torch.nn.init.constant_(pipeline.vae.decoder.layers[-1].bias, 0.5)
    pipeline.set_progress_bar_config(disable=True)
    return pipeline


class FirstOutput(torch.nn.Module):
    def __init__(self, model, method="forward"):
        super().__init__()
        self.model, self.method = model, method

    def forward(self, *inputs):
        return getattr(self.model, self.method)(*inputs)[0]


def write_sdxs(folder, toy=False):
    pipeline = sdxs_pipeline(toy)
    latents, text = (
        torch.ones(1, 4, LATENT_SIDE, LATENT_SIDE),
        torch.ones(1, 77, pipeline.text_encoder.config.hidden_size),
    )
    step = {"sample": latents, "timestep": torch.ones(1), "encoder_hidden_states": text}
    graphs = {
        "text_encoder": (
            FirstOutput(pipeline.text_encoder),
            {"input_ids": torch.ones(1, 77).int()},
            "last_hidden_state",
        ),
        "unet": (FirstOutput(pipeline.unet), step, "out_sample"),
        "vae_decoder": (FirstOutput(pipeline.vae, "decode"), {"latent_sample": latents}, "sample"),
    }
    for name, (model, inputs, output) in graphs.items():
        (folder / name).mkdir(parents=True)
        axes = {each: dict(enumerate("bchw" if value.ndim == 4 else "b")) for each, value in inputs.items()}
        names = {"input_names": list(inputs), "output_names": [output], "dynamic_axes": axes}
        path = folder / name / "model.onnx"
        torch.onnx.export(model.eval(), tuple(inputs.values()), path, opset_version=17, dynamo=False, **names)
    shutil.copytree(WORDS, folder / "tokenizer")
    pipeline.scheduler.save_config(folder / "scheduler")
    (folder / "model_index.json").write_text(json.dumps({"vae": ["diffusers", "AutoencoderTiny"]}))


def halve_sdxs(folder, whole):
    """As it is published: float16, in files whose names do not say so."""
    shutil.copytree(whole, folder, ignore=shutil.ignore_patterns("*.onnx"))
    for path in whole.rglob("*.onnx"):
        half = convert_float_to_float16(onnx.load(path))
        onnx.save(half, folder / path.relative_to(whole))
