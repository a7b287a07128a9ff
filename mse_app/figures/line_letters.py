"""Each MP's letter on its own line, as near the end as the other letters allow."""

from collections.abc import Sequence

import numpy as np

from mse_app.figures import style
from mse_app.figures.style import Trace
from mse_app.scenario.candidates import Candidate
from mse_core.arrays import Array

# A letter's size, as shares of the axes of the smallest chart.
_WIDTH, _HEIGHT = 0.085, 0.12
_BACK = np.linspace(0, 1, 48)  # The places tried, from a line's end to its start.

Line = tuple[Sequence[int], Array]  # Years, and a value for each.


def letters(
    candidates: Sequence[Candidate], lines: Sequence[Line], span: int, top: float
) -> list[Trace]:
    """For axes `span` years wide, from 0 to `top`."""
    placed = zip(candidates, places(lines, span, top), strict=True)
    return [style.marker(candidate, x, y, name="") for candidate, (x, y) in placed]


def places(lines: Sequence[Line], span: int, top: float) -> list[tuple[float, float]]:
    """Where there is no clear place on a line, its least crowded one."""
    found: list[tuple[float, float]] = []
    for years, values in lines:
        across = years[-1] - _BACK * (years[-1] - years[0])
        up = np.interp(across, years, values)
        room = np.where(up <= top, 1.0, -1.0)  # Gaps and parts off the chart come last.
        for x, y in found:
            gap = np.hypot((across - x) / (_WIDTH * max(span, 1)), (up - y) / (_HEIGHT * top))
            room = np.fmin(room, gap)
        best = room.argmax()
        found.append((across[best], min(up[best], top)))
    return found
