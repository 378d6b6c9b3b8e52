"""SDXS in diffusers, timed on request."""

import diffusers
import numpy as np
import torch

from zoo.recipes.export.reference import sdk_noise

from ..true_size.sdxs import LATENT_SIDE, sdxs_pipeline
from .answering import answer_requests


def prepare(threads, toy, channels_last=False, compiled=False):
    global pipeline
    torch.set_num_threads(threads)
    with torch.inference_mode(False):
        pipeline = sdxs_pipeline(toy)
        if channels_last:
            pipeline.unet.to(memory_format=torch.channels_last)
            pipeline.vae.to(memory_format=torch.channels_last)
        if compiled:
            for network in (pipeline.text_encoder, pipeline.unet, pipeline.vae.decoder):
                network.compile(dynamic=False, options={"freezing": True})
    return (torch.tensor([]),)


def generate(prompt):
    noise = sdk_noise(7, (1, LATENT_SIDE, LATENT_SIDE, 4)).permute(0, 3, 1, 2).contiguous()
    [picture] = pipeline(prompt, num_inference_steps=1, guidance_scale=0, latents=noise).images
    return (np.array(picture)[..., 0].flatten()[::1000],)


answer_requests(f"diffusers {diffusers.__version__}", {"prepare": prepare, "generate": generate})
