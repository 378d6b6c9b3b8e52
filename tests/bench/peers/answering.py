"""A peer's side of the pipe: one JSON line in gives one line out."""

import json
import re
import resource
import sys
import time
from pathlib import Path

import torch


def peak_kilobytes():
    """On Linux, `ru_maxrss` starts at the size of the parent process."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1024 if sys.platform == "darwin" else 1)


def answer_requests(version, works):
    """Each work gives a tuple that starts with a tensor."""
    print(json.dumps({"version": version}), flush=True)
    with torch.inference_mode():
        for line in sys.stdin:
            request = json.loads(line)
            work = works[request.pop("work")]
            start = time.perf_counter()
            result = work(**request)
            milliseconds = 1000 * (time.perf_counter() - start)
            answer = {"milliseconds": milliseconds, "peakKilobytes": peak_kilobytes(), "result": result[0].tolist()}
            print(json.dumps(answer), flush=True)
