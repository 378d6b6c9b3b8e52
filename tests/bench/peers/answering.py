"""A peer's side of the pipe: one JSON line in gives one line out."""

import json
import resource
import sys
import time

import torch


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
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            print(
                json.dumps({"milliseconds": milliseconds, "peakKilobytes": peak, "result": result[0].tolist()}),
                flush=True,
            )
