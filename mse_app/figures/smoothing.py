"""A frontier without the dents that a coarse search leaves in it."""

from collections.abc import Sequence

import numpy as np

from mse_core.arrays import Array
from mse_core.decisions.scoring.measures import Measure

_WIDEST_DENT = 0.3  # Of the frontier's extent. A wider one is the frontier's own shape.


def smoothed(points: Sequence[Sequence[float]], axes: Sequence[Measure]) -> Array:
    """Those of a frontier's ordered points, (n, 2), that do not lie behind two near neighbours."""
    places = np.reshape(points, (-1, 2))
    places = places[np.isfinite(places).all(axis=1)]
    if len(places) < 3:
        return places
    signs = [-1 if measure.better == "lower" else 1 for measure in axes]
    merits = places * signs / np.maximum(np.ptp(places, axis=0), 1e-300)
    kept: list[int] = []
    for new in np.lexsort((-merits[:, 1], merits[:, 0])):
        while len(kept) > 1 and _is_dent(merits[kept[-2]], merits[kept[-1]], merits[new]):
            kept.pop()
        kept.append(new)
    return places[kept]


def _is_dent(before: Array, point: Array, after: Array) -> bool:
    chord, offset = after - before, point - before
    is_behind = chord[0] * offset[1] <= chord[1] * offset[0]
    return bool(is_behind and np.hypot(*chord) < _WIDEST_DENT)
