"""Two Dask workers against one, on a large frontier: python -m benchmarks.cluster [REPLICATES]"""

import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil

import mse_core as mse
from tests.core.compute.processes import PATIENCE_SECONDS, dask_cluster

TARGET = 1.6
POINTS = 64
REPLICATES = int(sys.argv[1]) if sys.argv[1:] else 150_000
YEARS = 30


def frontier(workers: Any, points: int = POINTS) -> tuple[float, dict[str, Any]]:
    stock, start = mse.load_stock("plaice-3lno"), time.perf_counter()
    size = {"replicates": REPLICATES, "years": YEARS}
    found = mse.frontier(stock, ["SlpI"], points=points, workers=workers, **size)
    return time.perf_counter() - start, found.as_json()


def timed(workers: Any, watched: dict[str, int]) -> tuple[float, dict[str, Any]]:
    """It also prints the processor time of each process, which shows a busy machine."""
    frontier(workers, points=4)  # Every worker loads its kernels.
    before = {name: processor_seconds(pid) for name, pid in watched.items()}
    seconds, found = frontier(workers)
    for name, pid in watched.items():
        used = processor_seconds(pid) - before[name]
        print(f"  {name}: {used:.1f} s, {1000 * used / len(found['points']):.0f} ms an MP")
    return seconds, found


def processor_seconds(pid: int) -> float:
    return sum(psutil.Process(pid).cpu_times()[:2])


def main() -> None:
    local, expected = timed(1, {})
    print(f"{len(expected['points'])} MPs, {REPLICATES:,} futures of {YEARS} years")
    print(f"One local thread: {local:.1f} s")
    with tempfile.TemporaryDirectory() as folder, dask_cluster(Path(folder), 1) as cluster:
        watched = {"sender": os.getpid(), "scheduler": cluster.scheduler.pid}
        watched["first worker"] = cluster.workers[0].pid
        one, by_one = timed(cluster.client, watched)
        print(f"One worker: {one:.1f} s")
        watched["second worker"] = cluster.add_worker().pid
        cluster.client.wait_for_workers(2, PATIENCE_SECONDS)
        two, by_two = timed(cluster.client, watched)
        print(f"Two workers: {two:.1f} s")
    assert by_one == by_two == expected, "the results differ"
    print(f"Two workers are {one / two:.2f} times as fast as one (target {TARGET}), and agree")
    sys.exit(one / two < TARGET)


if __name__ == "__main__":
    main()
