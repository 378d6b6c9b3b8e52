"""Small checkpoints of other projects' architectures, with weights that follow from their keys.

`fixtures/upstream/NAME.json` holds a state dict's keys and shapes. The files beside it are what that project's own
code gives with these weights.
"""

import json
import math
import re
import zlib
from pathlib import Path

import numpy as np
import torch

FOLDER = Path(__file__).parents[1] / "fixtures/upstream"
TABLES = re.compile(r"emb\w*(\.embedding_table)?\.weight$|pos_|query_token|ada_gss")


def weight(key, shape):
    values = torch.from_numpy(np.random.RandomState(zlib.crc32(key.encode())).standard_normal(shape)).float()
    if len(shape) == 1:
        return 0.1 * values + key.endswith("weight")
    is_table = TABLES.search(key) and not re.search(r"(word|cond)_embed", key)
    return values * (0.5 if is_table or "scale_mul" in key else math.prod(shape[1:]) ** -0.5)


def state_dict(name):
    recorded = json.loads((FOLDER / f"{name}.json").read_text())
    drawn = {key: weight(key, shape) for key, shape in recorded["shapes"].items()}
    return drawn | {key: torch.tensor(values) for key, values in recorded["values"].items()}
