import itertools
import math
from pathlib import Path

import onnxruntime
import pytest
import torch
import torch.nn.functional as F
from transformers import Dinov2Model

from zoo.recipes.data import DataError
from zoo.recipes.export.graph import run_graph
from zoo.recipes.export.tokenizer import _decode, _encode, _restore, prepare
from zoo.recipes.layers import run
from zoo.recipes.perceptual import imagenet_normalised
from zoo.recipes.tokenizers.autoencoder import Autoencoder
from zoo.recipes.tokenizers.backbone import DINOV2, Backbone
from zoo.recipes.tokenizers.fae import DIMENSIONS, FAE, FEATURES, AttentionLayer, FeatureDecoder, kl_divergence
from zoo.recipes.tokenizers.hash_tables import Level, level_scales, node_rows, node_weights
from zoo.recipes.tokenizers.methods import TOKENIZERS
from zoo.recipes.tokenizers.movq import ModulatedNorm
from zoo.recipes.tokenizers.whitening import Whitening
from zoo.recipes.warm_start import load_weights

DEFAULT = Path(__file__).parents[2] / "zoo/models/conv-group-vq-1"


def test_whitening_gives_unit_covariance():
    whitened = Whitening(3)(torch.randn(500, 3) @ torch.randn(3, 3) * 9 + 4)
    torch.testing.assert_close(whitened.T.cov(), torch.eye(3), atol=1e-3, rtol=0)


@torch.no_grad()
def test_a_wrapped_block_behaves_as_the_middle_of_a_large_pattern():
    encoder, block = Autoencoder().encoder, torch.randn(1, 4, 8, 8)
    torch.testing.assert_close(run(encoder, block, wraps=True), encoder(block.repeat(1, 1, 13, 13))[:, :, 12:14, 12:14])


@pytest.mark.parametrize("method", TOKENIZERS)
@torch.no_grad()
def test_the_shipped_form_of_a_tokenizer_computes_the_same(method):
    model, images = TOKENIZERS[method](), torch.rand(2, 4, 32, 64) * 2 - 1
    model.start_from(DEFAULT)
    model([images], 0)
    latents = _encode(model.eval().encoder, images)[0]
    if hasattr(model, "whitening"):
        model.whitening.mean += 0.3
        model.whitening.covariance[0] *= 2
        latents = model.whitening(latents)
    painted_from = _restore(model.features, latents)[0] if method == "fae" else latents
    decoded = _decode(model.decoder, painted_from)[0]
    prepare(model)
    for ours, expected in ((_encode(model.encoder, images), latents), (_decode(model.decoder, painted_from), decoded)):
        assert (ours[0] - expected).square().mean() < 0.01 * expected.var()


@torch.no_grad()
def test_a_run_starts_from_shipped_weights_exactly():
    model, images = Autoencoder(), torch.rand(1, 4, 16, 16)
    model.start_from(DEFAULT)
    (latents,) = run_graph(onnxruntime.InferenceSession(DEFAULT / "encoder.onnx"), image=images)
    (decoded,) = run_graph(onnxruntime.InferenceSession(DEFAULT / "decoder.onnx"), latents=latents)
    torch.testing.assert_close(_encode(model.encoder, images)[0], latents, atol=1e-4, rtol=0)
    torch.testing.assert_close(_decode(model.decoder, latents)[0], decoded, atol=1e-4, rtol=0)
    with pytest.raises(DataError, match="has no weight"):
        load_weights(torch.nn.Linear(2, 2), {})


@torch.no_grad()
def test_movq_modulation_starts_as_plain_normalisation_and_can_ignore_its_input():
    norm, features, latents = ModulatedNorm(8), torch.randn(1, 8, 3, 3), torch.randn(1, 16, 3, 3)
    plain = F.group_norm(features[0].flatten(1).T, 1).T.reshape(features.shape)
    torch.testing.assert_close(norm(features, latents), plain)
    norm.shift.weight.normal_()
    norm.scale.bias.zero_()
    assert torch.equal(norm(features, latents), norm(features.flip(1), latents))
    torch.testing.assert_close(norm.shift(F.interpolate(latents, 6)), F.interpolate(norm.shift(latents), 6))


def bright_lookup(table, scale, query):
    """The paper's lookup, one corner at a time."""
    nodes, places = math.ceil(scale) + 1, [value * (scale - 1) + 0.5 for value in query]
    total = 0
    for corner in itertools.product((0, 1), repeat=3):
        a, b, c = node = [math.floor(place) + step for place, step in zip(places, corner, strict=True)]
        hashed = (a ^ b * 2654435761 % 2**32 ^ c * 805459861 % 2**32) % len(table)
        weight = math.prod(1 - abs(place - at) for place, at in zip(places, node, strict=True))
        total += weight * table[a + b * nodes + c * nodes**2 if nodes**3 <= len(table) else hashed]
    return total


@pytest.mark.parametrize("most_rows", [2**12, 50])
@torch.no_grad()
def test_bright_tables_equal_the_lookup_by_corners(most_rows):
    level = Level(5.3, most_rows, groups=2, values=3, cells=4)
    level.table.normal_()
    keys = torch.cat([torch.rand(2, 2, 2, 2), torch.zeros(2, 2, 2, 1), torch.ones(2, 2, 2, 1)], dim=3)
    features = level(keys)
    for row, column, group, index in itertools.product(range(4), range(4), range(2), range(4)):
        at = (row // 2, column // 2, group, index)
        query = (keys[at].item(), (row + 0.5) / 4, (column + 0.5) / 4)
        expected = bright_lookup(level.table[:, 3 * group : 3 * group + 3], 5.3, query)
        torch.testing.assert_close(features[at][row % 2 * 2 + column % 2], expected)


def test_bright_interpolation_is_exact_on_affine_tables_and_has_the_stated_slope():
    keys = torch.rand(100, requires_grad=True)
    weights = node_weights(keys, 6.5)
    assert (weights >= 0).all()
    torch.testing.assert_close(weights.sum(1), torch.ones(100))
    ramp = weights @ (2 * torch.arange(8.0) + 1)
    torch.testing.assert_close(ramp, 2 * (keys * 5.5 + 0.5) + 1)
    torch.testing.assert_close(torch.autograd.grad(ramp.sum(), keys)[0], torch.full((100,), 2 * 5.5))
    torch.testing.assert_close(node_weights(torch.tensor(2.5 / 5.5), 6.5), torch.eye(8)[3])


def test_bright_at_the_papers_size_has_the_papers_tables():
    nodes = [math.ceil(scale) + 1 for scale in level_scales(16, 4, 64)]
    assert nodes == [5, 6, 7, 8, 10, 12, 14, 16, 19, 23, 27, 32, 38, 46, 55, 65]
    assert [len(node_rows(count, 2**18).unique()) < count**3 for count in nodes[-2:]] == [False, True]
    assert round(4 * sum(min(count**3, 2**18) for count in nodes) / 1e6, 2) == 2.65


@torch.no_grad()
def test_faes_backbone_is_the_pretrained_network():
    rgb = torch.rand(2, 3, 32, 32) * 2 - 1
    enlarged = F.interpolate(imagenet_normalised(rgb), 56, mode="bilinear")
    layers = Dinov2Model.from_pretrained(DINOV2)(enlarged, output_hidden_states=True).hidden_states
    backbone = Backbone()
    torch.testing.assert_close(backbone.taps(rgb), [layers[at][:, 1:] for at in (3, 6, 9, 12)], atol=1e-3, rtol=1e-3)
    side_by_side = backbone(torch.cat([*rgb], dim=2)[None])
    torch.testing.assert_close(side_by_side[0], torch.cat([*backbone(rgb)], dim=2), atol=1e-3, rtol=0)


@torch.no_grad()
def test_faes_attention_ignores_order_and_averages_without_queries():
    layer, patches, order = AttentionLayer(), torch.randn(2, 16, FEATURES), torch.randperm(16)
    torch.testing.assert_close(layer(patches[:, order]), layer(patches)[:, order])
    layer.qkv.weight[:128] = layer.qkv.bias[:128] = 0
    average = layer.qkv(patches)[..., 256:].mean(1, keepdim=True)
    torch.testing.assert_close(layer(patches), layer.direct(patches) + layer.mixed(average))
    assert kl_divergence(torch.tensor([0.0, 1.0]), torch.zeros(2)).tolist() == [0, 0.5]


def test_faes_linear_paths_alone_learn_no_more_than_principal_components():
    features = torch.randn(1, 128, FEATURES) * 0.95 ** torch.arange(FEATURES)
    encoder, decoder = AttentionLayer().direct, FeatureDecoder().linear
    optimizer = torch.optim.Adam([*encoder.parameters(), *decoder.parameters()], 1e-2)
    for _ in range(500):
        restored = decoder(encoder(features)[..., :DIMENSIONS].mT[..., None])[..., 0].mT
        error = (restored - features).square().sum()
        optimizer.zero_grad()
        error.backward()
        optimizer.step()
    discarded = torch.linalg.svdvals(features[0] - features[0].mean(0))[DIMENSIONS:].square().sum()
    assert discarded <= error <= 1.2 * discarded


def test_faes_pixel_loss_reaches_the_pixel_decoder_alone():
    model, images = FAE(), torch.rand(2, 4, 32, 32)
    (output,), losses = model([images], 1)

    def reached():
        return {name.split(".")[0] for name, weight in model.named_parameters() if weight.grad is not None}

    output.sum().backward()
    assert reached() == {"decoder"}
    sum(losses.values()).backward()
    assert reached() == {"encoder", "features", "decoder"}
    assert all(weight.grad is None for weight in model.encoder.backbone.parameters())
    assert model.eval().encoder(images).shape == (2, DIMENSIONS, 4, 4)
    assert torch.equal(model.encoder(images), model.encoder(images))
