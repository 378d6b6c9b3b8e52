"""Writes Fashion-MNIST's training pictures (Zalando Research, MIT licence) as one subfolder for each class."""

import argparse
import gzip
from pathlib import Path

import numpy as np
from PIL import Image

CLASSES = ("t-shirt", "trouser", "pullover", "dress", "coat", "sandal", "shirt", "sneaker", "bag", "ankle boot")
SIDE = 28


def read_idx(path: Path, header_bytes: int) -> np.ndarray:
    return np.frombuffer(gzip.decompress(path.read_bytes()), np.uint8, offset=header_bytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="folder to write")
    parser.add_argument("--source", type=Path, default=Path("/usr/share/datasets/fashion-mnist"))
    arguments = parser.parse_args()
    if not (arguments.source / "train-images-idx3-ubyte.gz").exists():
        parser.error(f"{arguments.source} holds no Fashion-MNIST; install Debian's dataset-fashion-mnist")
    pictures = read_idx(arguments.source / "train-images-idx3-ubyte.gz", 16).reshape(-1, SIDE, SIDE)
    labels = read_idx(arguments.source / "train-labels-idx1-ubyte.gz", 8)
    for name in CLASSES:
        (arguments.out / name).mkdir(parents=True, exist_ok=True)
    for index, (picture, label) in enumerate(zip(pictures, labels, strict=True)):
        Image.fromarray(picture).save(arguments.out / CLASSES[label] / f"{index:05}.png")


if __name__ == "__main__":
    main()
