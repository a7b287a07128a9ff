"""Two Dask workers against one, on a large frontier: python -m benchmarks.cluster [REPLICATES]"""

import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil

import mse_core as mse
from tests.cluster.processes import PATIENCE_SECONDS, dask_cluster

TARGET = 1.6
POINTS = 200
REPLICATES = int(sys.argv[1]) if sys.argv[1:] else 50_000
YEARS = 30


def frontier(workers: Any, points: int = POINTS) -> tuple[float, dict[str, Any]]:
    stock, start = mse.load_stock("plaice-3lno"), time.perf_counter()
    size = {"replicates": REPLICATES, "years": YEARS}
    found = mse.frontier(stock, ["SlpI"], points=points, workers=workers, **size)
    return time.perf_counter() - start, found.as_json()


def timed(workers: Any, overhead: list[psutil.Process]) -> tuple[float, dict[str, Any]]:
    frontier(workers, points=8)  # Every worker loads its kernels.
    before = [sum(process.cpu_times()[:2]) for process in overhead]
    seconds, found = frontier(workers)
    for name, process, used in zip(("scheduler", "sender"), overhead, before, strict=False):
        each = (sum(process.cpu_times()[:2]) - used) / len(found["points"])
        print(f"  The {name} spends {1000 * each:.1f} ms on each MP")
    return seconds, found


def main() -> None:
    local, expected = timed(1, [])
    print(f"{len(expected['points'])} MPs, {REPLICATES:,} futures of {YEARS} years")
    print(f"One local thread: {local:.1f} s")
    with tempfile.TemporaryDirectory() as folder, dask_cluster(Path(folder), 1) as cluster:
        overhead = [psutil.Process(cluster.scheduler.pid), psutil.Process()]
        one, by_one = timed(cluster.client, overhead)
        print(f"One worker: {one:.1f} s")
        cluster.add_worker()
        cluster.client.wait_for_workers(2, PATIENCE_SECONDS)
        two, by_two = timed(cluster.client, overhead)
        print(f"Two workers: {two:.1f} s")
    assert by_one == by_two == expected, "the results differ"
    print(f"Two workers are {one / two:.2f} times as fast as one (target {TARGET}), and agree")
    sys.exit(one / two < TARGET)


if __name__ == "__main__":
    main()
