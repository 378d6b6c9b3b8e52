import copy
import math

import pytest
import torch
import torch.nn.functional as F

from zoo.recipes.generators import tensor_ar
from zoo.recipes.generators.ar import NextToken
from zoo.recipes.generators.bitdance import BitDance
from zoo.recipes.generators.code_logits import cross_entropy
from zoo.recipes.generators.denoising import euler, linear_guess, velocity_loss
from zoo.recipes.generators.flow import Flow
from zoo.recipes.generators.imagebart import RATES, ImageBart, kept_share, reverse_weights
from zoo.recipes.generators.patches import from_patches, to_patches
from zoo.recipes.generators.rear import ReAR, corrupt, cosine_distance, deep_layer, noise_ceiling
from zoo.recipes.generators.tensor_ar import TensorAR, noise_rates, noised, slot_weights, windows
from zoo.recipes.generators.var import STARTS, VAR
from zoo.recipes.helpers.core2 import ExpertLinear, WeakFlow, WeakLogits, step_weight
from zoo.recipes.helpers.drafter import Drafter
from zoo.recipes.helpers.scorer import pairwise_loss
from zoo.recipes.quantizers.alphabets import Bits, Table
from zoo.recipes.quantizers.multi_scale import SIDES, MultiScale

WORDS = torch.tensor([[1, 2], [3, 0]])
PAPERS_FORM = {"width": 64, "patch": 1}


@pytest.fixture(autouse=True)
def exact(monkeypatch):
    """Seeded, and in float32 throughout."""
    torch.manual_seed(0)
    monkeypatch.setattr(torch.cpu, "_is_avx512_bf16_supported", lambda: False)


def close(actual, expected, tolerance=1e-4):
    torch.testing.assert_close(actual, torch.as_tensor(expected, dtype=actual.dtype), atol=tolerance, rtol=tolerance)


def stirred(model):
    """Output layers start at zero, which would make any two results agree."""
    for parameter in model.parameters():
        parameter.data += 0.02 * torch.randn_like(parameter)
    return model


def table():
    return Table(torch.randn(32, 6))


def test_patches_round_trip_in_raster_order():
    grid = torch.arange(16).view(1, 4, 4)
    assert to_patches(grid).flatten()[:8].tolist() == [0, 1, 4, 5, 2, 3, 6, 7]
    assert torch.equal(from_patches(to_patches(grid), 4), grid)


@torch.no_grad()
def test_the_backbone_is_causal_and_its_cache_agrees():
    backbone = BitDance(5, table(), side=4).backbone
    condition, patches = torch.randn(2, 256), torch.randn(2, 4, 4, 6)
    contexts = backbone(condition, patches)
    altered = backbone(condition, patches.index_fill(1, torch.tensor([1]), 0))
    assert [torch.equal(altered[:, index], contexts[:, index]) for index in range(4)] == [True, True, False, False]
    cache, previous = backbone.transformer.empty_cache(2), torch.zeros(2, 4, 6)
    for index in range(4):
        context, *cache = backbone.step(condition, previous, torch.tensor([index]), cache)
        close(context, contexts[:, index])
        previous = patches[:, index]


def test_a_new_head_estimates_zero_and_so_has_the_loss_of_its_weights():
    estimate = BitDance(5, Bits(6), side=4).head(torch.randn(3, 4, 6), torch.rand(3, 1), torch.randn(3, 256))
    assert torch.equal(estimate, torch.zeros(3, 4, 6))
    time = torch.tensor([0, 0.5, 0.9]).view(3, 1, 1)
    close(velocity_loss(estimate, torch.randn(3, 4, 6).sign(), time), (1 + 4 + 16) / 3)


def test_bits_are_signs_and_slip_at_half_the_ceiling():
    bits = Bits(3)
    assert bits.vectors(bits.nearest(torch.tensor([[0.0, 0.2, -3]]))).tolist() == [[-1, 1, -1]]
    close((bits.slip(torch.ones(4000, 4, 4, 3)) < 0).float().mean(), 0.05, 2e-3)


def test_an_ideal_head_draws_bits_jointly_and_a_gaussian_at_unit_variance():
    def equal_bits(noisy, time):
        return (time * noisy.sum(1, keepdim=True) / (1 - time) ** 2).tanh().expand_as(noisy)

    signs = euler(equal_bits, torch.randn(2000, 2), steps=20, scale=1).sign()
    assert (signs[:, 0] == signs[:, 1]).all() and abs(signs.mean()) < 0.1
    close(euler(linear_guess, torch.ones(1, 1), steps=400, scale=3), [[1.0]], 0.01)


def test_sliced_cross_entropy_is_pytorchs_with_its_gradients():
    queries, codes = torch.randn(3, 100, 8, requires_grad=True), torch.randn(50, 8, requires_grad=True)
    weights, teacher, ids = torch.rand(100), torch.randn(3, 100, 8), torch.randint(50, (3, 100))
    for targets, theirs in ((ids, ids), (teacher, (teacher @ codes.detach().T).softmax(-1).transpose(1, 2))):
        each = F.cross_entropy((queries @ codes.T).transpose(1, 2), theirs, reduction="none")
        losses = cross_entropy(queries, codes, targets, weights), (each * weights).sum() / (3 * weights.sum())
        close(*losses)
        for ours, expected in zip(*(torch.autograd.grad(loss, (queries, codes)) for loss in losses), strict=True):
            close(ours, expected, 1e-6)


@torch.no_grad()
@pytest.mark.parametrize("build", [{}, PAPERS_FORM])
def test_next_token_steps_agree_with_the_whole_pass_singly_and_on_a_tree(build):
    model = stirred(NextToken(5, table(), side=4, **build))
    condition, sequence = model.prompt(WORDS), torch.randint(32, (1, 16))
    other = sequence.index_fill(1, torch.tensor([6]), (int(sequence[0, 6]) + 1) % 32)
    whole, altered = (model.states(condition, each.repeat(2, 1))[0] for each in (sequence, other))
    assert [torch.equal(whole[:, at], altered[:, at]) for at in range(16)] == [True] * 7 + [False] * 9
    cache = model.backbone.transformer.empty_cache(2)
    for position in range(7):
        states, cache = model.extend(condition, *model.step_inputs(sequence, position), cache)
        close(states[:, 0], whole[:, position])
    # Two branches of three tokens each, woven together.
    nodes = [(branch, position) for position in (7, 8, 9) for branch in (sequence, other)]
    tokens = torch.cat([model.step_inputs(*node)[0] for node in nodes], dim=1)
    own = torch.tensor([[float(a is b and q <= p) for b, q in nodes] for a, p in nodes])
    states, _ = model.extend(condition, tokens, torch.tensor([7, 7, 8, 8, 9, 9]), F.pad(own, (7, 0), value=1), cache)
    close(states[:, ::2], whole[:, 7:10])
    close(states[:, 1::2], altered[:, 7:10])


def test_rears_noise_follows_its_schedule():
    assert [noise_ceiling(progress) for progress in (0, 3 / 8, 3 / 4, 1)] == [1, 0.5, 0, 0]
    clean = torch.randint(4, (4000, 16))
    close((corrupt(clean, 0.5, 4)[0] != clean).float().mean(), 0.5 / 2 * (1 - 1 / 4), 5e-3)
    assert [deep_layer(layers) for layers in (4, 20, 24)] == [2, 15, 18]


def test_rear_without_noise_and_taps_is_plain_training():
    rear = stirred(ReAR(5, table(), side=4, weight=0))
    plain = NextToken(5, rear.alphabet, side=4)
    plain.load_state_dict(rear.state_dict(), strict=False)
    grid = torch.randint(32, (2, 4, 4))
    losses = [sum(model.losses(grid, WORDS, progress=0.8).values()) for model in (rear, plain)]
    close(*losses)
    torch.autograd.backward(losses)
    for name, parameter in plain.named_parameters():
        close(rear.get_parameter(name).grad, parameter.grad, 1e-6)


def test_rears_distance_is_a_cosine():
    codes = torch.randn(50, 8).sign()
    close(cosine_distance(codes[:1].expand(50, 8), 3 * codes), 2 * (codes != codes[:1]).sum(1) / 8)
    law, units = torch.rand(50).softmax(0), F.normalize(codes)
    best = (law @ units).expand(50, 8)
    close(law @ cosine_distance(best, units), 1 - (law @ units).norm())
    assert law @ cosine_distance(torch.randn(8).expand(50, 8), units) > 1 - (law @ units).norm()


def test_tensor_ars_windows_noise_and_weights():
    close(noise_rates(4, "linear"), [0, 0.25, 0.5, 0.75])
    close(noise_rates(4), [0, 0.3827, 0.7071, 0.9239])
    close(noise_rates(4, "root"), [0, 0.5, 0.7071, 0.8660])
    close(slot_weights(noise_rates(4, "linear")), [1, 1, 1 / 2, 1 / 3])
    clean = windows(torch.arange(16).expand(3000, 16), 4, padding=16)
    assert (clean[0] < 16).sum() == 16 * 4 - 4 * 3 // 2
    assert clean[0].flatten().bincount()[:16].tolist() == [min(n, 4) for n in range(1, 17)]
    noisy = noised(clean, noise_rates(4), 16)
    assert torch.equal(noisy == 16, clean == 16)
    close((noisy != clean)[:, :12].float().mean((0, 1)), noise_rates(4) * (1 - 1 / 16), 0.01)


@torch.no_grad()
@pytest.mark.parametrize("window", [1, 4])
@pytest.mark.parametrize("build", [{}, PAPERS_FORM])
def test_a_new_tensor_ar_is_its_base(window, build):
    base = stirred(NextToken(5, table(), side=4, **build))
    model = TensorAR(5, base.alphabet, side=4, window=window, **build)
    model.load_state_dict(base.state_dict(), strict=False)
    grid = torch.randint(32, (2, 4, 4))
    condition, sequence = base.prompt(WORDS), base.to_sequence(grid)
    queries = model.teacher_forced(condition, sequence, torch.randint(32, (2, 16, window)))
    close(queries[:, :, 0], base.logits.queries(base.states(condition, sequence)[0], base.slots()))
    if window == 1:
        close(model.losses(grid, WORDS)["loss"], base.losses(grid, WORDS)["loss"])


@torch.no_grad()
def test_tensor_ar_sees_earlier_windows_alone_and_never_emits_padding():
    model = stirred(TensorAR(5, table(), side=4))
    condition, sequence = model.prompt(WORDS), torch.randint(32, (2, 16))
    inputs = windows(sequence, 4, 32)
    plain, altered = (
        model.teacher_forced(condition, sequence, each)
        for each in (inputs, inputs.index_fill(1, torch.tensor([5]), 32))
    )
    assert [torch.equal(plain[:, at], altered[:, at]) for at in range(7)] == [True] * 6 + [False]
    assert model.sample(WORDS).max() < 32


@torch.no_grad()
@pytest.mark.parametrize(("build", "reaches_later_tokens"), [({}, False), (PAPERS_FORM, True)])
def test_in_the_papers_form_drafts_pass_through_the_transformer(build, reaches_later_tokens):
    model = stirred(TensorAR(5, table(), side=4, **build))
    condition, sequence = model.prompt(WORDS), torch.randint(32, (2, 16))
    inputs = windows(sequence, 4, 32)
    others = inputs.index_fill(1, torch.tensor([5]), 32)
    plain, altered = (model.teacher_forced(condition, sequence, each) for each in (inputs, others))
    assert torch.equal(plain[:, 9], altered[:, 9]) != reaches_later_tokens
    assert model.base_rate() == (0.1 if reaches_later_tokens else 1)


@torch.no_grad()
def test_the_weak_flow_reads_the_velocity():
    weak = stirred(WeakFlow(Flow(5, 6, side=8), {"steps": 4, "shift": 1}))
    velocity, noisy, time, condition = *torch.randn(2, 1, 8, 8, 6), torch.tensor([[0.25]]), torch.randn(1, 256)
    (estimate,) = weak.estimate(noisy + 0.75 * velocity, noisy, time, condition)
    close((estimate - noisy) / 0.75, weak(velocity, time, condition))


def test_tensor_ars_last_slot_is_never_given_away(monkeypatch):
    """With clean drafts, copying the input window solves every slot but the last, which stays at chance."""
    model, seen = TensorAR(5, table(), side=4), {}
    model.rates = torch.zeros(4)
    monkeypatch.setattr(model, "read", lambda previous: seen.update(previous=previous) or 0)
    monkeypatch.setattr(
        tensor_ar, "cross_entropy", lambda queries, codes, targets, weights: seen.update(targets=targets)
    )
    model.losses(torch.randint(32, (64, 4, 4)), WORDS.repeat(32, 1))
    previous, targets = seen["previous"][:, 1:12], seen["targets"][:, 1:12]
    assert torch.equal(previous[..., 1:], targets[..., :-1])
    assert (previous == targets[..., -1:]).float().mean() < 2 / 32


@torch.no_grad()
def test_var_steps_agree_with_the_whole_pass_and_see_no_finer_scale():
    quantizer = MultiScale(32, 6, "ema").eval()
    quantizer.codebook.codes.data = torch.randn(32, 6)
    model, latents = stirred(VAR(5, quantizer)), torch.randn(2, 8, 8, 6)
    befores, maps, afters = zip(*model.pyramid(latents), strict=True)
    rebuilt, ids, _ = quantizer(latents)
    close(afters[-1], rebuilt)
    assert torch.equal(torch.cat([each.flatten(1) for each in maps], dim=1), ids[..., 0])

    condition, logits = model.prompt(WORDS), []
    step = model.step
    model.step = lambda *inputs: (outputs := step(*inputs), logits.append(outputs[0][:2]))[0]
    sums = [torch.zeros_like(latents), *(each for _, each in model.trace(WORDS, scale=2, temperature=1))]
    whole = model.teacher_forced(condition, sums[: len(SIDES)])
    close(torch.cat(logits, dim=1), whole @ model.logits.table().T, 1e-3)
    altered = model.teacher_forced(condition, [*sums[:3], *befores[3:]])
    assert torch.equal(altered[:, : STARTS[3]], whole[:, : STARTS[3]]) and not torch.equal(altered, whole)


@torch.no_grad()
def test_the_drafters_and_the_weak_networks_steps_agree_with_their_whole_passes():
    base = stirred(NextToken(5, table(), side=4)).requires_grad_(False)
    condition, sequence = base.prompt(WORDS), torch.randint(32, (2, 16))
    drafter, states = stirred(Drafter(base, {})), base.states(condition, sequence)[0]
    whole = drafter._guess({"condition": condition, "sequence": sequence, "states": states}, noise=0)
    inputs = sequence.roll(1, 1)[..., None], torch.arange(16), torch.ones(16, 16).tril(), states.roll(1, 1)
    close(drafter.step(condition, *inputs, *drafter.transformer.empty_cache(2))[1], whole)

    base = NextToken(5, Table(torch.randn(256, 6)), side=4)
    weak = WeakLogits(base, {})
    untrained, basis, coordinates = copy.deepcopy(weak), weak.basis.clone(), torch.randn(2, 3, 48)
    stirred(weak).basis.copy_(basis)
    states = weak.transformer(weak._embed(condition, coordinates, torch.arange(3)), causal=True)
    cache, logits = weak.transformer.empty_cache(2), coordinates @ basis + 5
    close(untrained.step(condition, logits[:, 0], torch.tensor([0]), *cache)[0], logits[:, 0])
    for at in range(3):
        guess, *cache = weak.step(condition, logits[:, at], torch.tensor([at]), *cache)
        close(guess, logits[:, at] + weak._change(states, coordinates)[:, at] @ basis, 1e-3)


def test_core2s_experts_and_weights():
    layer, x = ExpertLinear(4, 3, experts=5), torch.randn(7, 4)
    assert torch.equal(layer(x, torch.tensor([2])), layer.shared(x))
    stirred(layer)(x, torch.tensor([2])).sum().backward()
    assert all((each.grad.abs().sum((1, 2)) > 0).tolist() == [0, 0, 1, 0, 0] for each in (layer.down, layer.up))
    close(step_weight(torch.tensor([0.0, 1])), [4, 2.161], 1e-3)

    weak, used = WeakFlow(Flow(5, 6, side=8), {"steps": 4, "shift": 1}), []
    weak.layers["lift"].register_forward_hook(lambda _, inputs, __: used.append(int(inputs[1])))
    for step in range(10):
        weak(torch.randn(1, 8, 8, 6), torch.tensor([[step / 10]]), torch.randn(1, 256))
    assert used == [step * 4 // 10 for step in range(10)]


def test_the_scorers_loss_is_least_at_the_log_ratio():
    close(pairwise_loss(torch.ones(3), torch.ones(3)), math.log(2))
    real, generated = torch.tensor([0, 0, 0, 1]), torch.tensor([0, 1])
    scores = torch.tensor([0.75 / 0.5, 0.25 / 0.5]).log().requires_grad_()
    pairwise_loss(scores[real][:, None], scores[generated]).backward()
    close(scores.grad, [0, 0], 1e-6)


def test_a_copy_bonus_enters_the_loss_as_a_logit():
    queries, codes = torch.randn(2, 9, 8, requires_grad=True), torch.randn(5, 8)
    ids, copied, bonus = torch.randint(5, (2, 9)), torch.randint(5, (2, 9)), torch.rand(2, 9)
    logits = queries @ codes.T + F.one_hot(copied, 5) * bonus[..., None]
    losses = cross_entropy(queries, codes, ids, copied=(copied, bonus)), F.cross_entropy(logits.transpose(1, 2), ids)
    close(*losses)
    close(*(torch.autograd.grad(loss, queries)[0] for loss in losses), 1e-6)


def test_imagebarts_step_is_the_posterior_averaged_over_the_clean_token():
    size, level, above = 4, 1, torch.tensor([1])
    prior, eye = torch.rand(size).softmax(0), torch.eye(size)
    below, step = (kept * eye + (1 - kept) / size for kept in (kept_share(level), 1 - RATES[level]))
    joint = prior[:, None] * below * step[:, 1]
    close(F.normalize(reverse_weights(prior[None], above, level), p=1)[0], joint.sum(0) / joint.sum())
    # The KL to the posterior has the gradient of the cross-entropy on a drawn token, on average.
    posterior, logits = F.normalize(joint[0], p=1, dim=0), torch.randn(size, requires_grad=True)
    drawn = posterior @ F.cross_entropy(logits.expand(size, size), torch.arange(size), reduction="none")
    divergence = F.kl_div(logits.log_softmax(0), posterior, reduction="sum")
    close(*(torch.autograd.grad(loss, logits)[0] for loss in (drawn, divergence)), 1e-6)


@torch.no_grad()
def test_imagebart_reads_ahead_in_the_noisier_picture_alone_and_not_at_the_top():
    model = stirred(ImageBart(5, table(), side=4))
    own, noisier = torch.randint(31, (2, 2, 16))
    last = F.one_hot(torch.tensor(15), 16)

    def states(level, own, noisier):
        return model.decoders[level].states(model.conditions(level, model.prompt(WORDS), noisier), own)[0]

    assert torch.equal(states(0, own + last, noisier), states(0, own, noisier))
    assert not torch.equal(states(0, own, noisier + last)[:, 0], states(0, own, noisier)[:, 0])
    assert torch.equal(states(2, own, noisier + last), states(2, own, noisier))
    assert len({id(each) for each in model.decoders.parameters()}) == 3 * len(list(model.decoders[0].parameters()))
