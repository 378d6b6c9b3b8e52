"""Writes a repository of true size with random weights, unless it is there already. Its folder's name says which."""

import shutil
import sys
from pathlib import Path

import torch

from .janus import write_janus
from .llamagen import write_llamagen
from .sdxs import halve_sdxs, write_sdxs

WRITERS = {
    "janus": write_janus,
    "janus-toy": lambda folder: write_janus(folder, toy=True),
    "llamagen": write_llamagen,
    "sdxs": write_sdxs,
    "sdxs-toy": lambda folder: write_sdxs(folder, toy=True),
    "sdxs-half": lambda folder: halve_sdxs(folder, written(folder.with_name("sdxs"))),
}


def written(folder):
    if folder.exists():
        return folder
    unfinished = folder.with_suffix(".partial")
    shutil.rmtree(unfinished, ignore_errors=True)
    with torch.no_grad():
        WRITERS[folder.name](unfinished)
    return unfinished.rename(folder)


written(Path(sys.argv[1]))
