"""What the peers' programs share: the workloads' parameters, and the stopwatch."""

import json
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

SPEC = json.loads(Path(__file__).with_name("workloads.json").read_text())
NAME, PATH, ENGINE = sys.argv[1:]


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(*workloads: Callable[[], float]) -> None:
    work = next(workload for workload in workloads if workload.__name__ == NAME)
    idle, start = peak_megabytes(), time.perf_counter()
    result = float(work())
    print(json.dumps({"seconds": time.perf_counter() - start, "megabytes": peak_megabytes() - idle, "result": result}))
