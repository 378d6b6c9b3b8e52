import math

import pytest
import torch

from zoo.studies.findings import Claim, Side, result, verdict
from zoo.studies.measures import Estimate, Reference, psnr
from zoo.studies.report import read_results, table
from zoo.studies.workbench import ROOT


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
    assert [verdict(difference, better) for better in ("higher", "lower")] == ["Yes", "No: worse"]
    assert verdict(Estimate.mean(luck - luck.mean()), "lower") == "No: a tie"


def test_a_claim_becomes_a_row():
    black = torch.zeros(3, 2, 2)
    near, far = (Side(name, {"psnr": psnr(black + gap, black)}) for name, gap in (("near", 2.55), ("far", 25.5)))
    row = table({"movq": result(Claim("It is nearer", near, far, "psnr"))}).splitlines()[2]
    assert row.endswith("| It is nearer | far | PSNR in dB ↑ | 40.00 | 20.00 | +20.00 ± 0.00 | Yes |")


def test_the_manual_has_the_table_of_the_kept_results():
    page = " ".join((ROOT / "docs/papers.md").read_text(encoding="utf-8").split())
    rows = table(read_results(ROOT / "zoo/studies/results")).splitlines()[2:]
    assert len(rows) >= 16
    assert [row for row in rows if row not in page] == []
