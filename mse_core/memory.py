"""In-process caches of large arrays, bounded in bytes."""

import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

import numpy as np
from cachetools import LRUCache, cached

from mse_core.arrays import arrays_in, size_in_bytes

T = TypeVar("T")

# Counted for each entry on top of its arrays, so that many tiny entries are bounded too.
_OVERHEAD_BYTES = 20_000

# Until it has freed one large block, glibc hands each run's memory back to the system, and the
# next run spends longer on page faults than on fish.
np.empty(16_000_000, np.uint8)


class ArrayCache(Generic[T]):
    """Keeps the most recently used values, read-only because every caller shares them."""

    def __init__(self, megabytes: float) -> None:
        self._values: LRUCache[Hashable, T] = LRUCache(
            megabytes * 1e6, getsizeof=lambda value: size_in_bytes(value) + _OVERHEAD_BYTES
        )
        self._lock = threading.Condition()
        # Threads that want the same value wait for the first to make it.
        self._get = cached(self._values, key=lambda key, make: key, condition=self._lock)(_frozen)

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        return self._get(key, make)

    def __contains__(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._values

    def clear(self) -> None:
        with self._lock:
            self._values.clear()


def _frozen(key: Hashable, make: Callable[[], T]) -> T:
    value = make()
    for array in arrays_in(value):
        array.flags.writeable = False
    return value
