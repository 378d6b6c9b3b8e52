"""Trains BitDance on a folder of captioned pictures, over the tokens of a trained tokenizer."""

import argparse
import json
from pathlib import Path

import torch
from torch import Tensor

from .command import run
from .data import DataError, read_folder, save_sheet
from .examples import Examples, pad_prompts
from .export.manifest import fingerprint
from .generators.bitdance import BitDance
from .generators.bitdance_sampling import sample
from .tokenizers.conv import STRIDE
from .tokenizers.exported import ExportedTokenizer
from .training import DEVICE, Schedule, add_schedule_arguments, describe_run, train
from .vocabulary import Vocabulary
from .warm_start import add_start_argument, graph_weights, load_weights

SIDE = 32
PREVIEW_PROMPTS = 40
PREVIEW_SEEDS = 4


class BitDanceTask:
    def __init__(self, folder: Path, tokenizer: ExportedTokenizer, schedule: Schedule, batch: int) -> None:
        self.tokenizer, self.schedule, self.batch = tokenizer, schedule, batch
        pictures = read_folder(folder, "train")
        self.vocabulary = Vocabulary(pictures)
        self.examples = Examples(pictures, self.vocabulary, tokenizer, SIDE)
        held_out = read_folder(folder, "validation")
        self.validation = Examples(held_out, self.vocabulary, tokenizer, SIDE).draw(256) if held_out else None
        self.previews = torch.multinomial(self.examples.weights, min(PREVIEW_PROMPTS, len(pictures))).tolist()
        self.model = BitDance(len(self.vocabulary), tokenizer.codebook, SIDE // STRIDE)

    def describe_run(self) -> None:
        fixed = {
            "tokenizer": fingerprint(self.tokenizer.manifest),
            "size": SIDE,
            "vocabulary": self.vocabulary.to_json(),
        }
        examples = [" ".join(self.examples.names[index]) for index in self.previews[:8] if self.examples.names[index]]
        describe_run(self.schedule.run, fixed, examples=examples)

    def start_from(self, folder: Path) -> None:
        if json.loads((folder / "vocabulary.json").read_bytes()) != self.vocabulary.to_json():
            raise DataError(f"{folder} knows other words than these captions have; start from scratch")
        load_weights(self.model, graph_weights(*folder.glob("*.onnx")))

    def losses(self, step: int) -> dict[str, Tensor]:
        tokens, words = self.examples.draw(self.batch)
        return {"loss": self.model(tokens.to(DEVICE), words.to(DEVICE))}

    def validate(self, model: BitDance) -> dict[str, float]:
        torch.manual_seed(self.schedule.seed)
        prompts = [self.vocabulary.ids(self.examples.names[index]) for index in self.previews]
        words = pad_prompts(prompts).repeat_interleave(PREVIEW_SEEDS, 0)
        pictures = self.tokenizer.decode(sample(model, words.to(DEVICE)).cpu())
        save_sheet(pictures, 4 * PREVIEW_SEEDS, self.schedule.run / "samples.png")
        if self.validation is None:
            return {}
        return {"validation": float(model(*(part.to(DEVICE) for part in self.validation)))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, required=True, help="captioned pictures, learnt at 32 px")
    parser.add_argument("--tokenizer", type=Path, required=True, help="the exported tokenizer's folder")
    parser.add_argument("--batch", type=int, default=192)
    add_schedule_arguments(parser, steps=30_000, rate=3e-3)
    add_start_argument(parser)
    arguments = parser.parse_args()
    schedule = Schedule(arguments.run, arguments.steps, arguments.rate, arguments.seed)
    torch.manual_seed(schedule.seed)
    task = BitDanceTask(arguments.pictures, ExportedTokenizer(arguments.tokenizer), schedule, arguments.batch)
    task.describe_run()
    if arguments.start_from:
        task.start_from(arguments.start_from)
    train(task.model, schedule, task.losses, task.validate)


if __name__ == "__main__":
    run(main)
