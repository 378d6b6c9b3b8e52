import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import torch
import torch.nn.functional as F
from PIL import Image

from zoo.recipes import train_generator
from zoo.recipes.avatars import export_tokenizer, train_tokenizer
from zoo.recipes.avatars.autoencoder import AvatarAutoencoder, palette_of, with_palette
from zoo.recipes.avatars.regions import LEVEL, painted, region_colours, region_loss, region_shares
from zoo.recipes.data import DataError, read_folder
from zoo.recipes.examples import Examples
from zoo.recipes.export import generator as export_generator
from zoo.recipes.export.manifest import read_manifest
from zoo.recipes.tokenizers.exported import open_tokenizer
from zoo.recipes.training import Schedule, train
from zoo.recipes.vocabulary import vocabulary_of

TOKENIZER = Path("zoo/models/conv-group-vq-avatars-1")
PALETTE = [[200, 150, 100], [90, 40, 10], [0, 0, 250], [10, 200, 10]]


@pytest.fixture(autouse=True)
def seeded():
    torch.manual_seed(0)


@pytest.fixture(scope="module")
def shipped():
    model = AvatarAutoencoder().eval().requires_grad_(False)
    export_tokenizer.load_exported(model, TOKENIZER)
    return model


def own_folder(folder, **columns):
    folder.mkdir()
    rows = []
    for index in range(12):
        Image.new("RGBA", (40, 30), (20 * index, 80, 200, 255)).save(folder / f"{index}.png")
        rows.append(json.dumps({"file_name": f"{index}.png", "text": "blue tile", **columns}))
    (folder / "metadata.jsonl").write_text("\n".join(rows))
    return folder


def test_a_painted_map_is_the_mean_of_its_points_colours(tmp_path):
    regions = np.random.RandomState(0).randint(12, size=(256, 256))
    Image.fromarray((regions * LEVEL).astype(np.uint8)).save(tmp_path / "map.png")
    colours = region_colours(torch.tensor([PALETTE]).float())
    expected = F.avg_pool2d(colours[0][regions].permute(2, 0, 1), 2) * 2 - 1
    torch.testing.assert_close(painted(region_shares([tmp_path / "map.png"]), colours)[0], expected)


@pytest.mark.parametrize(("size", "level"), [((100, 100), 0), ((128, 256), 0), ((128, 128), 255)])
def test_a_map_of_the_wrong_size_or_with_an_unknown_region_is_refused(tmp_path, size, level):
    Image.new("L", size, level).save(tmp_path / "map.png")
    with pytest.raises(DataError, match=r"map\.png must be a square map"):
        region_shares([tmp_path / "map.png"])


def test_the_region_loss_is_pytorchs_cross_entropy_with_its_gradient():
    logits = (30 * torch.randn(2, 3, 3, 12, 4)).requires_grad_()
    shares, weights = torch.randn(logits.shape).softmax(3), torch.rand(3, 3, 1, 1)
    each = F.cross_entropy(logits.movedim(3, 1), shares.movedim(3, 1), reduction="none")
    losses = region_loss(logits, shares, weights), (each * weights[..., 0]).sum()
    torch.testing.assert_close(*losses, rtol=1e-4, atol=0)
    torch.testing.assert_close(*(torch.autograd.grad(loss, logits)[0] for loss in losses))


def test_the_palette_decides_the_colours_alone_and_the_other_tokens_the_shapes_alone(shipped):
    one, other = torch.randn(2, 3, 8, 8, 6)
    mixed, decoder = with_palette(one, palette_of(other)), shipped.decoder
    assert torch.equal(decoder.logits(mixed), decoder.logits(one))
    (ours, coverage), (theirs, _) = decoder.paint(mixed), decoder.paint(one)
    torch.testing.assert_close(ours[:, 3], theirs[:, 3])
    assert not torch.equal(ours, theirs)
    assert (coverage.sum(1) <= F.avg_pool2d(ours[:, 3] + 1, 4) / 2 + 1e-5).all()


def test_the_shipped_tokenizer_reads_back_into_pytorch(shipped):
    exported, latents = open_tokenizer(TOKENIZER), torch.randn(2, 8, 8, 6)
    pictures = exported.paint(latents)
    torch.testing.assert_close(shipped.decoder(latents), pictures, atol=2e-3, rtol=0)
    torch.testing.assert_close(shipped.encoder(pictures), exported.latents(pictures), atol=2e-3, rtol=0)
    torch.testing.assert_close(shipped.quantizer.codebook(), exported.alphabet.codebook)


def test_any_share_of_the_traits_is_named_and_the_stated_ones_always(tmp_path):
    traits = ["beard:none", "glasses:none", "headwear:hijab", "skin:dark"]
    pictures = read_folder(own_folder(tmp_path / "own", traits=traits, stated=["headwear:hijab"]))
    words = Examples(pictures, vocabulary_of(pictures, recolours=False), None).draw(2000)[1]
    assert (words == 3).any(1).all()
    counts = Counter((words > 0).sum(1).tolist())
    assert sorted(counts) == [1, 2, 3, 4] and min(counts.values()) > 350


def test_a_slowed_parameter_moves_by_its_share(tmp_path):
    model = torch.nn.ParameterList([torch.zeros(1), torch.zeros(1)])
    model.hidden = torch.nn.Linear(32, 32)
    schedule = Schedule(tmp_path, steps=3, rate=0.1)
    train(model, schedule, lambda _: {"loss": (model[0] + model[1]).sum()}, lambda _: {}, {model[1]: 0.1})
    torch.testing.assert_close(model[1], 0.1 * model[0])
    assert model[0] < 0


def test_the_recipes_take_a_folder_of_plain_pictures_and_captions(tmp_path):
    data = ["--pictures", str(own_folder(tmp_path / "own")), "--steps", "2", "--batch", "2"]
    tokenizer, runs = tmp_path / "mine", [["--run", str(tmp_path / name)] for name in "ab"]
    train_tokenizer.main([*data, *runs[0], "--start-from", str(TOKENIZER)])
    export_tokenizer.main([*runs[0], "--out", str(tokenizer)])
    assert read_manifest(tmp_path / "mine-binary")["fits"]["id"] == "mine"
    # Only the decoder learnt, so the tokens are those of the shipped tokenizer.
    assert open_tokenizer(tokenizer).coding == open_tokenizer(TOKENIZER).coding
    assert (tokenizer / "decoder.onnx").read_bytes() != (TOKENIZER / "decoder.onnx").read_bytes()

    train_generator.main([*data, *runs[1], "--tokenizer", str(TOKENIZER), "--method", "flow", "--width", "64"])
    export_generator.main([*runs[1], "--tokenizer", str(tokenizer), "--out", str(tmp_path / "flow")])
    manifest = read_manifest(tmp_path / "flow")
    assert (manifest["shapes"]["size"], manifest["fits"]["id"], manifest["examples"]) == (128, "mine", ["blue tile"])
    assert not {"quantizer", "promptEncoder"} & set(manifest)
