"""Next-token prediction, in the order of patches.

With patches of one token it is the papers' model: a causal transformer between two free tables. With patches of four,
which cost a quarter, the transformer reads the code vectors of finished patches. Two small layers then predict each
token from its output and from the tokens of the same patch before it. The graph hides this: it takes and predicts
single tokens, with a cache entry for each.
"""

from collections.abc import Iterator, Sequence

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from ..export.graph import Graph, Input, batched
from ..quantizers.alphabets import Table
from ..training import mixed_precision
from .backbone import Backbone, Trunk, shifted
from .code_logits import FREE_RANK, CodeLogits, FreeLogits, cross_entropy, draw, free_table
from .generator import Generator
from .patches import PATCH, TOKENS_PER_PATCH, from_patches, to_patches
from .transformer import WIDTH, FeedForward, normalise


def sequence_inputs(size: int, history: int, width: int = WIDTH, new: int = 2, past: int = 5) -> dict[str, Input]:
    """What every next-token graph takes besides its cache."""
    return {
        "condition": batched(width),
        "tokens": batched(new, history, below=size, axes={1: "new"}),
        "positions": (torch.arange(past, past + new, dtype=torch.int32), {0: "new"}),
        "visible": (torch.ones(new, past + new).tril(past), {0: "new", 1: "all"}),
    }


class TokenLayers(nn.Module):
    def __init__(self, patch_size: int, width: int, layers: int = 2) -> None:
        super().__init__()
        self.lift = nn.Linear(patch_size, width, bias=False)
        self.slots = nn.Embedding(TOKENS_PER_PATCH, width)
        self.slots.weight.data *= 0.3
        self.blocks = nn.ModuleList(FeedForward(width, width // 2) for _ in range(layers))

    def forward(self, context: Tensor, own_patch: Tensor, slots: Tensor) -> Tensor:
        """Each token's context [B, T, width] and patch [B, T, P, d], of which it sees the slots before its own."""
        earlier = (torch.arange(TOKENS_PER_PATCH, device=slots.device) < slots[:, None])[..., None]
        x = (context + self.slots(slots)).flatten(0, 1) + self.lift((own_patch * earlier).flatten(2).flatten(0, 1))
        for block in self.blocks:
            x = x + block(normalise(x))
        return normalise(x).view_as(context)


class NextToken(Generator):
    def __init__(self, words: int, alphabet: Table, side: int, width: int = WIDTH, patch: int = PATCH) -> None:
        super().__init__(words, width)
        self.alphabet, self.side, self.length = alphabet, side, side**2
        self.patch, self.per_patch = patch, patch**2
        self.history = 2 * self.per_patch - 1
        """How many tokens before its own a position may need: the last patch, and the start of its own."""
        patch_size = FREE_RANK if patch == 1 else self.per_patch * alphabet.dimensions
        self.backbone = Backbone(self.length // self.per_patch, patch_size, width)
        self.logits: CodeLogits | FreeLogits
        if patch == 1:
            self.embedding = free_table(alphabet.codebook, FREE_RANK)
            self.logits = FreeLogits(alphabet, width)
        else:
            self.head = Trunk(width)
            self.token_layers = TokenLayers(patch_size, width)
            self.logits = CodeLogits(alphabet, self.per_patch, width)

    def slots(self) -> Tensor:
        return torch.arange(self.length, device=self.alphabet.codebook.device) % self.per_patch

    def to_sequence(self, grid: Tensor) -> Tensor:
        return to_patches(grid, self.patch).flatten(1)

    def states(self, condition: Tensor, sequence: Tensor, extra: Tensor | float = 0) -> tuple[Tensor, list[Tensor]]:
        """The state [B, T, width] that predicts each of the ids [B, T], and the output of each transformer block.

        `extra` is added to each token's input of the first layers that see single tokens.
        """
        if self.patch == 1:
            x = self.backbone.embed(condition, shifted(self.embedding(sequence)))
            layers = self.backbone.transformer.layers(x + extra, causal=True)
            return normalise(layers[-1]), layers
        patches = self.alphabet.vectors(sequence).unflatten(1, (-1, TOKENS_PER_PATCH))
        layers = self.backbone.transformer.layers(self.backbone.embed(condition, shifted(patches)), causal=True)
        context, own = (
            part.repeat_interleave(TOKENS_PER_PATCH, 1) for part in (self.head(normalise(layers[-1])), patches)
        )
        return self.token_layers(context + extra, own, self.slots()), layers

    def next_token_loss(self, states: Tensor, sequence: Tensor) -> Tensor:
        return cross_entropy(self.logits.queries(states, self.slots()), self.logits.table(), sequence)

    def losses(self, coded: Tensor, words: Tensor, progress: float = 1.0) -> dict[str, Tensor]:
        sequence = self.to_sequence(coded)
        with mixed_precision():
            states, _ = self.states(self.prompt(words), sequence)
        return {"loss": self.next_token_loss(states.float(), sequence)}

    def extend(
        self,
        condition: Tensor,
        tokens: Tensor,
        positions: Tensor,
        visible: Tensor,
        cache: Sequence[Tensor],
        extra: Tensor | float = 0,
    ) -> tuple[Tensor, list[Tensor]]:
        """The states at `positions` [T], from the ids [B, T, history] before each. Before the start, any id will do."""
        if self.patch == 1:
            last = self.embedding(tokens[..., 0]) * (positions > 0)[:, None]
            x = self.backbone.embed(condition, last, self.backbone.positions(positions))
            return self.backbone.transformer.extend(x + extra, cache, visible)
        patch, slots = positions // TOKENS_PER_PATCH, positions % TOKENS_PER_PATCH
        # Lines the history up with the last patch and this one.
        wanted = torch.arange(2 * TOKENS_PER_PATCH, device=slots.device) + (TOKENS_PER_PATCH - 1 - slots[:, None])
        picks = (wanted[..., None] == torch.arange(self.history, device=slots.device)).float()
        previous, own = (picks @ self.alphabet.vectors(tokens)).chunk(2, dim=2)
        x = self.backbone.embed(condition, previous.flatten(2) * (patch > 0)[:, None], self.backbone.positions(patch))
        # The entries of one patch are equal, so only its first counts. What a position sees runs from 0 without a gap.
        firsts = visible * ((visible.cumsum(1).int() - 1) % TOKENS_PER_PATCH == 0)
        context, grown = self.backbone.transformer.extend(x, cache, firsts)
        return self.token_layers(self.head(context) + extra, own, slots), grown

    def step(
        self, condition: Tensor, tokens: Tensor, positions: Tensor, visible: Tensor, *cache: Tensor
    ) -> list[Tensor]:
        states, grown = self.extend(condition, tokens, positions, visible, cache)
        return [self.logits(states, positions % self.per_patch), states, *grown]

    def step_inputs(self, sequence: Tensor, position: int) -> tuple[Tensor, Tensor, Tensor]:
        """Tokens, positions and visibility for one step of both guidance branches."""
        history = F.pad(sequence, (self.history, 0))[:, None, position : position + self.history].repeat(2, 1, 1)
        return history, sequence.new_tensor([position]), torch.ones(1, position + 1, device=sequence.device)

    @torch.no_grad()
    def trace(self, words: Tensor, scale: float, temperature: float) -> Iterator[tuple[Tensor, Tensor, Tensor]]:
        """At each position: the ids so far [B, T], and the prompted and the null queries."""
        condition, table = self.prompt.with_null(words), self.logits.table()
        cache = self.backbone.transformer.empty_cache(len(condition))
        sequence = words.new_zeros(len(words), self.length)
        for position in range(self.length):
            history, positions, visible = self.step_inputs(sequence, position)
            states, cache = self.extend(condition, history, positions, visible, cache)
            prompted, null = self.logits.queries(states, positions % self.per_patch)[:, 0].chunk(2)
            sequence[:, position] = draw(torch.lerp(null, prompted, scale) @ table.T, temperature)
            yield sequence, prompted, null

    def to_grid(self, sequence: Tensor) -> Tensor:
        return from_patches(sequence.unflatten(1, (-1, self.per_patch)), self.side, self.patch)

    def sample(self, words: Tensor, scale: float = 1.5, temperature: float = 0.7) -> Tensor:
        *_, (sequence, _, _) = self.trace(words, scale, temperature)
        return self.to_grid(sequence)

    def graphs(self) -> dict[str, Graph]:
        past, present = self.backbone.transformer.cache_signature()
        inputs = sequence_inputs(self.alphabet.size, self.history, self.width) | past
        return {"step": Graph(NextToken.step, inputs, ["logits", "states", *present])}

    def shapes(self) -> dict[str, object]:
        return {"patch": self.patch, "history": self.history, **self.backbone.transformer.cache_shapes()}
