"""What the benchmarks share."""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np

Work = Callable[[], object]


def best(*works: Work, rounds: int, clock: Callable[[], float] = time.process_time) -> list[float]:
    """The least seconds of each. They take turns, so that a busy spell slows them alike.

    Each runs twice in its turn, so that none pays for the other's use of the caches.
    """
    times = np.empty((rounds, len(works), 2))
    for turn, place, again in np.ndindex(times.shape):
        start = clock()
        works[place]()
        times[turn, place, again] = clock() - start
    return times.min(axis=(0, 2)).tolist()


def peak_megabytes(work: Work) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
