"""Runs the studies' scripts in Deno."""

import json
import os
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..recipes.data import DataError

ROOT = Path(__file__).parents[2]


def _deno(*arguments: str | Path) -> list[str | Path]:
    return [*shlex.split(os.environ.get("PIXLOOM_DENO", "npx -y deno@2.9.6")), *arguments]


def format_files(*paths: Path) -> None:
    subprocess.run(_deno("fmt", "--quiet", *paths), cwd=ROOT, check=True)


class Script:
    """Answers each line of JSON with one. Its processes are kept for later jobs, and end with this one."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._processes: list[subprocess.Popen[str]] = []

    def _start(self) -> subprocess.Popen[str]:
        command = _deno("run", "-A", f"zoo/studies/{self.name}")
        return subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def answers(self, jobs: Sequence[object]) -> list[Any]:
        """Each job has a process of its own."""
        self._processes += [self._start() for _ in jobs[len(self._processes) :]]
        busy = self._processes[: len(jobs)]
        for process, job in zip(busy, jobs, strict=True):
            print(json.dumps(job), file=process.stdin, flush=True)
        lines = [process.stdout and process.stdout.readline() for process in busy]
        if not all(lines):
            raise DataError(f"{self.name} stopped; its own message is above")
        return [json.loads(line) for line in lines if line]
