"""Asks SigLIP whether each sticker of `tests/bench/stickers.ts` shows all its parts. It cannot see bad placing."""

import csv
import json
import random
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as F
from PIL import Image
from transformers import AutoModel

from tokenizers import Tokenizer

MODEL = "google/siglip-base-patch16-224"
RIVALS = 2
TEXT_LENGTH, END_OF_TEXT = 64, 1
PAGE = (225, 228, 232, 255)

torch.set_grad_enabled(False)
folder = Path(sys.argv[1])
with Path(__file__).with_name("test.tsv").open(encoding="utf-8") as file:
    rows = [(row["kind"], row["prompt"], row["parts"].split("|")) for row in csv.DictReader(file, delimiter="\t")]
model = AutoModel.from_pretrained(MODEL).eval()
tokenizer = Tokenizer.from_pretrained(MODEL)


def caption(parts):
    return "an emoji of " + " and ".join(parts)


def captions_of(index):
    """The true one first. Each other has one part swapped for another prompt's, of the same kind where they differ."""
    kind, _, parts = rows[index]
    chance = random.Random(index)
    found = [caption(parts)]
    for place in range(len(parts)):
        for kinds in ({kind}, {each for each, _, _ in rows}):
            others = {own[min(place, len(own) - 1)] for each, _, own in rows if each in kinds} - set(parts)
            if len(others) >= RIVALS:
                break
        found += [
            caption([*parts[:place], other, *parts[place + 1 :]]) for other in chance.sample(sorted(others), RIVALS)
        ]
    return found


def text_features(texts):
    ids = [tokenizer.encode(text).ids for text in texts]
    padded = torch.tensor([(each + [END_OF_TEXT] * TEXT_LENGTH)[:TEXT_LENGTH] for each in ids])
    return F.normalize(model.text_model(input_ids=padded).pooler_output)


def picture_features(paths):
    pictures = [Image.open(path).convert("RGBA").resize((224, 224), Image.Resampling.BICUBIC) for path in paths]
    pages = [Image.alpha_composite(Image.new("RGBA", each.size, PAGE), each).convert("RGB") for each in pictures]
    pixels = torch.from_numpy(np.stack(pages)).permute(0, 3, 1, 2) / 127.5 - 1
    return F.normalize(model.vision_model(pixel_values=pixels).pooler_output)


passed = {"sticker": Counter(), "control": Counter()}
missed = []
for index, (kind, prompt, _) in enumerate(rows):
    scores = picture_features([folder / f"{name}-{index}.png" for name in passed]) @ text_features(captions_of(index)).T
    for counts, best in zip(passed.values(), scores.argmax(1), strict=True):
        counts[kind] += int(best == 0)
    if scores[0].argmax() != 0:
        missed.append(prompt)
totals = {name: {"all": counts.total(), **counts} for name, counts in passed.items()}
print(json.dumps({"of": len(rows), **totals, "missed": missed}))
