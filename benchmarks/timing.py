"""What the engine's benchmarks share. Import it first: it holds every library to one thread."""

import os

for _library in ("OPENBLAS", "OMP", "MKL"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"

import statistics  # noqa: E402
import time  # noqa: E402
from collections.abc import Callable  # noqa: E402

RUNS = 5


def median_seconds(*jobs: Callable[[], object], runs: int = RUNS) -> list[float]:
    """The jobs take turns, so that a busy spell of the machine falls on all of them."""
    seconds: list[list[float]] = [[] for _ in jobs]
    for _ in range(runs):
        for job, times in zip(jobs, seconds, strict=True):
            start = time.perf_counter()
            job()
            times.append(time.perf_counter() - start)
    return [statistics.median(times) for times in seconds]


def report(measure: str, outcome: str, met: bool | None = None) -> bool:
    verdict = {True: "met", False: "MISSED", None: "no target"}[met]
    print(f"{measure}\n    {outcome} [{verdict}]", flush=True)
    return met is not False
