"""The 128 px icon recipes, against closed forms and the shipped graphs."""

import math
from pathlib import Path

import onnxruntime
import pytest
import torch

from zoo.recipes.data import to_signed
from zoo.recipes.icons.autoencoder import COLOUR_SCALE, MIDDLE_GREY, block_colours, from_tokens, to_tokens
from zoo.recipes.icons.badges import BADGES, CENTRE, GAP, RADIUS, with_badge
from zoo.recipes.icons.bitdance import IconBitDance
from zoo.recipes.icons.maskgit import IconMaskGit
from zoo.recipes.icons.pixel_loss import sharpness
from zoo.recipes.icons.train_sketcher import open_sketcher
from zoo.recipes.muon import Muon, orthogonalised
from zoo.recipes.tokenizers.exported import run_graph
from zoo.recipes.warm_start import graph_weights, load_weights

MODELS = Path(__file__).parents[2] / "zoo/models"


@pytest.fixture(autouse=True)
def seeded():
    torch.manual_seed(0)


def opaque(grey):
    return to_signed(torch.stack([grey, grey, grey, torch.ones_like(grey)])[None])


def test_sharpness_is_the_share_of_contrast_in_large_steps():
    ramp = (torch.arange(128.0) / 255).expand(128, 128)
    assert sharpness(opaque(ramp)) == 0
    assert sharpness(opaque((ramp > 0.25).float())) == 1
    # One step of 101 levels among 126 of one level.
    assert sharpness(opaque(ramp + (ramp > 0.25) * 100 / 255)) == pytest.approx(101 / 227)


def test_a_blocks_first_token_is_its_colour():
    blocks = torch.randn(2, 12, 3, 5)
    tokens = to_tokens(blocks)
    assert torch.equal(from_tokens(tokens), blocks)
    assert torch.equal(tokens[:, ::2, ::2], blocks[:, :3].permute(0, 2, 3, 1))
    colours = block_colours(opaque(torch.full((16, 16), 0.85)))
    assert torch.allclose(colours, torch.tensor((0.85 - MIDDLE_GREY) * COLOUR_SCALE), atol=1e-5)


@pytest.mark.parametrize("badge", BADGES)
def test_a_badge_covers_its_disc_and_leaves_the_rest(badge):
    corner = CENTRE - RADIUS - GAP - 4
    icon = torch.rand(1, 4, 128, 128)
    assert torch.equal(with_badge(icon, badge)[..., :corner], icon[..., :corner])
    assert with_badge(0 * icon, badge)[0, 3].sum() == pytest.approx(math.pi * RADIUS**2, rel=0.02)


@pytest.mark.parametrize("shape", [(24, 64), (64, 24)])
def test_muon_steps_along_the_gradients_polar_factor(shape):
    gradient = torch.randn(shape)
    left, _, right = torch.linalg.svd(gradient, full_matrices=False)
    values = (left.T @ orthogonalised(gradient) @ right.T).diagonal()
    assert values.min() > 0.6 and values.max() < 1.25
    matrix = torch.nn.Parameter(torch.zeros(shape))
    optimiser = Muon([matrix], weight_decay=0)
    optimiser.param_groups[0]["lr"], matrix.grad = 0.01, gradient
    optimiser.step()
    assert torch.cosine_similarity(-matrix.flatten(), (left @ right).flatten(), dim=0) > 0.97


@torch.no_grad()
def test_the_shipped_graphs_load_back_into_pytorch_and_agree_with_it():
    prompt, painter = MODELS / "bitdance-group-vq-128-1/prompt.onnx", MODELS / "maskgit-group-vq-128-1/painter.onnx"
    sketcher, drawings = open_sketcher(prompt.parent)
    assert len({thing for thing, _, _ in drawings}) >= 1000
    ids = torch.tensor([[7, 2, 0, 0], [len(drawings), 0, 3, 1]], dtype=torch.int32)
    (condition,) = run_graph(onnxruntime.InferenceSession(prompt), ids=ids)
    sketches = sketcher(ids[:, 0]).flatten(1)
    assert torch.allclose(condition[:, : sketches.shape[1]], sketches, atol=1e-3)

    # It raises if a weight has lost its name, and `--start-from` would leave that one random.
    load_weights(IconBitDance(), graph_weights(prompt.with_name("backbone.onnx"), prompt.with_name("head.onnx")))
    model = IconMaskGit().eval()
    load_weights(model, graph_weights(painter))
    inputs = {"condition": condition, "vectors": torch.randn(2, 32, 32, 3), "hidden": torch.rand(2, 16, 16).round()}
    outputs = run_graph(onnxruntime.InferenceSession(painter), **inputs)
    for output, expected in zip(outputs, model.predict(*inputs.values()), strict=True):
        assert torch.allclose(output, expected, atol=1e-3)
