"""The claims on generators that draw whole maps of tokens, from coarse to fine."""

from dataclasses import replace

from ..drawing import Setting, tune
from ..findings import Claim, Result, Side, result, tested
from ..generators import PLANS, helper_folder
from ..workbench import Workbench
from .next_token import TOKEN_CHOICES, plain_ar, tuned_tokens
from .reconstruction import through_scales


def _plain_var(bench: Workbench) -> Side:
    return tested(bench, "`var`", tuned_tokens(bench, "var"))


def var(bench: Workbench) -> Result:
    claim = Claim("Six calls draw better than 64 token by token", _plain_var(bench), plain_ar(bench))
    return result(claim, through_scales(bench, PLANS["var"].tokenizer(bench)))


def lsrs(bench: Workbench) -> Result:
    plain = tuned_tokens(bench, "var")
    scorer = helper_folder(bench, "lsrs", "var", plain.options, steps=1200)
    start = Setting(scorer, "lsrs", options={**plain.options, "candidates": 4})
    ours = tested(bench, "`var` with `lsrs`", tune(bench, start, {"candidates": (2, 4, 8, 16)}))
    return result(Claim("The best of several maps at each scale is better", ours, _plain_var(bench)))


def ssg(bench: Workbench) -> Result:
    start = replace(tuned_tokens(bench, "var"), guidance="ssg").but(strength=0.4)
    choices = {"strength": (0.1, 0.2, 0.4, 0.8, 1.2, 1.6), "temperature": TOKEN_CHOICES["temperature"]}
    ours = tested(bench, "`var` with `ssg`", tune(bench, start, choices))
    return result(Claim("Pushing away from the last scale's logits improves pictures", ours, _plain_var(bench)))
