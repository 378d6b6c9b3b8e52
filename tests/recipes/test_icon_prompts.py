"""The recipe of the icon models' prompt encoder, with a made-up lesson in place of the teacher's."""

import random

import onnx
import pytest
import torch
from torch.nn.functional import normalize

from zoo.recipes.data import DataError
from zoo.recipes.icons.prompts.captions import read_excluded, read_things
from zoo.recipes.icons.prompts.encoder import WIDTH, Encoder, StoredEncoder
from zoo.recipes.icons.prompts.examples import Examples
from zoo.recipes.icons.prompts.export import export_encoder
from zoo.recipes.icons.prompts.lesson import Lesson, words_of
from zoo.recipes.icons.prompts.train import cross_entropy
from zoo.recipes.icons.prompts.vocabulary import add_things, emoji_labels, thing_index, to_json


@pytest.fixture(scope="module")
def things():
    return read_things()


@pytest.fixture(scope="module")
def lesson(things):
    words = sorted(words_of(things))
    return Lesson(
        words=words,
        kinds=[("object", "adj", "noun")[index % 3] for index in range(len(words))],
        meanings=normalize(torch.randn(len(words), 96)),
        centres=normalize(torch.randn(len(things), 96)),
        nearest=torch.full((len(words), 1), len(things)),
        shares=torch.ones(len(words), 1),
    )


def test_a_caption_belongs_to_one_thing(tmp_path):
    (tmp_path / "own.tsv").write_text("thing\tnames\tuses\ncat\tpet\ndog\t\tpet\n")
    with pytest.raises(DataError, match="both 'cat' and 'dog'"):
        read_things(folder=tmp_path)


def test_excluded_prompts_are_neither_captions_nor_examples(tmp_path, things, lesson):
    (tmp_path / "test.tsv").write_text("A Kitten!\tcat\nthe fox\tfox\n")
    excluded = read_excluded([tmp_path / "test.tsv"])
    assert not any("kitten" in thing.names for thing in read_things(excluded=excluded))
    random.seed(0)
    drawn = {example.text for example in Examples(things, lesson, ()).draw(2000)}
    random.seed(0)
    assert not Examples(things, lesson, drawn).draw(2000)


def test_every_example_can_be_learnt_from(things, lesson):
    examples = Examples(things, lesson, ()).draw(1000)
    assert all(sum(example.target.values()) == pytest.approx(1) for example in examples)
    ids = {word: index for index, word in enumerate(lesson["words"], start=1)}
    assert cross_entropy(Encoder(lesson["meanings"], lesson["centres"]), examples, ids).isfinite()


def test_neither_padding_nor_int8_changes_the_answer(lesson):
    encoder = Encoder(lesson["meanings"], lesson["centres"])
    shares, _ = StoredEncoder(encoder)(torch.tensor([[5, 9, 0, 0, 0]]))
    assert torch.allclose(shares, encoder(torch.tensor([[5, 9]])).softmax(1), atol=0.02)


def test_the_table_is_not_widened_as_it_loads(tmp_path, lesson):
    export_encoder(tmp_path / "text.onnx", Encoder(lesson["meanings"], lesson["centres"]))
    graph = onnx.load(tmp_path / "text.onnx").graph
    (table,) = (tensor for tensor in graph.initializer if tensor.dims == [len(lesson["words"]) + 1, WIDTH])
    assert table.data_type == onnx.TensorProto.INT8
    assert [node.op_type for node in graph.node if table.name in node.input] == ["Gather"]


def test_added_things_are_appended(things):
    vocabulary = to_json(things, ["cat"], emoji_labels([]))
    extended = add_things(vocabulary, ["Acme Logo", "a cat", "acme logo"])
    assert extended["things"] == [*vocabulary["things"], "Acme Logo"]
    assert extended["encodedThings"] == len(vocabulary["things"]) == thing_index(extended, "acme logo")
    assert extended["things"][thing_index(extended, "a cat")] == "cat"
    with pytest.raises(DataError, match="no word"):
        add_things(vocabulary, ["?"])
