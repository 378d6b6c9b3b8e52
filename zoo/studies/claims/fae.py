"""FAE's claim: on its latents, a generator needs fewer steps to draw what the tokenizer can decode."""

import torch

from ...recipes.tokenizers.exported import open_tokenizer
from ..drawing import PICTURES, Setting, draw
from ..fashion import Split, to_grey, to_signed_rgba
from ..findings import Figures, Side, Sides
from ..generators import LEARNING_CURVE, generator_folder
from ..measures import Estimate, Reference
from ..tokenizers import tokenizer_folder
from ..workbench import Workbench

OPTIONS = {"steps": 12, "shift": 0.5, "scale": 1}


def _decoded(bench: Workbench, name: str, split: Split) -> torch.Tensor:
    """ResNet-18's features of real pictures that have passed through the tokenizer."""
    tokenizer = open_tokenizer(tokenizer_folder(bench, name))
    parts = to_signed_rgba(bench.data.reference(split).grey[: bench.count(PICTURES)]).split(100)
    return bench.features(torch.cat([to_grey(tokenizer.decode(tokenizer.encode(part))) for part in parts]), "resnet")


def fae(bench: Workbench) -> Sides:
    def side(name: str) -> Side:
        models = {steps: generator_folder(bench, f"flow-{name}-{steps}") for steps in LEARNING_CURVE}

        def figures(split: Split) -> Figures:
            reference, real = Reference(_decoded(bench, name, split)), bench.reference(split, "resnet")
            samples = {
                steps: bench.features(draw(bench, Setting(model, "multistep", options=OPTIONS), split).grey, "resnet")
                for steps, model in models.items()
            }
            curve = {f"decodedDistance after {steps}": reference.distance(each) for steps, each in samples.items()}
            return {
                "decodedDistance": Estimate.average([*curve.values()]),
                **curve,
                **{f"resnetDistance after {steps}": real.distance(each) for steps, each in samples.items()},
            }

        return Side(figures, OPTIONS)

    return {name: side(name) for name in ("fae", "bright")}
