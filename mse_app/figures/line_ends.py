"""Each MP's letter at the end of its line."""

from collections.abc import Sequence

import numpy as np

from mse_app.figures import style
from mse_app.figures.style import Trace
from mse_app.scenario.candidates import Candidate
from mse_core.arrays import Array

_GAP = 0.1  # Of the axis's height: about one letter's, on the lowest of charts.
_LEAD = 0.08  # Of the years shown: from a line's end to its letter.
_ABREAST = 0.04  # Of the years shown: about one letter's width, on a chart as wide as a page.


def right_edge(years: Sequence[int]) -> float:
    """Where an axis of these years ends, to leave room for the letters."""
    return years[-1] + 1.15 * _LEAD * len(years)


def letters(
    ends: Sequence[tuple[Candidate, float, str]], years: Sequence[int], top: float
) -> list[Trace]:
    """For each MP's last value and hover text, a letter clear of the others and a thread to it."""
    heights = np.minimum(np.nan_to_num([value for _candidate, value, _hover in ends]), top)
    across = years[-1] + _LEAD * len(years)
    threads, marks = [], []
    for (candidate, _value, hover), end, place in zip(
        ends, heights, apart(heights, top), strict=True
    ):
        # Grey and dotted, from a dot at the true end, so that it is not read as more years.
        dot = {"mode": "lines+markers", "marker": {"color": candidate.colour, "size": [6, 0]}}
        threads.append(style.line([years[-1], across], [end, place], style.GREY, 1, "dot") | dot)
        marks.append(style.marker(candidate, across, place, hover, name=""))
    return [*threads, *marks]


def abreast(
    ends: Sequence[tuple[Candidate, float, str]], years: Sequence[int], top: float
) -> tuple[list[Trace], float]:
    """Letters at their lines' own heights, side by side where they meet; and the axis's end.

    It needs a wide chart, but nothing in it can be read as a fall.
    """
    step = _ABREAST * max(len(years) - 1, 1) / max(1 - _ABREAST * (len(ends) + 1), 0.4)
    placed: list[tuple[int, float]] = []
    marks = []
    for candidate, value, hover in ends:
        height = min(float(np.nan_to_num(value)), top)
        taken = {column for column, other in placed if abs(other - height) < _GAP * top}
        column = min(set(range(1, len(ends) + 1)) - taken)
        placed.append((column, height))
        marks.append(style.marker(candidate, years[-1] + column * step, height, hover, name=""))
    return marks, years[-1] + (max(column for column, _height in placed) + 0.6) * step


def apart(heights: Array, top: float) -> Array:
    """Heights from 0 to `top`, close to these and in their order, but a gap apart."""
    steps = np.arange(len(heights)) * top * min(_GAP, 1 / max(len(heights), 1))
    order = np.argsort(heights, kind="stable")
    bases = heights[order] - steps
    rising = (np.maximum.accumulate(bases) + np.minimum.accumulate(bases[::-1])[::-1]) / 2
    return (rising.clip(0, top - steps.max(initial=0)) + steps)[np.argsort(order)]
