import math
import re

import pytest
import torch

from zoo.studies.claims.index import STUDIES
from zoo.studies.findings import Side, result, verdict
from zoo.studies.measures import Estimate, Reference, psnr
from zoo.studies.plan import MEASURES, PLAN, Claim, Study
from zoo.studies.report import papers_shown, read_results, report, table
from zoo.studies.sdk import ROOT
from zoo.studies.search import Range, search
from zoo.studies.workbench import Workbench


def test_the_distance_between_gaussians_has_its_closed_form_and_the_interval_covers_it():
    covered = 0
    for _ in range(100):
        reference = Reference(torch.randn(200, 2))
        spread = reference.bandwidth**2 + 4
        true = 2000 * reference.bandwidth**2 / spread * (1 - math.exp(-2 / spread))
        found = reference.distance(torch.randn(200, 2) + 1)
        covered += abs(found.value - true) <= found.margin
    assert 89 <= covered <= 99


def test_a_dropped_mode_lowers_recall_and_not_precision():
    reference = Reference(torch.cat([torch.randn(300, 2), torch.randn(300, 2) + 50]))
    one_mode = torch.randn(600, 2)
    assert reference.precision(one_mode).value > 90
    assert 45 < reference.recall(one_mode).value <= 50


def test_shared_luck_drops_out_of_a_difference():
    luck = 10 * torch.randn(400)
    difference = Estimate.mean(luck + 1 + torch.randn(400)) - Estimate.mean(luck)
    assert difference.margin == pytest.approx(1.96 / 20, rel=0.1)
    figure = difference.value, difference.margin
    assert [verdict(figure, better) for better in ("higher", "lower")] == ["Yes", "No: worse"]
    assert verdict((-0.5, 0.6), "lower") == verdict((math.nan, math.nan), "higher") == "No: a tie"


def test_an_average_keeps_shared_luck_and_lessens_the_rest():
    luck = torch.randn(4000)
    assert Estimate.average([Estimate.mean(luck)] * 4).margin == pytest.approx(1.96 / 4000**0.5, rel=0.1)
    apart = Estimate.average([Estimate.mean(torch.randn(4000) + shift) for shift in range(4)])
    assert (apart.value, apart.margin) == pytest.approx((1.5, 0.98 / 4000**0.5), rel=0.1)


@pytest.mark.parametrize(
    ("lowest", "found", "widened", "at_limit"),
    [(2, 2, False, False), (16, 16, True, False), (0.25, 0.25, True, False), (1000, 40, True, True)],
)
def test_a_search_goes_on_past_the_end_of_its_list(lowest, found, widened, at_limit):
    choices = {"x": Range((1, 2, 4), 0.1, 40)}
    options, searches = search({"x": 2}, choices, lambda tried: abs(math.log(tried["x"] / lowest)))
    assert (options["x"], searches["x"]["widened"], searches["x"]["atLimit"]) == (found, widened, at_limit)


def test_a_search_keeps_whole_numbers_whole_and_tries_all_of_a_list():
    choices = {"count": Range((2, 3), 1, 10), "grid": ("a", "b", "c")}
    costs = {"a": 1, "b": 2, "c": 0}
    options, searches = search({"count": 2, "grid": "a"}, choices, lambda tried: costs[tried["grid"]] - tried["count"])
    assert options == {"count": 10, "grid": "c"}
    assert [value for value, _ in searches["count"]["tried"]] == [2, 3, 4, 6, 9, 10]


NEARER = Claim("It is nearer", "near", "far", "psnr")


def found(claim=NEARER, as_begun=(NEARER,), validation_gap=2.55):
    black = torch.zeros(3, 2, 2)
    near = Side(lambda split: {"psnr": psnr(black + (2.55 if split == "test" else validation_gap), black)})
    sides = {"near": near, "far": Side(lambda _: {"psnr": psnr(black + 25.5, black)})}
    study = Study("MoVQ", {"near": "ours", "far": "theirs"}, (claim,))
    return {"movq": result(study, sides, study._replace(claims=as_begun))}


def test_a_planned_claim_that_holds_on_both_splits_counts():
    row = table(found()).splitlines()[2]
    assert row.endswith("| It is nearer | theirs | PSNR in dB ↑ | 40.00 | 20.00 | +20.00 ± 0.00 | Yes |")
    assert papers_shown(found()) == ["MoVQ"]


@pytest.mark.parametrize(
    ("change", "shown"),
    [
        ({"validation_gap": 25.5}, "No: on test alone"),
        ({"as_begun": (NEARER._replace(measure="distance"),)}, "Added later"),
        ({"claim": NEARER._replace(added=True), "as_begun": (NEARER._replace(added=True),)}, "Added later"),
    ],
)
def test_no_other_claim_counts(change, shown):
    assert table(found(**change)).endswith(f"| {shown} |\n")
    assert papers_shown(found(**change)) == []


def test_the_avatars_verdict_stands_beside_the_claims_and_does_not_count():
    results = {**found(validation_gap=25.5), "avatars": found()["movq"]}
    assert table(results).endswith("| No: on test alone | Yes (+20.00 ± 0.00) |\n")
    assert papers_shown(results) == []


def test_the_plan_names_only_studies_sides_and_measures_that_exist():
    assert PLAN.keys() == STUDIES.keys()
    for study in PLAN.values():
        for claim in study.claims:
            assert {claim.method, claim.control} <= study.sides.keys() and claim.measure in MEASURES
            assert not claim.avatar_measure or {claim.method, claim.control} <= study.avatars.keys()


def test_work_that_was_stopped_is_done_again_and_finished_work_is_not(tmp_path):
    with pytest.raises(ZeroDivisionError):
        Workbench(tmp_path).kept("figure", lambda: 1 / 0)
    assert [Workbench(tmp_path).kept("figure", lambda each=each: each) for each in (1, 2)] == [1, 1]


def test_the_manual_has_the_report_of_the_kept_results():
    def words(text):
        return " ".join(re.sub("-{3,}", "---", text).split())

    results = read_results(ROOT / "zoo/studies/results")
    assert results.keys() >= PLAN.keys()
    assert words(report(results)) in words((ROOT / "docs/papers.md").read_text(encoding="utf-8"))
