"""The one training loop: seeded, resumable, with an average of the weights, on CPUs or GPUs."""

import argparse
import copy
import json
import random
import signal
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import torch
from torch import Tensor, nn

from .data import DataError
from .muon import Muon, has_bfloat16
from .processes import (
    DEVICE,
    IS_LEADER,
    RANK,
    average_gradients,
    follow_leader,
    leader_first,
    mean_over_all,
    wait_for_all,
)

Model = TypeVar("Model", bound=nn.Module)
Saved = TypeVar("Saved")
CHECKPOINT_SECONDS = 180
WARMUP_STEPS = 100


@dataclass(frozen=True)
class Schedule:
    run: Path
    """The folder for the checkpoint, the log and previews."""
    steps: int
    rate: float
    seed: int = 0
    weight_decay: float = 0.04
    decay_share: float = 0.8
    """The last share of the steps, over which the rate falls to zero. Before it, `steps` may still be changed."""
    uses_muon: bool = True

    def rate_at(self, step: int) -> float:
        remaining = (1 - step / self.steps) / self.decay_share
        return self.rate * min(1, (step + 1) / WARMUP_STEPS, remaining)

    def seed_step(self, step: int, rank: int = 0) -> None:
        """Seeding each step makes a resumed run repeat an unbroken one. Each rank draws a batch of its own."""
        random.seed(rank << 96 | self.seed << 32 | step)
        torch.manual_seed(random.getrandbits(63))


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"must be a whole number above 0, not {text!r}")
    return int(text)


def add_schedule_arguments(parser: argparse.ArgumentParser, steps: int, rate: float) -> None:
    parser.add_argument("--run", type=Path, required=True, help="folder for checkpoints; an existing run resumes")
    parser.add_argument("--steps", type=positive, default=steps)
    parser.add_argument("--rate", type=float, default=rate, help="peak learning rate")
    parser.add_argument("--seed", type=int, default=0)


def mixed_precision(wanted: bool = True) -> torch.autocast:
    """Computes in bfloat16 where the hardware has it; emulated, it is far slower than float32."""
    return torch.autocast(DEVICE.type, torch.bfloat16, enabled=wanted and has_bfloat16())


def read_description(run: Path) -> dict[str, Any]:
    if not (run / "run.json").exists():
        raise DataError(f"{run} holds no run.json; name the folder of a training run")
    description: dict[str, Any] = json.loads((run / "run.json").read_bytes())
    return description


def describe_run(run: Path, fixed: Mapping[str, object], **notes: object) -> None:
    """Notes what the exporter needs, and refuses to resume a run for which anything in `fixed` was different."""
    if not IS_LEADER:
        return
    if (run / "run.json").exists():
        earlier = read_description(run)
        if changed := [name for name, value in fixed.items() if earlier.get(name) != value]:
            raise DataError(f"The {changed[0]} changed since {run} was begun; delete it, or give --run a new folder")
    run.mkdir(parents=True, exist_ok=True)
    (run / "run.json").write_text(json.dumps({**fixed, **notes}))


def saved_once(path: Path, make: Callable[[], Saved]) -> Saved:
    """Reads `path`, which is first written, whole or not at all, if it is not there."""
    with leader_first():
        if not path.exists():
            _save(make(), path)
    saved: Saved = torch.load(path, map_location="cpu")
    return saved


def _save(content: object, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".partial{RANK}")
    torch.save(content, partial)
    partial.replace(path)


def load_average(model: Model, run: Path) -> Model:
    """Fills `model` with a run's averaged weights."""
    model.load_state_dict(torch.load(run / "checkpoint.pt", map_location="cpu")["average"])
    return model.eval()


def _optimizers(model: nn.Module, schedule: Schedule) -> list[torch.optim.Optimizer]:
    """Muon for the hidden matrices; AdamW for embeddings, biases and narrow input and output layers."""
    tables = {module.weight for module in model.modules() if isinstance(module, nn.Embedding | nn.EmbeddingBag)}
    matrices: list[Tensor] = []
    others: list[Tensor] = []
    for parameter in model.parameters():
        hidden = schedule.uses_muon and parameter.ndim == 2 and min(parameter.shape) >= 32 and parameter not in tables
        (matrices if hidden else others).append(parameter)
    return [
        Muon(matrices, schedule.weight_decay),
        torch.optim.AdamW(others, betas=(0.9, 0.99), weight_decay=0, fused=True),
    ]


@torch.no_grad()
def _update_average(average: nn.Module, model: nn.Module, step: int) -> None:
    share = max(0.002, 10 / (step + 10))
    for averaged, current in zip(average.state_dict().values(), model.state_dict().values(), strict=True):
        averaged.lerp_(current, share)


def train(
    model: Model,
    schedule: Schedule,
    losses: Callable[[int], dict[str, Tensor]],
    validate: Callable[[Model], dict[str, float]],
    rate_shares: Mapping[nn.Parameter, float] | None = None,
) -> Model:
    """Minimises the sum of `losses(step)` and returns the averaged model. Ctrl-C saves a checkpoint and exits.

    The parameters in `rate_shares` move by only that share of each step.
    """
    slowed = {parameter: share for parameter, share in (rate_shares or {}).items() if share != 1}
    torch.set_flush_denormal(True)  # Sharp softmaxes are full of them, and they slow a CPU down.
    follow_leader(model.to(DEVICE).train())
    average = copy.deepcopy(model).eval().requires_grad_(False)
    optimizers = _optimizers(model, schedule)
    parts: dict[str, nn.Module | torch.optim.Optimizer] = {
        "model": model,
        "average": average,
        "muon": optimizers[0],
        "adamw": optimizers[1],
    }
    checkpoint = schedule.run / "checkpoint.pt"
    step, seconds = 0, 0.0
    if checkpoint.exists():
        saved = torch.load(checkpoint, map_location=DEVICE)
        step, seconds = saved["step"], saved["seconds"]
        for name, part in parts.items():
            part.load_state_dict(saved[name])
    if mean_over_all([step]) != [step]:
        raise DataError(f"The processes found different checkpoints; {schedule.run} must be a folder that all share")
    if IS_LEADER and step < schedule.steps:
        print(
            f"Training from step {step:,} to {schedule.steps:,}; the log and previews go to {schedule.run}", flush=True
        )

    interrupts: list[int] = []
    handlers = {
        number: signal.signal(number, lambda received, _: interrupts.append(received))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    history: dict[str, list[float]] = defaultdict(list)
    last_saved = time.monotonic()
    while step < schedule.steps:
        schedule.seed_step(step, RANK)
        terms = losses(step)
        model.zero_grad()
        total = torch.stack(list(terms.values())).sum()
        if total.requires_grad:  # Codebooks that follow a moving average have no gradient.
            torch.autograd.backward(total)
        average_gradients(model)
        nn.utils.clip_grad_norm_(model.parameters(), 1.0, error_if_nonfinite=True)
        before = {parameter: parameter.detach().clone() for parameter in slowed}
        for optimizer in optimizers:
            optimizer.param_groups[0]["lr"] = schedule.rate_at(step)
            optimizer.step()
        for parameter, share in slowed.items():
            parameter.data.lerp_(before[parameter], 1 - share)
        follow_leader(model)
        _update_average(average, model, step)
        for name, term in terms.items():
            history[name].append(term.item())
        step += 1

        elapsed = time.monotonic() - last_saved
        # A signal may reach one process a step before another, and all must stop together.
        (stopping,) = mean_over_all([bool(interrupts)])
        if IS_LEADER and (stopping or step == schedule.steps or elapsed > CHECKPOINT_SECONDS):
            seconds += elapsed
            state = {name: part.state_dict() for name, part in parts.items()}
            _save({**state, "step": step, "seconds": seconds}, checkpoint)
            figures = {name: sum(values) / len(values) for name, values in history.items()}
            with torch.no_grad():
                figures |= validate(average)
            _log(schedule.run, {"step": step, "minutes": seconds / 60, **figures})
            history.clear()
            last_saved = time.monotonic()
        if stopping:
            wait_for_all()  # torchrun kills the rest once one has left.
            raise SystemExit(f"Stopped at step {step}; run the same command to resume.")
    for number, handler in handlers.items():
        signal.signal(number, handler)
    return average


def _log(run: Path, figures: dict[str, float]) -> None:
    line = json.dumps({name: round(value, 4) for name, value in figures.items()})
    print(line, flush=True)
    with (run / "log.jsonl").open("a") as log:
        log.write(line + "\n")
