"""What is written in both Python and TypeScript. `project/twins_test.ts` holds the other side to the same answers."""

import json
from pathlib import Path

import pytest
import torch

from zoo.recipes.data import to_signed
from zoo.recipes.examples import is_withheld
from zoo.recipes.icons.pixel_loss import sharpness
from zoo.recipes.icons.prompts.words import split_words

TWINS = json.loads((Path(__file__).parents[1] / "fixtures/twins.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("caption", "words"), TWINS["words"])
def test_a_caption_has_the_words_that_a_prompt_has(caption, words):
    assert split_words(caption) == words


@pytest.mark.parametrize(("colour", "thing", "expected"), TWINS["withheld"])
def test_training_withholds_the_colours_that_the_benchmark_does(colour, thing, expected):
    assert is_withheld(colour, thing) == expected


@pytest.mark.parametrize("case", TWINS["sharpness"])
def test_sharpness_is_the_share_that_the_benchmarks_measure(case):
    picture = to_signed(torch.tensor(case["rgba"]).permute(2, 0, 1)[None] / 255)
    assert sharpness(picture) == pytest.approx(case["all"] and case["steep"] / case["all"])
