"""Writes a repository of true size with random weights, `janus`, `llamagen` or `sdxs`, unless it is there already."""

import shutil
import sys
from pathlib import Path

import torch

from .janus import write_janus
from .llamagen import write_llamagen
from .sdxs import write_sdxs

folder = Path(sys.argv[1])
if not folder.exists():
    unfinished = folder.with_suffix(".partial")
    shutil.rmtree(unfinished, ignore_errors=True)
    with torch.no_grad():
        {"janus": write_janus, "llamagen": write_llamagen, "sdxs": write_sdxs}[folder.name](unfinished)
    unfinished.rename(folder)
