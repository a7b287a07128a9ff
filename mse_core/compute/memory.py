"""The process's cache of large arrays, bounded in bytes."""

import threading
from collections.abc import Callable, Hashable
from typing import TypeVar, cast

import numpy as np
from cachetools import LRUCache, cached

from mse_core.arrays import arrays_in, size_in_bytes

T = TypeVar("T")

# Counted for each entry on top of its arrays, so that many tiny entries are bounded too.
_OVERHEAD_BYTES = 20_000

# Until it has freed one large block, glibc hands each run's memory back to the system, and the
# next run spends longer on page faults than on fish.
np.empty(16_000_000, np.uint8)


class ArrayCache:
    """Keeps the most recently used values, read-only because every caller shares them."""

    def __init__(self, megabytes: float) -> None:
        self._lock = threading.Condition()
        self.start_afresh(megabytes)

    def start_afresh(self, megabytes: float) -> None:
        self._values: LRUCache[Hashable, object] = LRUCache(
            megabytes * 1e6, getsizeof=lambda value: size_in_bytes(value) + _OVERHEAD_BYTES
        )
        # Threads that want the same value wait for the first to make it.
        self._get = cached(self._values, key=lambda key, make: key, condition=self._lock)(_frozen)

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        return cast(T, self._get(key, make))

    def clear(self) -> None:
        with self._lock:
            self._values.clear()


def _frozen(key: Hashable, make: Callable[[], object]) -> object:
    value = make()
    for array in arrays_in(value):
        array.flags.writeable = False
    return value


# Ensembles, their pasts and the dashboard's runs share it, so that whichever is in use has room.
KEPT = ArrayCache(megabytes=250)
