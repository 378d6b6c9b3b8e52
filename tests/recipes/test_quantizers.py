import itertools
import math
from pathlib import Path

import pytest
import torch

from zoo.recipes.data import DataError
from zoo.recipes.export.block_search import block_search_module
from zoo.recipes.quantizers.codebook import LEARNERS, Codebook, nearest_codes, squared_mmd, squared_wasserstein
from zoo.recipes.quantizers.feedback import from_blocks, quantize_in_turns, to_blocks
from zoo.recipes.quantizers.group_vq import GroupVQ
from zoo.recipes.quantizers.methods import Design
from zoo.recipes.quantizers.multi_scale import SIDES, MultiScale
from zoo.recipes.quantizers.scalar import FSQ, grouped_entropy_loss
from zoo.recipes.training import Schedule, train


def test_group_vq_is_separate_affine_maps_with_interleaved_ids():
    quantizer = GroupVQ(32, 4, 3)
    for group in range(4):
        expected = quantizer.core @ quantizer.projections[group] + quantizer.centres[group]
        torch.testing.assert_close(quantizer.codebook()[group::4], expected)
    assert sum(parameter.numel() for parameter in quantizer.parameters()) == 4 * (3 * 3 + 3)


def test_group_vq_gives_nearest_codes_and_no_gradient_to_idle_groups():
    quantizer = GroupVQ(32, 4, 3)
    codebook = quantizer.codebook().detach()
    vectors = torch.randn(300, 3)
    assert torch.equal(nearest_codes(vectors, codebook), torch.cdist(vectors, codebook).argmin(1))
    quantized, ids, loss = quantizer(codebook[[1, 5]] + 1e-3)
    torch.testing.assert_close(quantized, codebook[ids])
    (loss + quantized.sum()).backward()
    assert quantizer.centres.grad.any(1).tolist() == [False, True, False, False]


def test_full_feedback_leaves_a_block_with_one_tokens_error():
    grid = torch.randn(2, 4, 6, 3)
    blocks = to_blocks(grid)
    assert torch.equal(from_blocks(blocks, 4, 6), grid)
    assert torch.equal(blocks[1], grid[0, :2, 2:4].flatten(0, 1))
    codes, _ = quantize_in_turns(
        blocks, lambda z, misses: z - misses.sum(1, keepdim=True), lambda z: (z.round(), z[:, 0])
    )
    assert (codes - blocks).sum(1).abs().max() <= 0.5 < (blocks.round() - blocks).sum(1).abs().max()


def test_a_gradient_step_moves_a_whole_group_through_its_core():
    quantizer = GroupVQ(12, 1, 3)
    before, pull = quantizer.codebook().detach(), torch.randn(12, 3) * (torch.arange(12) < 2)[:, None]
    (quantizer.codebook() * pull).sum().backward()
    torch.optim.SGD(quantizer.parameters(), lr=0.1).step()
    torch.testing.assert_close(quantizer.codebook() - before, -0.1 * (quantizer.core @ quantizer.core.T + 1) @ pull)


@pytest.mark.parametrize("learner", LEARNERS)
def test_each_learner_finds_the_best_levels_for_a_uniform_source(learner, tmp_path):
    model = Codebook(4, 1, learner)
    model.shares.fill_(0.25)
    model.codes.data = torch.tensor([[-0.3], [-0.1], [0.1], [0.3]])
    steps = 1000 if learner == "ema" else 200
    fitted = train(
        model,
        Schedule(tmp_path, steps, 0.05),
        lambda _: {"loss": model.fit(torch.rand(256, 1) * 2 - 1)[2]},
        lambda _: {},
    )
    assert fitted.fit(torch.linspace(-1, 1, 4001)[:, None])[2].item() == pytest.approx(1 / (3 * 4**2), rel=0.15)


@pytest.mark.parametrize(("learner", "revives"), [("gradient", False), ("ema", False), ("online", True)])
def test_the_online_learner_revives_a_dead_code(learner, revives):
    model = Codebook(2, 1, learner)
    model.shares.copy_(torch.tensor([1, 1e-9]))
    model.codes.data = torch.tensor([[0.0], [50.0]])
    model.fit(torch.randn(64, 1))
    assert (model.codes[1].abs() < 5) == revives


def test_distances_between_distributions_match_their_closed_forms():
    points = torch.randn(400, 3, dtype=torch.float64)
    centred = points - points.mean(0)
    assert squared_wasserstein(centred, 3 * centred + 1).item() == pytest.approx(3 + 4 * centred.var(0).sum().item())
    assert squared_mmd(points, points).item() == pytest.approx(0, abs=1e-9)
    # Two single points at squared distance s pool to a mean of s / 2.
    assert squared_mmd(points[:1], points[1:2]).item() == pytest.approx(4 - 2 * (math.exp(-2) + math.exp(-1)))


def test_the_entropy_loss_equals_its_definition_over_corners():
    values = torch.randn(50, 16, dtype=torch.float64).float() * 0.01
    corners = torch.tensor(list(itertools.product([-1.0, 1.0], repeat=8)))
    shares = [(2 * group @ corners.T / 0.01).softmax(1) for group in values.chunk(2, dim=1)]
    terms = [torch.special.entr(q).sum(1).mean() - torch.special.entr(q.mean(0)).sum() for q in shares]
    torch.testing.assert_close(grouped_entropy_loss(values), sum(terms) / 2)
    assert grouped_entropy_loss(corners.repeat(1, 32)).item() == pytest.approx(-8 * math.log(2))


@pytest.mark.parametrize("levels", [2, 3, 4, 5, 8])
def test_fsq_has_exactly_its_levels(levels):
    _, digits = FSQ(1, levels, 1).round(torch.linspace(-9, 9, 999))
    assert digits.unique().tolist() == list(range(levels))


@torch.no_grad()
def test_multi_scale_latents_can_be_rebuilt_from_tokens_alone():
    model = MultiScale(32, 3, "ema")
    model.kernels.normal_(std=0.2)
    windows = torch.randn(2, 8, 8, 3)
    model(windows)
    quantized, digits, _ = model.eval()(windows)
    maps = zip(digits.split([side**2 for side in SIDES], dim=1), SIDES, strict=True)
    parts = [model.contribution(model.codebook.codes[ids.view(2, side, side)], k) for k, (ids, side) in enumerate(maps)]
    torch.testing.assert_close(sum(parts).permute(0, 2, 3, 1), quantized)


def test_a_design_that_cannot_be_built_names_the_flag():
    with pytest.raises(DataError, match="--bits must be even for pq"):
        Design("pq", 11, 6, "ema", 0).build()
    with pytest.raises(DataError, match="from 2 to 18 for vq"):
        Design("vq", 32, 6, "ema", 0).build()


def test_the_sdk_carries_the_search_graph_that_the_recipe_prints():
    assert (Path(__file__).parents[2] / "src/quantizers/block_search_graph.ts").read_text() == block_search_module()
