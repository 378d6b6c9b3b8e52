"""Exports a trained prompt encoder as `text.onnx` and `vocabulary.json`."""

import argparse
from pathlib import Path

import torch

from ... import command
from ...export.graph import export_graph, fixed, round_weights
from ...export.manifest import write_json
from ...training import load_average, read_description
from .captions import Thing
from .encoder import MAX_WORDS, Encoder, StoredEncoder
from .lesson import Lesson
from .vocabulary import to_json


def export_encoder(path: Path, encoder: Encoder) -> None:
    stored = StoredEncoder(encoder)
    round_weights(stored)
    example = torch.zeros(1, MAX_WORDS, dtype=torch.int32)
    example[0, :3] = torch.tensor([1, 2, len(stored.table) - 1])
    export_graph(path, stored, lambda network, ids: network(ids), {"words": fixed(example)}, ["things", "weights"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--run", type=Path, required=True, help="the training run's folder")
    parser.add_argument("--out", type=Path, required=True, help="folder to write")
    arguments = parser.parse_args()
    description = read_description(arguments.run)
    lesson: Lesson = torch.load(arguments.run / "lesson.pt")
    things = [Thing(**fields) for fields in description["captions"]]
    graph, vocabulary = arguments.out / "text.onnx", arguments.out / "vocabulary.json"
    arguments.out.mkdir(parents=True, exist_ok=True)
    export_encoder(graph, load_average(Encoder(lesson["meanings"], lesson["centres"]), arguments.run))
    write_json(vocabulary, to_json(things, lesson["words"], description["labels"]))
    print(f"Wrote {arguments.out}: {graph.stat().st_size + vocabulary.stat().st_size:,} bytes")


if __name__ == "__main__":
    command.run(main)
