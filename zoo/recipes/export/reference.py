"""PyTorch's pictures for a few prompts, from the SDK's own noise or with no chance in them, for the SDK's tests."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from ..generators.ar import NextToken
from ..generators.bitdance import BitDance
from ..generators.flow import Flow
from ..generators.generator import Generator
from ..generators.imagebart import ImageBart
from ..generators.maskgit import MaskGit
from ..generators.var import VAR
from ..quantizers.quantizer import to_numbers

STEPS, SCALE, TEMPERATURE = 6, 2, 0.3


def sdk_noise(seed: int, shape: tuple[int, ...]) -> Tensor:
    """The normal numbers that the SDK draws from `seed`."""
    first, second = np.random.RandomState(seed).random_sample((int(np.prod(shape)), 2)).T
    return torch.from_numpy(np.sqrt(-2 * np.log(1 - first)) * np.cos(2 * np.pi * second)).float().view(shape)


def _answer(model: Generator, words: Tensor, seed: int) -> dict[str, object]:
    if isinstance(model, VAR):
        return {"ids": torch.cat([ids.flatten() for ids, _ in model.trace(words, SCALE, temperature=0)]).tolist()}
    if isinstance(model, MaskGit):
        return {"steps": STEPS, "ids": model.sample(words, STEPS, SCALE, temperature=0).flatten().tolist()}
    if isinstance(model, ImageBart):
        uniforms = iter(np.random.RandomState(seed).random_sample(len(model.decoders) * model.length))
        ids = model.sample(words, SCALE, TEMPERATURE, lambda: torch.tensor([[next(uniforms)]]).float())
        return {"temperature": TEMPERATURE, "ids": ids.flatten().tolist()}
    if isinstance(model, NextToken):
        return {"ids": model.sample(words, SCALE, temperature=0).flatten().tolist()}
    assert isinstance(model, BitDance | Flow)
    coded = model.sample(words, STEPS, SCALE, sdk_noise(seed, (1, *model.noise_shape)))
    if isinstance(model, Flow):
        return {"steps": STEPS, "latents": to_numbers(coded.flatten(), 3)}
    if coded.dtype == torch.bool:
        coded = (coded * 2 ** torch.arange(coded.shape[-1])).sum(-1)
    return {"steps": STEPS, "ids": coded.flatten().tolist()}


def reference_cases(model: Generator, known: Sequence[str], prompts: Sequence[str]) -> list[dict[str, object]]:
    cases = []
    for seed, prompt in enumerate(prompts[:3]):
        words = torch.tensor([sorted(known.index(word) + 1 for word in prompt.split())])
        cases.append({"prompt": prompt, "seed": seed, "scale": SCALE, **_answer(model, words, seed)})
    return cases
