"""A table of words under two small attention blocks, which weighs the words and scores every thing."""

import torch
from torch import Tensor, nn
from torch.nn.functional import layer_norm, normalize, pad

WIDTH = 80
HEADS = 4
BLOCKS = 2
MAX_WORDS = 16
REACH = 4
"""Words further apart than this look equally far."""
HIDDEN = -1e4


class Block(nn.Module):
    distances: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.attention_norm = nn.LayerNorm(WIDTH)
        self.queries_keys_values = nn.Linear(WIDTH, 3 * WIDTH)
        self.mix = nn.Linear(WIDTH, WIDTH)
        self.feed = nn.Sequential(
            nn.LayerNorm(WIDTH), nn.Linear(WIDTH, 2 * WIDTH), nn.ReLU(), nn.Linear(2 * WIDTH, WIDTH)
        )
        # The heads begin by looking at the word before, the word after, all before and all after.
        offsets = torch.arange(-REACH, REACH + 1)
        self.order = nn.Parameter(3.0 * torch.stack([offsets == -1, offsets == 1, offsets < 0, offsets > 0]))
        places = torch.arange(MAX_WORDS)
        self.register_buffer("distances", (places - places[:, None]).clamp(-REACH, REACH) + REACH, persistent=False)

    def forward(self, states: Tensor, padding: Tensor) -> Tensor:
        length = states.shape[1]
        parts = self.queries_keys_values(self.attention_norm(states)).unflatten(2, (3 * HEADS, -1)).transpose(1, 2)
        queries, keys, values = parts.split(HEADS, 1)
        order = self.order[:, self.distances[:length, :length]]
        scores = queries @ keys.mT * (WIDTH // HEADS) ** -0.5 + order + padding[:, None, None]
        states = states + self.mix((scores.softmax(3) @ values).transpose(1, 2).flatten(2))
        result: Tensor = states + self.feed(states)
        return result


class Reader(nn.Module):
    """All but the table of words."""

    def __init__(self, things: int) -> None:
        super().__init__()
        self.blocks = nn.ModuleList(Block() for _ in range(BLOCKS))
        self.norm = nn.LayerNorm(WIDTH)
        self.importance = nn.Linear(WIDTH, 1)
        self.things = nn.Embedding(things + 1, WIDTH)
        """The last stands for nothing."""

    def forward(self, vectors: Tensor, ids: Tensor) -> tuple[Tensor, Tensor]:
        """Logits [batch, things + 1], and each word's share in them [batch, words]."""
        padding = (1 - ids.float().clamp(max=1)) * HIDDEN
        states = layer_norm(vectors, (WIDTH,))
        for block in self.blocks:
            states = block(states, padding)
        states = self.norm(states)
        weights = (self.importance(states)[..., 0] + padding).softmax(1)
        return (weights[..., None] * states).sum(1) @ self.things.weight.T, weights


class Encoder(nn.Module):
    """As it trains, a word is a projection of the teacher's vector, which words share, plus a correction of its own."""

    meanings: Tensor

    def __init__(self, meanings: Tensor, centres: Tensor) -> None:
        super().__init__()
        mean = meanings.float().mean(0)
        self.register_buffer("meanings", pad(normalize(meanings.float() - mean), (0, 0, 1, 0)), persistent=False)
        self.projection = nn.Linear(meanings.shape[1], WIDTH, bias=False)
        self.corrections = nn.Embedding(len(meanings) + 1, WIDTH)
        self.reader = Reader(len(centres))
        centred = normalize(centres - mean)
        axes = torch.linalg.eigh(centred.T @ centred).eigenvectors[:, -WIDTH:]
        with torch.no_grad():
            self.projection.weight.copy_(axes.T)
            self.corrections.weight.zero_()
            self.reader.things.weight.copy_(pad(normalize(centred @ axes), (0, 0, 0, 1)) * 1.5)

    def vectors(self, ids: Tensor) -> Tensor:
        vectors: Tensor = self.projection(self.meanings[ids]) * 8 + self.corrections(ids)
        return vectors

    def forward(self, ids: Tensor) -> Tensor:
        logits: Tensor = self.reader(self.vectors(ids), ids)[0]
        return logits


class StoredEncoder(nn.Module):
    """The table stays int8, and only the rows of a prompt are widened. Being normalised, they need no scale."""

    table: Tensor

    def __init__(self, encoder: Encoder) -> None:
        super().__init__()
        vectors = encoder.vectors(torch.arange(len(encoder.meanings))).detach()
        largest = vectors.abs().amax(1, keepdim=True).clamp(min=1e-6)
        self.register_buffer("table", (vectors / largest * 127).round().to(torch.int8))
        self.reader = encoder.reader

    def forward(self, ids: Tensor) -> tuple[Tensor, Tensor]:
        logits, weights = self.reader(nn.functional.embedding(ids, self.table).float(), ids)
        return logits.softmax(1), weights
