"""Finding how hard the past catches must have pressed on a stock, to leave it where it is.

Pressure is the largest catch over K. Depletion falls with it, ever more steeply, until the stock
cannot supply its catches.
"""

from collections.abc import Callable

import numpy as np

from mse_core.arrays import Array

SOLVED, TOO_HIGH, TOO_LOW, _OPEN = range(4)

# Given the replicates to run, a function from their pressure to final depletion and collapse.
Simulator = Callable[[Array], Callable[[Array], tuple[Array, Array]]]

TOLERANCE = 1e-5
_MOST_STEPS = 60
_WORTH_REGROUPING = 0.75
_STRAIGHTENING = 2.5  # This power of depletion is nearer to a straight line in pressure.


def find_pressure(
    simulator: Simulator, target: Array, guess: Array, tolerance: float
) -> tuple[Array, Array]:
    """The pressure (largest catch / K) that gives each `target` depletion, and the outcome.

    All arrays are (replicates,). The outcome is SOLVED, to a relative `tolerance`; TOO_HIGH, if
    even no fishing ends at or below the target; or TOO_LOW, if the stock collapses or the search
    runs out.
    """
    pressure, outcome = guess.copy(), np.full(len(target), _OPEN)
    lanes = np.arange(len(target))
    simulate = simulator(lanes)
    untouched = simulate(np.zeros(len(target)))[0]
    outcome[untouched <= target * (1 + tolerance)] = TOO_HIGH
    search = _Search(_excess(untouched, target))
    for _step in range(_MOST_STEPS):
        is_open = outcome[lanes] == _OPEN
        if not is_open.any():
            break
        if is_open.mean() < _WORTH_REGROUPING:
            lanes, search = lanes[is_open], search.only(is_open)
            simulate, is_open = simulator(lanes), is_open[is_open]
        tried, wanted = pressure[lanes], target[lanes]
        depletion, fell_short = simulate(tried)
        is_met = np.abs(depletion - wanted) <= tolerance * wanted
        # A stock that has already failed would only fail again under more pressure.
        is_lost = fell_short & (is_met | (depletion > wanted))
        outcome[lanes[is_open & is_met]] = SOLVED
        outcome[lanes[is_open & is_lost]] = TOO_LOW
        following = search.next(tried, _excess(depletion, wanted), fell_short)
        pressure[lanes] = np.where(outcome[lanes] == _OPEN, following, tried)
    return pressure, np.where(outcome == _OPEN, TOO_LOW, outcome)


def _excess(depletion: Array, target: Array) -> Array:
    return depletion**_STRAIGHTENING - target**_STRAIGHTENING


class _Search:
    """Interpolation through the last three stocks that lasted, kept within a bracket."""

    def __init__(self, excess: Array) -> None:
        self.low, self.high = np.zeros_like(excess), np.full_like(excess, np.inf)
        self.x, self.y = np.full((2, 3, len(excess)), np.nan)  # Newest first.
        self.x[0], self.y[0] = 0, excess

    def only(self, kept: Array) -> "_Search":
        vars(self).update({name: values[..., kept] for name, values in vars(self).items()})
        return self

    def next(self, tried: Array, excess: Array, fell_short: Array) -> Array:
        self.low = np.where(excess > 0, tried, self.low)
        self.high = np.where(excess > 0, self.high, tried)
        self.x = np.where(fell_short, self.x, [tried, *self.x[:2]])
        self.y = np.where(fell_short, self.y, [excess, *self.y[:2]])
        (x0, x1, x2), (y0, y1, y2) = self.x, self.y
        with np.errstate(all="ignore"):
            # Thiele's continued fraction, which follows a curve that is heading for a cliff.
            near, far = (y1 - y0) / (x1 - x0), (y2 - y0) / (x2 - x0)
            curved = x0 - y0 / (near - y1 * (far - near) / (y2 - y1))
            straight = x0 - 0.5 * y0 / near
        halfway = np.minimum((self.low + self.high) / 2, 3 * tried)
        trial = np.where(np.isnan(x2), straight, curved)
        return np.where(
            (trial > self.low) & (trial < np.minimum(self.high, 3 * tried)), trial, halfway
        )
