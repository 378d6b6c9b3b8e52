"""Exports a run of `train_judge` as a zoo folder, with the prompts and the pictures' features that evaluation uses."""

import argparse
import base64
from collections.abc import Sequence
from pathlib import Path

import torch
from torch import Tensor

from ..command import run
from ..data import DataError, Picture, Split, load_squares, read_folder, to_signed
from ..examples import SIDE, pad_prompts
from ..judge import FEATURES, FittedJudge, Judge
from ..quantizers.quantizer import to_numbers
from ..training import load_average, read_description
from ..vocabulary import Vocabulary
from .convs import use_plain_convs
from .graph import Graph, batched, export_graphs, round_weights
from .manifest import add_export_arguments, write_json, write_manifest

SUITES: dict[str, Split] = {"test": "test", "tuning": "validation"}
PROMPTS = 128


def _images(pictures: Sequence[Picture]) -> Tensor:
    return to_signed(load_squares(pictures, SIDE) / 255)


def _features(model: FittedJudge, pictures: Sequence[Picture]) -> dict[str, str]:
    subjects, looks = zip(*map(model, _images(pictures).split(256)), strict=True)
    return {"subject": packed(torch.cat(subjects)), "look": packed(torch.cat(looks))}


def packed(features: Tensor) -> str:
    """Rows of signed bytes. Their length is 1, so their scale need not be kept."""
    steps = (features / features.abs().amax(1, keepdim=True) * 127).round().to(torch.int8)
    return base64.b64encode(steps.numpy().tobytes()).decode()


def _by_weight(pictures: Sequence[Picture]) -> list[Picture]:
    """Shuffled, with what generators see most often tending to come first."""
    order = torch.multinomial(torch.tensor([picture.weight for picture in pictures]), len(pictures))
    return [pictures[index] for index in order]


def _references(
    model: FittedJudge, folder: Path, training: Sequence[Picture], vocabulary: Vocabulary
) -> dict[str, object]:
    firsts: dict[str, Picture] = {}
    for picture in _by_weight([picture for picture in training if vocabulary.known_words(picture.text)]):
        firsts.setdefault(picture.group, picture)
    prompted = list({picture.text: picture for picture in firsts.values()}.values())[: len(SUITES) * PROMPTS]
    suites = {}
    for turn, (name, split) in enumerate(SUITES.items()):
        own, held_out = prompted[turn :: len(SUITES)], read_folder(folder, split)
        if min(len(own), len(held_out)) < 2:
            raise DataError(f"{folder} holds too few captioned pictures to measure with")
        suites[name] = {
            "prompts": [picture.text for picture in own],
            "drawn": _features(model, own),
            "heldOut": _features(model, held_out),
            "weights": [round(picture.weight, 4) for picture in held_out],
        }
    captions = [picture.text for picture in training]
    return {"suites": suites, "training": {"subject": _features(model, training)["subject"], "captions": captions}}


@torch.no_grad()
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_export_arguments(parser)
    parser.add_argument("--pictures", type=Path, required=True, help="the folder that the run was given")
    arguments = parser.parse_args()
    out: Path = arguments.out
    training = read_folder(arguments.pictures, "train")
    learnt = read_description(arguments.run)["vocabulary"]
    vocabulary = Vocabulary(training, recolours=bool(learnt["colours"]))
    if learnt != vocabulary.to_json():
        raise DataError(f"{arguments.run} was not trained on the pictures in {arguments.pictures}")
    torch.manual_seed(0)
    trained = load_average(Judge(len(vocabulary)), arguments.run)
    use_plain_convs(trained)
    round_weights(trained)
    model = FittedJudge(trained, _images(training))
    words = batched(2, below=len(vocabulary), axes={1: "length"})
    graphs = {
        "pictures": Graph(FittedJudge.forward, {"image": batched(4, SIDE, SIDE)}, ["subject", "look"]),
        "prompt": Graph(lambda fitted, ids: [fitted.judge.read(ids)], {"words": words}, ["condition"]),
    }
    files = export_graphs(out, model, graphs)
    write_json(out / "vocabulary.json", vocabulary.to_json())
    write_json(out / "references.json", _references(model, arguments.pictures, training, vocabulary))
    write_manifest(
        arguments,
        {**files, "vocabulary": "vocabulary.json", "references": "references.json"},
        {
            "kind": "judge",
            "description": "Features of icons and prompts, for measuring generators",
            "shapes": {"size": SIDE, "features": FEATURES},
        },
    )
    if arguments.reference:
        prompt = training[0].text
        rgba = torch.arange(SIDE**2 * 4).view(SIDE, SIDE, 4) * 7 % 256 | torch.tensor([0, 0, 0, 255])
        subject, look = model(to_signed(rgba.permute(2, 0, 1)[None] / 255))
        text = trained.read(pad_prompts([vocabulary.ids(vocabulary.known_words(prompt))]))
        features = {"subject": subject, "look": look, "text": text}
        write_json(
            arguments.reference, {"prompt": prompt, **{name: to_numbers(each[0], 6) for name, each in features.items()}}
        )


if __name__ == "__main__":
    run(main)
