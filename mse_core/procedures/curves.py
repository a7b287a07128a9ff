"""The response of a rule that is drawn as points."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import kernel
from mse_core.i18n import N_
from mse_core.procedures.indicators import just_below
from mse_core.procedures.observed import Observed

_PIECES = 24  # Of a bent line, for drawing.


def on_curve(
    x: Array, at: Sequence[float], gives: Sequence[float], steps: bool = False, bend: float = 1
) -> Array:
    """The curve through the points (`at`, `gives`) at each `x`. Flat beyond its ends; NaN stays.

    A share s of the way from one point to the next, it has made k s / (1 + (k - 1) s) of the change
    between them. k is `bend`, so 1 is a straight line. With `steps` it has made none. Of two points
    at one place, the later counts there.
    """
    x = np.ascontiguousarray(x if steps else _onto_jumps(x, at), float)
    points = np.array([[*map(just_below, at)] if steps else at, gives], float)
    return _on_curve(x.ravel(), points, 0.0 if steps else float(bend)).reshape(x.shape)


def _onto_jumps(x: Array, at: Sequence[float], steps: bool = False) -> Array:
    """`x`, with any value that rounding alone has left short of a jump put on it."""
    for place in at if steps else (a for a, b in pairwise(at) if a == b):
        x = np.where((x >= just_below(place)) & (x < place), place, x)
    return x


def corners(at: Sequence[float], low: float, high: float, is_bent: bool = False) -> Array:
    """The places from `low` to `high` that, joined by lines, draw the curve with its steps."""
    places = [low, high, *at, *(np.array(at) - 1e-9 * (high - low))]
    if is_bent:
        places += np.linspace(at[:-1], at[1:], _PIECES).ravel().tolist()
    return np.unique(np.clip(places, low, high))


def note_reading(
    data: Observed,
    x: Array,
    y: Array,
    at: Sequence[float],
    gives: Sequence[float],
    steps: bool = False,
    bend: float = 1,
) -> None:
    """Add to the working how `y` was read from the curve at `x`."""
    x = _onto_jumps(x, at, steps)
    label, after = N_("Value of the curve"), int(np.searchsorted(at, x[0], side="right"))
    if np.isnan(x[0]):
        return
    if steps or after in (0, len(at)):
        reached = N_("Below the first point, at") if after == 0 else N_("Last point reached, at")
        data.note(reached, np.array([at[max(after - 1, 0)]]))
        data.note(label, y)
        return
    low, high = at[after - 1], at[after]
    places = {N_("indicator"): x, N_("point below"): low, N_("point above"): high}
    share = (x - low) / (high - low)
    data.formula(N_("Share of the way between points"), share, "({0} − {1}) ÷ ({2} − {1})", places)
    terms = {
        N_("value below"): gives[after - 1],
        N_("value above"): gives[after],
        N_("share"): share,
    }
    if bend == 1:
        data.formula(label, y, "{0} + ({1} − {0}) × {2}", terms)
    else:
        bent = "{0} + ({1} − {0}) × {3} × {2} ÷ (1 + ({3} − 1) × {2})"
        data.formula(label, y, bent, terms | {N_("bend"): bend})


@kernel
def _on_curve(x: Array, points: Array, bend: float) -> Array:
    """One pass for each point, with no branch in it, so that the passes are vectorised."""
    at, gives = points[0], points[1]
    y = gives[0] + 0 * x
    for p in range(len(at)):
        start, level = at[p], gives[p]
        is_sloped = bend > 0 and p + 1 < len(at) and at[p + 1] > start
        over = 1 / (at[p + 1] - start) if is_sloped else 0.0
        change = gives[p + 1] - level if is_sloped else 0.0
        if is_sloped and bend != 1:
            for i in range(len(x)):
                share = min(max((x[i] - start) * over, 0.0), 1.0)
                made = bend * share / (1 + (bend - 1) * share)
                y[i] = level + change * made if x[i] >= start else y[i]
        else:
            for i in range(len(x)):
                y[i] = level + change * ((x[i] - start) * over) if x[i] >= start else y[i]
    return y
