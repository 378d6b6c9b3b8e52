"""The default chain and nearest-code search in PyTorch, timed on request. One JSON line in gives one line out."""

import json
import sys
import time
from pathlib import Path

import torch

from zoo.recipes.export.convs import use_plain_convs
from zoo.recipes.export.reference import sdk_noise
from zoo.recipes.generators.exported import open_generator
from zoo.recipes.generators.patches import from_patches
from zoo.recipes.tokenizers.conv import Decoder
from zoo.recipes.warm_start import graph_weights, load_weights

MODELS = Path(__file__).parents[3] / "zoo/models"
TOKENIZER = MODELS / "conv-group-vq-1"

exported = open_generator(MODELS / "bitdance-group-vq-1", TOKENIZER)
model, words = exported.model, exported.vocabulary["words"]
decoder = Decoder()
load_weights(decoder, graph_weights(TOKENIZER / "decoder.onnx"))
use_plain_convs(decoder)
decoder = decoder.eval().to(memory_format=torch.channels_last)


def generate(prompt, count, scale, plan, seed=None):
    """With a key/value cache, and both guidance branches in each call.

    TADA is linear, so `plan` gives each model input as weights on the two noises and the estimates so far.
    """
    shape = (model.noise_shape[0], 2, *model.noise_shape[1:])
    noise = torch.randn(count, *shape) if seed is None else sdk_noise(seed, (1, *shape))
    ids = torch.tensor([sorted(words.index(word) + 1 for word in prompt.split())] * count)
    condition = model.prompt.with_null(ids)
    steps = [(torch.tensor([[step["time"]]]).float(), torch.tensor(step["weights"]).float()) for step in plan]
    cache = model.backbone.transformer.empty_cache(2 * count)
    previous, patches = torch.zeros_like(noise[:, 0, 0]), []
    for position in range(shape[0]):
        context, *cache = model.backbone.step(condition, previous.repeat(2, 1, 1), torch.tensor([position]), cache)
        terms = list(noise[:, position].unbind(1))
        for at, weights in steps:
            noisy = torch.stack(terms, -1) @ weights
            prompted, null = model.head(noisy.repeat(2, 1, 1), at, context).chunk(2)
            terms.append(torch.lerp(null, prompted, scale))
        patches.append(model.alphabet.nearest(terms[-1].flatten(0, 1)).view(count, -1))
        previous = model.alphabet.vectors(patches[-1])
    grid = from_patches(torch.stack(patches, 1), model.side)
    planes = (decoder(model.alphabet.vectors(grid).permute(0, 3, 1, 2)) + 1) * 127.5
    pixels = planes.clamp(0, 255).byte().permute(0, 2, 3, 1).contiguous()
    return grid[0].flatten(), pixels


def search(rows):
    """`rows` vectors at a time. Small slices stay in the processor's cache."""
    half_norms, columns = codes.square().sum(1) / 2, codes.T.contiguous()
    return (torch.cat([torch.addmm(half_norms, part, columns, alpha=-1).argmin(1) for part in vectors.split(rows)]),)


def prepare(threads, count, dimensions):
    global vectors, codes
    torch.set_num_threads(threads)
    vectors, codes = (sdk_noise(seed, (count, dimensions)) for seed in (1, 2))
    return (torch.tensor([]),)


print(json.dumps({"version": f"PyTorch {torch.__version__}"}), flush=True)
with torch.inference_mode():
    for line in sys.stdin:
        request = json.loads(line)
        work = {"prepare": prepare, "generate": generate, "search": search}[request.pop("work")]
        start = time.perf_counter()
        result = work(**request)
        milliseconds = 1000 * (time.perf_counter() - start)
        print(json.dumps({"milliseconds": milliseconds, "result": result[0].tolist()}), flush=True)
