"""Lets the processes that `torchrun` starts train one model. For a process on its own, all of this does nothing."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

import torch
import torch.distributed as dist
from torch import Tensor, nn

RANK = int(os.environ.get("RANK", 0))
COUNT = int(os.environ.get("WORLD_SIZE", 1))
IS_LEADER = RANK == 0
"""The leader alone writes checkpoints, logs and previews."""
DEVICE = torch.device(f"cuda:{os.environ.get('LOCAL_RANK', 0)}" if torch.cuda.is_available() else "cpu")
PATIENCE = timedelta(hours=12)
"""The others wait while the leader codes all the pictures."""


@contextmanager
def joined() -> Iterator[None]:
    if COUNT == 1:
        yield
        return
    if DEVICE.type == "cuda":
        torch.cuda.set_device(DEVICE)
    dist.init_process_group(timeout=PATIENCE)
    try:
        yield
    finally:
        dist.destroy_process_group()


def wait_for_all() -> None:
    if COUNT > 1:
        dist.barrier()


@contextmanager
def leader_first() -> Iterator[None]:
    """For work that makes a file unless it is there already."""
    if not IS_LEADER:
        wait_for_all()
    yield
    if IS_LEADER:
        wait_for_all()


def mean_over_all(values: Sequence[float]) -> list[float]:
    if COUNT == 1:
        return list(values)
    total = torch.tensor(values, dtype=torch.float32, device=DEVICE)
    dist.all_reduce(total)
    return (total / COUNT).tolist()


def _flat(tensors: Sequence[Tensor]) -> Tensor:
    return torch.cat([tensor.flatten().float() for tensor in tensors])


def _spread(flat: Tensor, tensors: Sequence[Tensor]) -> None:
    for tensor, part in zip(tensors, flat.split([tensor.numel() for tensor in tensors]), strict=True):
        tensor.copy_(part.view(tensor.shape))


@torch.no_grad()
def average_gradients(model: nn.Module) -> None:
    """A parameter that no process used keeps no gradient, so the optimizer leaves it alone."""
    if COUNT == 1:
        return
    parameters = list(model.parameters())
    gradients = []
    for parameter, used in zip(parameters, mean_over_all([each.grad is not None for each in parameters]), strict=True):
        if used:
            parameter.grad = torch.zeros_like(parameter) if parameter.grad is None else parameter.grad
            gradients.append(parameter.grad)
    if gradients:
        total = _flat(gradients)
        dist.all_reduce(total)
        _spread(total / COUNT, gradients)


@torch.no_grad()
def follow_leader(model: nn.Module) -> None:
    """Codebooks and running statistics also move without a gradient, each process's in its own way."""
    if COUNT > 1:
        state = list(model.state_dict().values())
        flat = _flat(state)
        dist.broadcast(flat, 0)
        _spread(flat, state)
