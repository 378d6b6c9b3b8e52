"""Exports a run of `train_trait_judge` as a zoo folder, with its prompts and its own accuracy on held-out pictures."""

import argparse
import random
from collections.abc import Sequence
from pathlib import Path

import torch
from torch import Tensor

from ..command import run
from ..data import DataError, Picture, load_squares, read_folder, to_signed
from ..quantizers.quantizer import to_numbers
from ..training import load_average, read_description
from ..trait_judge import SIDE, Classes, FittedTraitJudge, TraitJudge, accuracy
from .convs import use_plain_convs
from .graph import Graph, batched, export_graphs, round_weights
from .judge import SUITES, packed
from .manifest import add_export_arguments, write_json, write_manifest

PROMPTS = 64
MOST_NAMED = 4
MOST_HELD_OUT = 500
SAMPLED = 500
"""So many training pictures stand for them all."""


def _images(pictures: Sequence[Picture]) -> Tensor:
    return to_signed(load_squares(pictures, SIDE) / 255)


def _seen(model: FittedTraitJudge, pictures: Sequence[Picture]) -> list[Tensor]:
    parts = [model(_images(pictures[start : start + 64])) for start in range(0, len(pictures), 64)]
    return [torch.cat(features) for features in zip(*parts, strict=True)]


def _prompt(picture: Picture) -> str:
    """Some of its traits. It always names those that are drawn only by name, or their share would be off."""
    named = {*random.sample(picture.traits, min(MOST_NAMED, len(picture.traits))), *picture.stated}
    return ", ".join(sorted(named))


def _references(model: FittedTraitJudge, classes: Classes, folder: Path, shuffled: Sequence[Picture]) -> object:
    prompted = list({_prompt(picture): picture for picture in shuffled[:SAMPLED]}.items())[: len(SUITES) * PROMPTS]
    suites = {}
    for turn, (name, split) in enumerate(SUITES.items()):
        own, held_out = dict(prompted[turn :: len(SUITES)]), read_folder(folder, split)
        if min(len(own), len(held_out)) < 2:
            raise DataError(f"{folder} holds too few pictures with traits to measure with")
        (subjects, looks), drawn = _seen(model, held_out), _seen(model, list(own.values()))
        suites[name] = {
            "prompts": list(own),
            "drawn": {"subject": packed(drawn[0]), "look": packed(drawn[1])},
            "heldOut": {"subject": packed(subjects[:MOST_HELD_OUT]), "look": packed(looks[:MOST_HELD_OUT])},
            "weights": [round(picture.weight, 4) for picture in held_out[:MOST_HELD_OUT]],
            "ceiling": accuracy(classes, (subjects[:, None] + classes.barriers).argmax(2), classes.of(held_out)),
        }
    sample = shuffled[:SAMPLED]
    training = {"subject": packed(_seen(model, sample)[0]), "captions": [picture.text for picture in sample]}
    return {"classes": classes.names, "suites": suites, "training": training}


@torch.no_grad()
def main(flags: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_export_arguments(parser)
    parser.add_argument("--pictures", type=Path, required=True, help="the folder that the run was given")
    arguments = parser.parse_args(flags)
    out: Path = arguments.out
    training = [picture for picture in read_folder(arguments.pictures, "train") if picture.traits]
    classes = Classes([word for picture in training for word in picture.traits])
    if read_description(arguments.run)["vocabulary"] != classes.words:
        raise DataError(f"{arguments.run} was not trained on the pictures in {arguments.pictures}")
    random.seed(0)
    torch.manual_seed(0)
    random.shuffle(training)
    trained = load_average(TraitJudge(classes), arguments.run)
    use_plain_convs(trained)
    round_weights(trained)
    model = FittedTraitJudge(trained, _images(training[: 2 * SAMPLED]))
    words = batched(2, below=1 + len(classes.words), axes={1: "length"})
    graphs = {
        "pictures": Graph(FittedTraitJudge.forward, {"image": batched(4, SIDE, SIDE)}, ["subject", "look"]),
        "prompt": Graph(FittedTraitJudge.read, {"words": words}, ["condition"]),
    }
    files = export_graphs(out, model, graphs)
    write_json(out / "vocabulary.json", {"words": classes.words})
    write_json(out / "references.json", _references(model, classes, arguments.pictures, training))
    write_manifest(
        arguments,
        {**files, "vocabulary": "vocabulary.json", "references": "references.json"},
        {
            "kind": "judge",
            "description": "Tells the traits of portraits, for measuring generators",
            "shapes": {"size": SIDE, "features": len(classes.names)},
        },
    )
    if arguments.reference:
        rgba = torch.arange(SIDE**2 * 4).view(SIDE, SIDE, 4) * 7 % 256 | torch.tensor([0, 0, 0, 255])
        subject, look = model(to_signed(rgba.permute(2, 0, 1)[None] / 255))
        write_json(arguments.reference, {"subject": to_numbers(subject[0], 6), "look": to_numbers(look[0], 6)})


if __name__ == "__main__":
    run(main)
