"""Makes a zoo folder from a folder of pictures, by teaching them to the starter generator."""

import argparse
from pathlib import Path

from . import train_generator
from .command import run
from .examples import SIDE
from .export import generator as export_generator
from .export.manifest import add_manifest_arguments
from .icons.autoencoder import SIDE as ICON_SIDE
from .icons.own_model import make_icon_model
from .processes import IS_LEADER
from .training import positive

STARTERS = Path(__file__).parents[1] / "models"
TOKENIZER, GENERATOR = STARTERS / "conv-group-vq-1", STARTERS / "bitdance-group-vq-1"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", type=Path, help="captioned by metadata.jsonl, .txt files or subfolders, or not")
    add_manifest_arguments(parser)
    parser.add_argument("--size", type=int, default=SIDE, help="in pixels; 128 adds your icons to the icon model")
    parser.add_argument("--steps", type=positive, help="defaults to 1000, or with --size 128 to 300")
    parser.add_argument("--batch", type=positive, help="pictures for each step and process")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--run", type=Path, help="folder for checkpoints and previews; defaults to OUT.run")
    arguments = parser.parse_args()
    out: Path = arguments.out
    folder = arguments.run or out.with_name(f"{out.name}.run")
    shared = [f"--run={folder}", f"--tokenizer={TOKENIZER}"]

    def passed(*names: str) -> list[str]:
        return [f"--{name}={getattr(arguments, name)}" for name in names]

    for path in arguments.credits:
        path.stat()  # A missing file should not come to light after the training.
    if arguments.size == ICON_SIDE:
        make_icon_model(arguments, folder, STARTERS)
        return
    arguments.steps, arguments.batch = arguments.steps or 1000, arguments.batch or 128
    starting = [f"--start-from={GENERATOR}", f"--cache={folder}"]
    train_generator.main([*shared, *starting, *passed("pictures", "size", "steps", "batch", "seed")])
    if IS_LEADER:
        export_generator.main([*shared, *passed("out", "licence"), "--credits", *map(str, arguments.credits)])


if __name__ == "__main__":
    run(main)
