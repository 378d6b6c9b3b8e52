"""The sketcher as it ships. Its two large matrices stay 8-bit in memory, and are widened for one patch at a time."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..export.graph import Graph, to_int8
from ..generators.transformer import normalise
from .sketcher import BLOCKS, PATCHES, SKETCH, Sketcher, condition_of


class StoredRows(nn.Module):
    """Its buffers have the names that `graph_weights` reads."""

    stored: Tensor
    scale: Tensor

    def __init__(self, weight: Tensor) -> None:
        super().__init__()
        for name, values in zip(("stored", "scale"), to_int8(weight.detach().numpy(), 0), strict=True):
            self.register_buffer(name, torch.from_numpy(values))

    def forward(self, rows: Tensor) -> tuple[Tensor, Tensor]:
        """The rows' whole numbers, and their scales as one row."""
        return self.stored.index_select(0, rows).float(), self.scale.index_select(0, rows).T


class StoredSketcher(nn.Module):
    def __init__(self, trained: Sketcher) -> None:
        super().__init__()
        self.drawings, self.hidden = trained.drawings, len(trained.waves) // PATCHES
        self.waves, self.output = StoredRows(trained.waves), StoredRows(trained.output)

    def forward(self, drawings: Tensor) -> Tensor:
        vectors = 2 * normalise(self.drawings(drawings))
        # Always zero, which the runtime cannot know: it would otherwise widen everything as it loads.
        first_rows = torch.arange(self.hidden, dtype=torch.int32) + drawings[:1].clamp(max=0)
        patches = []
        for patch in range(PATCHES):
            rows = first_rows + patch * self.hidden
            (waves, wave_scales), (output, output_scales) = self.waves(rows), self.output(rows)
            patches.append(((F.linear(vectors, waves) * wave_scales).sin() * output_scales) @ output)
        return torch.cat(patches, dim=1).view(-1, PATCHES, BLOCKS, SKETCH) * (drawings > 0).view(-1, 1, 1, 1)

    def graph(self) -> Graph:
        """Each row of `ids` is a drawing, a colour, a badge and a hat."""
        ids = torch.tensor([[1, 2, 3, 1], [0, 1, 0, 0], [1, 0, 0, 2]], dtype=torch.int32), {0: "batch"}
        return Graph(lambda net, ids: [condition_of(net(ids[:, 0]), ids[:, 1:])], {"ids": ids}, ["condition"])
