"""The BitDance chains and nearest-code search in PyTorch, timed on request."""

from functools import cache
from pathlib import Path

import torch

from zoo.recipes.export.reference import sdk_noise

from .answering import answer_requests
from .torch_chains import AvatarChain, Chain32, Chain128

MODELS = Path(__file__).parents[3] / "zoo/models"
CHAINS = {32: Chain32, 128: Chain128, "avatars": AvatarChain}

# Each batch size and each of the cache's first lengths gets code of its own.
torch._dynamo.config.recompile_limit = 64


@cache
def chain(kind, tokenizer, generator, compiled):
    with torch.inference_mode(False):
        return CHAINS[kind](MODELS / tokenizer, MODELS / generator, compiled)


def generate(kind, tokenizer, generator, compiled, **request):
    return chain(kind, tokenizer, generator, compiled).generate(**request)


def search(rows):
    """`rows` vectors at a time. Small slices stay in the processor's cache."""
    half_norms, columns = codes.square().sum(1) / 2, codes.T.contiguous()
    scores = (torch.addmm(half_norms, part, columns, alpha=-1) for part in vectors.split(rows))
    return (torch.cat([each.min(1).indices for each in scores]),)  # Faster than argmin.


def prepare(threads, count=1, dimensions=1):
    global vectors, codes
    torch.set_num_threads(threads)
    vectors, codes = (sdk_noise(seed, (count, dimensions)) for seed in (1, 2))
    return (torch.tensor([]),)


answer_requests(f"PyTorch {torch.__version__}", {"prepare": prepare, "generate": generate, "search": search})
