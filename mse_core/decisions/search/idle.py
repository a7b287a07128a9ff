"""A search in which what was varied turns out to change nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from mse_core.decisions.idle_settings import UNUSED
from mse_core.decisions.search.trials import Point
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _, in_a_list


def is_alike(one: Point, other: Point) -> bool:
    first, second = ([f.value for f in (*p.figures, *p.judged)] for p in (one, other))
    return np.array_equal(first, second, equal_nan=True)


def idle_search_doubts(points: Sequence[Point]) -> Iterator[Doubt]:
    """Of the points of one rule."""
    varied = [point for point in points if point.values]
    if len(varied) > 2 and all(is_alike(point, varied[0]) for point in varied):
        declared = varied[0].procedure.declarations()
        names = in_a_list(declared[name].called for name in varied[0].values)
        sentence = _("Every value of {names} that was tried gives the very same figures.")
        advice = _("A limit may override it, or it may never come into play. Vary another setting.")
        yield Doubt(UNUSED, Gravity.MODERATE, sentence.format(names=names), advice)
