"""Quantizers that look vectors up in tables: side by side (product), or one after another (residual)."""

import torch
from torch import Tensor, nn

from .codebook import Codebook, Learner
from .quantizer import Quantizer, to_numbers


class _Tables(Quantizer):
    def __init__(self, count: int, size: int, dimensions: int, learner: Learner) -> None:
        super().__init__()
        self.tables = [Codebook(size, dimensions, learner) for _ in range(count)]
        self.registered = nn.ModuleList(self.tables)

    def to_json(self) -> dict[str, object]:
        return {"tables": [to_numbers(table.codes) for table in self.tables]}


class ProductQuantizer(_Tables):
    """With one block, it is plain VQ."""

    def __init__(self, blocks: int, size: int, dimensions: int, learner: Learner) -> None:
        super().__init__(blocks, size, dimensions // blocks, learner)

    def forward(self, windows: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        blocks = windows.flatten(0, 2).chunk(len(self.tables), dim=1)
        codes, ids, losses = zip(
            *(table.fit(block) for table, block in zip(self.tables, blocks, strict=True)), strict=True
        )
        digits = torch.stack(ids, dim=1).view(len(windows), -1, len(ids))
        return torch.cat(codes, dim=1).view_as(windows), digits, torch.stack(losses).mean()


class ResidualQuantizer(_Tables):
    """Each table is fitted to what those before it left, so any first few work alone."""

    def forward(self, windows: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        left, ids, losses = windows.flatten(0, 2), [], []
        for table in self.tables:
            codes, chosen, loss = table.fit(left)
            left = left - codes.detach()
            ids.append(chosen)
            losses.append(loss)
        digits = torch.stack(ids, dim=1).view(len(windows), -1, 1)
        return windows - left.view_as(windows), digits, torch.stack(losses).sum()
