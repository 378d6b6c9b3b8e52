"""BitDance for icons: a causal transformer over 16 patches, and a flow head that draws a patch's 64 tokens together."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..export.graph import Graph, batched, fixed
from ..generators.denoising import TIME_FEATURES, draw_times, linear_guess, time_features
from ..generators.patches import from_patches, to_patches
from .autoencoder import DIMENSIONS, FEATURES
from .examples import Examples
from .painter import BLOCK_WIDTH, WIDTH, Painter
from .sketcher import BLOCKS, IMPORTANCE, PATCH, PATCHES, SKETCH, condition_example, split_condition

TOKEN_PATCH = 2 * PATCH
"""The side of a patch, in tokens."""
CONTEXT_NOISE = 0.5


def as_blocks(tokens: Tensor) -> Tensor:
    """One patch's tokens [B, 64, 3] as [B, blocks, 12]."""
    return to_patches(tokens.unflatten(1, (TOKEN_PATCH, TOKEN_PATCH))).flatten(2)


def as_tokens(blocks: Tensor) -> Tensor:
    return from_patches(blocks.unflatten(2, (-1, DIMENSIONS)), TOKEN_PATCH).flatten(1, 2)


class IconBitDance(Painter):
    def __init__(self) -> None:
        super().__init__()
        self.previous = nn.Linear(BLOCKS * FEATURES, WIDTH, bias=False)
        self.noisy = nn.Linear(2 * FEATURES, BLOCK_WIDTH, bias=False)
        self.time = nn.Linear(TIME_FEATURES, BLOCK_WIDTH)
        for parameter in (*self.noisy.parameters(), *self.time.parameters()):
            nn.init.zeros_(parameter)

    def step(self, condition: Tensor, previous: Tensor, position: Tensor, cache: Sequence[Tensor]) -> list[Tensor]:
        """The context of the patch at `position`, then the grown cache. `previous` is [B, blocks, 12]."""
        sketches, colours, extras = split_condition(condition)
        sketch = sketches.index_select(1, position)
        x = self.patch_inputs(sketch, colours, extras, position)[:, 0] + self.previous(previous.flatten(1))
        state, grown = self.transformer.step(x, cache)
        inputs = self.block_inputs(state[:, None], sketch, colours, extras, position)
        return [torch.cat([inputs, sketch], dim=3).flatten(1), *grown]

    def denoise(self, noisy: Tensor, time: Tensor, context: Tensor) -> Tensor:
        """Estimates patches [N, blocks, 12] from noisy ones at times [N, 1] or [1, 1]."""
        inputs, sketch = context.view(-1, BLOCKS, BLOCK_WIDTH + SKETCH).split([BLOCK_WIDTH, SKETCH], dim=2)
        guess = linear_guess(noisy, time[..., None])
        seen = torch.cat([guess, guess.mean(1, keepdim=True).expand_as(guess)], dim=2)
        return self.features(self.refined(inputs + self.noisy(seen) + self.time(time_features(time))[:, None]), sketch)

    def losses(self, examples: Examples, count: int) -> dict[str, Tensor]:
        chosen = examples.draw(count)
        clean = examples.features(chosen)
        sketches, colours, extras = split_condition(examples.conditions(chosen))
        slipped = clean + torch.randn_like(clean) * CONTEXT_NOISE * torch.rand_like(clean[:, :1, :1, :1])
        places = torch.arange(PATCHES, device=clean.device)
        x = self.patch_inputs(sketches, colours, extras, places) + self.previous(
            F.pad(slipped.flatten(2), (0, 0, 1, -1))
        )
        inputs = self.block_inputs(self.transformer(x, causal=True), sketches, colours, extras, places)
        clean = clean.flatten(0, 1)
        time = draw_times(clean[:, :1, 0], centre=-0.4)
        noisy = torch.lerp(torch.randn_like(clean), clean, time[..., None])
        errors = self.denoise(noisy, time, torch.cat([inputs, sketches], dim=3)) - clean
        return {"loss": (errors.square() * errors.new_tensor(IMPORTANCE[:FEATURES])).mean()}

    @torch.no_grad()
    def sample(self, condition: Tensor, steps: int = 2) -> Tensor:
        """Features [B, patches, blocks, 12] by Euler steps, not rounded to codes."""
        cache = self.transformer.empty_cache(len(condition))
        patches = [condition.new_zeros(len(condition), BLOCKS, FEATURES)]
        for position in torch.arange(PATCHES, device=condition.device):
            context, *cache = self.step(condition, patches[-1], position[None], cache)
            x = torch.randn_like(patches[-1])
            for step in range(steps):
                x = x.lerp(self.denoise(x, x.new_tensor([[step / steps]]), context), 1 / (steps - step))
            patches.append(x)
        return torch.stack(patches[1:], dim=1)

    def preview(self, examples: Examples, chosen: Tensor) -> Tensor:
        return self.sample(examples.conditions(chosen))

    def graphs(self) -> dict[str, Graph]:
        past, present = self.transformer.cache_signature()
        patch = batched(TOKEN_PATCH**2, DIMENSIONS)
        position = fixed(torch.tensor([15], dtype=torch.int32))
        return {
            "backbone": Graph(
                lambda net, condition, previous, at, *cache: net.step(condition, as_blocks(previous), at, cache),
                {"condition": condition_example(), "previous": patch, "position": position, **past},
                ["context", *present],
            ),
            "head": Graph(
                lambda net, noisy, time, context: [as_tokens(net.denoise(as_blocks(noisy), time, context))],
                {"noisy": patch, "time": fixed(torch.rand(1, 1)), "context": batched(BLOCKS * (BLOCK_WIDTH + SKETCH))},
                ["estimate"],
            ),
        }

    def shapes(self) -> dict[str, object]:
        return {"patch": TOKEN_PATCH, **self.transformer.cache_shapes()}
