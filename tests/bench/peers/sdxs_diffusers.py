"""SDXS in diffusers, timed on request."""

import diffusers
import numpy as np
import torch

from zoo.recipes.export.reference import sdk_noise

from ..true_size.sdxs import sdxs_pipeline
from .answering import answer_requests


def prepare(threads, channels_last):
    global pipeline
    torch.set_num_threads(threads)
    with torch.inference_mode(False):
        pipeline = sdxs_pipeline()
        if channels_last:
            pipeline.unet.to(memory_format=torch.channels_last)
            pipeline.vae.to(memory_format=torch.channels_last)
    return (torch.tensor([]),)


def generate(prompt):
    noise = sdk_noise(7, (1, 64, 64, 4)).permute(0, 3, 1, 2).contiguous()
    [picture] = pipeline(prompt, num_inference_steps=1, guidance_scale=0, latents=noise).images
    return (np.array(picture)[..., 0].flatten()[::1000],)


answer_requests(f"diffusers {diffusers.__version__}", {"prepare": prepare, "generate": generate})
