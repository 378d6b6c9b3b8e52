"""CoRe² (arXiv 2503.09662): Collect stores a generator's two guidance branches, and Reflect fits a weak network that
guesses the guided output from the prompted one alone.
"""

import random
from typing import Any

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..examples import Examples
from ..export.graph import Graph, batched, fixed
from ..generators.ar import NextToken
from ..generators.code_logits import cross_entropy
from ..generators.flow import POSITIONS_A_SIDE, Flow
from ..generators.patches import from_patches, to_patches
from ..generators.transformer import Transformer, normalise
from .helper import Helper, Store

WEAK_WIDTH = 128
LORA_RANK = 8
PROMPTS_AT_ONCE = 128
DEFAULTS = {"mode": "mixed", "strength": 1.5}


def step_weight(done: Tensor) -> Tensor:
    """`done` is the share of the steps before this one. Early steps count most."""
    return 4 * done.cos()


def _prompts(examples: Examples, count: int, device: torch.device) -> tuple[Tensor, ...]:
    """None is the null prompt, under which the branches would be equal."""
    words = examples.draw(2 * count)[1]
    return torch.split(words[words.any(1)][:count].to(device), PROMPTS_AT_ONCE)


class ExpertLinear(nn.Module):
    """A linear layer with one low-rank pair for each step."""

    def __init__(self, inputs: int, outputs: int, experts: int) -> None:
        super().__init__()
        self.shared = nn.Linear(inputs, outputs)
        self.down = nn.Parameter(torch.randn(experts, inputs, LORA_RANK) * inputs**-0.5)
        self.up = nn.Parameter(torch.zeros(experts, LORA_RANK, outputs))

    def forward(self, x: Tensor, expert: Tensor) -> Tensor:
        output: Tensor = self.shared(x) + x @ self.down.index_select(0, expert)[0] @ self.up.index_select(0, expert)[0]
        return output


class WeakFlow(Helper[Flow]):
    """Reads and guesses velocities, as the authors' does. Its graph takes and gives them as clean estimates."""

    description = "Guesses the guided velocity from the prompted one"
    times: Tensor

    def __init__(self, base: Flow, defaults: dict[str, Any]) -> None:
        super().__init__(base, defaults)
        steps, shift = defaults["steps"], defaults["shift"]
        even = torch.arange(steps + 1) / steps
        self.register_buffer("times", shift * even / (1 + (shift - 1) * even), persistent=False)
        patch_size, positions = base.patch**2 * base.noise_shape[2], POSITIONS_A_SIDE**2
        self.steer = nn.Linear(base.width, WEAK_WIDTH)
        self.positions = nn.Embedding(positions, WEAK_WIDTH)
        sizes = {
            "lift": (patch_size, WEAK_WIDTH),
            "whole": (positions * patch_size, WEAK_WIDTH),
            **{f"widen{block}": (WEAK_WIDTH, 2 * WEAK_WIDTH) for block in range(2)},
            **{f"narrow{block}": (WEAK_WIDTH, WEAK_WIDTH) for block in range(2)},
            "output": (WEAK_WIDTH, patch_size),
        }
        layers = {name: ExpertLinear(*size, steps) for name, size in sizes.items()}
        for parameter in layers["output"].shared.parameters():
            nn.init.zeros_(parameter)
        self.layers = nn.ModuleDict(layers)

    def forward(self, prompted: Tensor, time: Tensor, condition: Tensor) -> Tensor:
        """Uses the pairs of the last collected step that is no later than `time` [1, 1]."""
        expert, layers = (self.times[1:-1] <= time + 1e-4).sum(1), self.layers
        patches = to_patches(prompted, self.base.patch)
        overall = layers["whole"](patches.flatten(1), expert) + self.steer(condition)
        x = layers["lift"](patches.flatten(2).flatten(0, 1), expert)
        x = x + (overall[:, None] + self.positions.weight).flatten(0, 1)
        for block in range(2):
            gate, value = layers[f"widen{block}"](normalise(x), expert).chunk(2, dim=1)
            x = x + layers[f"narrow{block}"](F.silu(gate) * value, expert)
        change = layers["output"](normalise(x), expert).view_as(patches)
        return prompted + from_patches(change, self.base.side, self.base.patch)

    def estimate(self, prompted: Tensor, noisy: Tensor, time: Tensor, condition: Tensor) -> list[Tensor]:
        left = (1 - time).clamp(min=1e-3)
        return [noisy + left * self((prompted - noisy) / left, time, condition)]

    def collect(self, examples: Examples, count: int) -> Store:
        conditions, traces = [], []
        for words in _prompts(examples, count, self.times.device):
            condition = self.base.prompt.with_null(words)
            noisy, steps = torch.randn(len(words), *self.base.noise_shape, device=words.device), []
            for time, following in zip(self.times[:-1], self.times[1:], strict=True):
                prompted, null = self.base(torch.cat([noisy, noisy]), time.view(1, 1), condition).chunk(2)
                strong = torch.lerp(null, prompted, self.defaults["scale"])
                steps.append((torch.stack([prompted, strong], dim=1) - noisy[:, None]) / (1 - time))
                noisy = torch.lerp(noisy, strong, (following - time) / (1 - time))
            conditions.append(condition[: len(words)])
            traces.append(torch.stack(steps, dim=1))
        return {"condition": torch.cat(conditions), "trace": torch.cat(traces)}

    def _error(self, batch: Store, step: int) -> Tensor:
        prompted, strong = batch["trace"][:, step].unbind(1)
        return F.mse_loss(self(prompted, self.times[step].view(1, 1), batch["condition"]), strong)

    def losses(self, batch: Store) -> dict[str, Tensor]:
        steps = len(self.times) - 1
        step = random.randrange(steps)
        return {"loss": step_weight(self.times.new_tensor(step / steps)) * self._error(batch, step)}

    def figures(self, held_out: Store) -> dict[str, float]:
        errors = torch.stack([self._error(held_out, step) for step in range(len(self.times) - 1)])
        return {"gap left": float(errors.mean() / held_out["trace"].diff(dim=2).square().mean())}

    def graphs(self) -> dict[str, Graph]:
        time = fixed(torch.tensor([[0.4]]))
        latents = {name: batched(*self.base.noise_shape) for name in ("prompted", "noisy")}
        inputs = {**latents, "time": time, "condition": batched(self.base.width)}
        return {"weak": Graph(WeakFlow.estimate, inputs, ["weak"])}

    def fields(self) -> dict[str, object]:
        return {"defaults": {"scale": self.defaults["scale"], **DEFAULTS}}


class WeakLogits(Helper[NextToken]):
    """The generator's centred logits span few directions, and it works in those."""

    description = "Guesses the guided logits from the prompted ones"

    def __init__(self, base: NextToken, defaults: dict[str, Any]) -> None:
        super().__init__(base, defaults)
        table = base.logits.table()
        basis = torch.linalg.svd(table - table.mean(0), full_matrices=False)[0] * len(table) ** 0.5
        self.basis = nn.Parameter(basis.T.contiguous(), requires_grad=False)
        rank = len(self.basis)
        self.lift = nn.Linear(rank + 1, WEAK_WIDTH)
        self.steer = nn.Linear(base.width, WEAK_WIDTH)
        self.positions = nn.Embedding(base.length, WEAK_WIDTH)
        self.transformer = Transformer(WEAK_WIDTH, WEAK_WIDTH, layers=1, heads=2)
        self.output = nn.Linear(WEAK_WIDTH, rank + 1)
        for parameter in self.output.parameters():
            nn.init.zeros_(parameter)

    def _embed(self, condition: Tensor, coordinates: Tensor, positions: Tensor) -> Tensor:
        length = coordinates.square().sum(-1, keepdim=True).add(1e-6).sqrt()
        lifted: Tensor = self.lift(
            torch.cat([coordinates / length * len(self.basis) ** 0.5, length.log()], dim=-1).flatten(0, 1)
        )
        places: Tensor = self.positions(positions) + self.steer(condition)[:, None]
        return lifted.view(-1, coordinates.shape[1], WEAK_WIDTH) + places

    def _change(self, states: Tensor, coordinates: Tensor) -> Tensor:
        """A stretch, which sharpens, and a shift."""
        raw = self.output(states.flatten(0, 1)).view(-1, states.shape[1], len(self.basis) + 1)
        change: Tensor = 0.2 * raw[..., :1] * coordinates + 0.5 * raw[..., 1:]
        return change

    def collect(self, examples: Examples, count: int) -> Store:
        scale, conditions, traces = self.defaults["scale"], [], []
        onto_basis = F.linear(self.base.logits.table().T, self.basis) / self.basis.shape[1]
        for words in _prompts(examples, count, self.basis.device):
            steps = self.base.trace(words, scale, self.defaults["temperature"])
            pairs = [torch.stack([prompted, torch.lerp(null, prompted, scale)], dim=1) for _, prompted, null in steps]
            conditions.append(self.base.prompt(words))
            traces.append(torch.stack(pairs, dim=1) @ onto_basis)
        return {"condition": torch.cat(conditions), "trace": torch.cat(traces)}

    def _divergence(self, weak: Tensor, strong: Tensor) -> Tensor:
        """KL(strong ‖ weak), plus the entropy of strong."""
        length = strong.shape[1]
        return cross_entropy(weak, self.basis.T, strong, step_weight(torch.arange(length, device=weak.device) / length))

    def losses(self, batch: Store) -> dict[str, Tensor]:
        prompted, strong = batch["trace"].unbind(2)
        x = self._embed(batch["condition"], prompted, torch.arange(prompted.shape[1], device=prompted.device))
        return {"loss": self._divergence(prompted + self._change(self.transformer(x, causal=True), prompted), strong)}

    def figures(self, held_out: Store) -> dict[str, float]:
        prompted, strong = held_out["trace"].unbind(2)
        floor = self._divergence(strong, strong)
        return {
            "gap left": float((self.losses(held_out)["loss"] - floor) / (self._divergence(prompted, strong) - floor))
        }

    def step(self, condition: Tensor, prompted: Tensor, position: Tensor, *cache: Tensor) -> list[Tensor]:
        coordinates = F.linear(prompted - prompted.mean(1, keepdim=True), self.basis)[:, None] / self.basis.shape[1]
        states, grown = self.transformer.extend(self._embed(condition, coordinates, position), cache)
        return [prompted + self._change(states, coordinates)[:, 0] @ self.basis, *grown]

    def graphs(self) -> dict[str, Graph]:
        past, present = self.transformer.cache_signature()
        position = fixed(torch.tensor([3], dtype=torch.int32))
        inputs = {"condition": batched(self.base.width), "prompted": batched(self.basis.shape[1]), "position": position}
        return {"weak": Graph(WeakLogits.step, inputs | past, ["weak", *present])}

    def fields(self) -> dict[str, object]:
        return {"defaults": {"scale": self.defaults["scale"], **DEFAULTS}, "shapes": self.transformer.cache_shapes()}
