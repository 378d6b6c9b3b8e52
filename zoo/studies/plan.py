"""Reads `plan.toml`, which says beforehand what each study is to show."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

PLAN_FILE = Path(__file__).with_name("plan.toml")
MEASURES = {
    "distance": ("Distance", "lower"),
    "resnetDistance": ("Distance under ResNet-18", "lower"),
    "convergedDistance": ("Distance from 40 calls", "lower"),
    "decodedDistance": ("Distance from decoded pictures", "lower"),
    "psnr": ("PSNR in dB", "higher"),
    "accuracy": ("Accuracy in %", "higher"),
    "noisyLoss": ("Cross-entropy", "lower"),
    "modelCalls": ("Model calls", "lower"),
}


class Claim(NamedTuple):
    text: str
    method: str
    control: str
    measure: str
    avatar_measure: str | None = None
    added: bool = False
    """Thought of after a result, so that it never counts."""


class Study(NamedTuple):
    paper: str
    sides: Mapping[str, str]
    """What each is called in the report."""
    claims: tuple[Claim, ...] = ()
    arxiv: str = ""
    avatars: Mapping[str, Mapping[str, Any]] = {}


def parse_plan(text: str) -> dict[str, Study]:
    return {
        name: Study(**{**fields, "claims": tuple(Claim(**claim) for claim in fields.get("claims", ()))})
        for name, fields in tomllib.loads(text).items()
    }


PLAN = parse_plan(PLAN_FILE.read_text(encoding="utf-8"))
