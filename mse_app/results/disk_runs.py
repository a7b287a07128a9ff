"""Trajectories kept on disk, for comparisons that are too large to stay in memory."""

import tempfile
import threading
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from mse_core.arrays import size_in_bytes
from mse_core.models.block import Reference
from mse_core.simulation.trajectories import Trajectories

_MOST_RUNS = 5000


@dataclass(frozen=True)
class _Place:
    offset: int
    years: range
    names: tuple[list[str], list[str]]  # The arrays of the run, and of its reference points.


class DiskRuns:
    """One nameless file, which goes when the process does. Once full, it starts afresh."""

    def __init__(self, megabytes: float) -> None:
        self._room = megabytes * 1e6
        self._file: IO[bytes] | None = None
        self._places: dict[Hashable, _Place] = {}
        self._lock = threading.Lock()

    def put(self, key: Hashable, run: Trajectories) -> None:
        # Without room on the disk, a run is merely made again.
        with self._lock, suppress(OSError):
            if key in self._places or (size := size_in_bytes(run)) > self._room:
                return
            file = self._file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            if file.seek(0, 2) + size > self._room or len(self._places) >= _MOST_RUNS:
                self._places.clear()
                file.truncate(0)
            offset, own, points = file.seek(0, 2), _arrays(run), _arrays(run.reference)
            for array in (*own.values(), *points.values()):
                np.save(file, array, allow_pickle=False)
            self._places[key] = _Place(offset, run.years, (list(own), list(points)))

    def get(self, key: Hashable) -> Trajectories | None:
        with self._lock:
            if not (self._file and (place := self._places.get(key))):
                return None
            self._file.seek(place.offset)
            own, points = [{name: np.load(self._file) for name in part} for part in place.names]
        return Trajectories(place.years, reference=Reference(**points), **own)


def _arrays(holder: object) -> dict[str, Any]:
    return {name: value for name, value in vars(holder).items() if isinstance(value, np.ndarray)}
