"""Fitting a three-parameter stock model to many sets of log indices at once.

Levenberg-Marquardt within bounds, with each catchability in closed form. Attempts run side by
side, drop out as they finish, and never affect one another.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel
from mse_core.compute.lanes import WIDTH, fma, load, store, zeros

_TOLERANCE = 1e-9  # The share of the misfit that a further step could still remove.
_LONGEST_STEP = 1.0
_NEAR = 1e-5  # This close to a bound is on it.
_STUCK = 1e9  # Damping at which no step downhill is left.
_MOST_CORRECTIONS = 4
_BATCH = 31 * WIDTH  # Few enough for their paths to stay in the cache.

# The rows of a local quadratic: the misfit, J'e, and the upper triangle of J'J by rows.
_MISFIT, _SLOPE, _CURVE, _ROWS = 0, 1, 4, 10
_DAMPING, _PROMISED, _CORRECTIONS = range(3)  # The rows of an attempt's state.


@dataclass(frozen=True)
class Solution:
    theta: Array  # (3, attempts)
    misfit: Array  # Infinite where the stock could not have supplied the catches.
    converged: Array

    def best_of(self, starts: int) -> "Solution":
        """Where the attempts are `starts` runs over the same data sets, the best for each set."""
        by_start = self.misfit.reshape(starts, -1)
        # Ties go to the earlier start, so that rounding cannot choose between equal optima.
        first = (by_start <= by_start.min(axis=0) * (1 + 1e-7)).argmax(axis=0)
        best = first * len(first) + np.arange(len(first))
        return Solution(self.theta[:, best], self.misfit[best], self.converged[best])


@dataclass(frozen=True)
class Problem:
    """`model(theta, sets)` gives (4, years, attempts): the relative biomass that the indices see,
    then the derivative of its log by each parameter. `sets` is each attempt's data set."""

    model: Callable[[Array, Array], Array]
    log_indices: Array  # (years, indices, data sets); NaN is missing, in all sets or in none.
    weights: Array  # (indices,)
    low: Array
    high: Array

    def misfit(self, theta: Array, sets: Array) -> Array:
        """The sum to be minimised, (attempts,), at `theta`, (3, attempts), for the data in `sets`.

        It is sum(weight (ln I - ln q - ln B)^2), where each index's ln q is its mean of
        ln I - ln B. It is infinite where the model gives NaN.
        """
        return self._quadratic(theta, sets)[_MISFIT]

    def solve(self, start: Array, sets: Array, most_steps: int) -> Solution:
        """Minimise the misfit within the bounds, from each column of `start`, (3, attempts).

        `sets` is each attempt's data set. One that is stuck, or has used `most_steps`, keeps its
        best point and is marked as not converged.
        """
        trial = np.ascontiguousarray(np.clip(start, self.low[:, None], self.high[:, None]))
        count = len(sets)
        theta, active = trial.copy(), np.arange(count)
        best = np.full((_ROWS, count), np.inf)
        state = np.repeat([[1e-3], [1.0], [0.0]], count, axis=1)
        converged = np.zeros(count, bool)
        for _step in range(most_steps):
            if not len(active):
                break
            found = self._quadratic(trial, sets[active])
            active, trial = _advance(
                active, trial, found, self.low, self.high, theta, best, state, converged
            )
        return Solution(theta, best[_MISFIT], converged)

    def at_bound(self, theta: Array) -> Array:
        """(3, attempts): whether each parameter that is free to move lies on a bound."""
        low, high = self.low[:, None], self.high[:, None]
        return (low < high) & ((theta < low + _NEAR) | (theta > high - _NEAR))

    @cached_property
    def _observations(self) -> tuple[Array, Array, Array]:
        """Each set's values in a row, index by index; their years; and where each index ends."""
        index, year = np.nonzero(~np.isnan(self.log_indices[:, :, 0].T))
        ends = np.searchsorted(index, np.arange(len(self.weights)), side="right")
        return self.log_indices[year, index].T.copy(), year.copy(), ends

    def _quadratic(self, theta: Array, sets: Array) -> Array:
        out = np.empty((_ROWS, len(sets)))
        with np.errstate(invalid="ignore", divide="ignore"):
            for first in range(0, len(sets), _BATCH):
                batch = slice(first, first + _BATCH)
                path = self.model(np.ascontiguousarray(theta[:, batch]), sets[batch])
                np.log(path[0], out=path[0])
                _sum_squares(path, *self._observations, self.weights, sets[batch], out, first)
        out[_MISFIT, np.isnan(out[_MISFIT])] = np.inf
        return out


@kernel
def _sum_squares(
    path: Array,
    logs: Array,
    years: Array,
    ends: Array,
    weights: Array,
    sets: Array,
    out: Array,
    offset: int,
) -> None:
    """Write each attempt's misfit, J'e and J'J into `out`, (10, attempts), from column `offset`.

    e is the log index less log biomass, and a, b and c, the columns of J, are the derivatives of
    log biomass. Each is centred on its index's mean, which fits the catchability, and scaled by
    the root of the index's weight. `path` is (4, years, attempts), with biomass already logged.
    """
    seen = np.zeros((len(years), WIDTH))
    for i in range(0, len(sets), WIDTH):
        for lane in range(min(WIDTH, len(sets) - i)):
            values = logs[sets[i + lane]]
            for row in range(len(values)):
                seen[row, lane] = values[row]
        ee = ea = eb = ec = aa = ab = ac = bb = bc = cc = zeros()
        start = 0
        for index, end in enumerate(ends):
            mean_e = mean_a = mean_b = mean_c = zeros()
            for row in range(start, end):
                year = years[row]
                mean_e = mean_e + load(seen, (row, 0)) - load(path, (0, year, i))
                mean_a = mean_a + load(path, (1, year, i))
                mean_b = mean_b + load(path, (2, year, i))
                mean_c = mean_c + load(path, (3, year, i))
            share, root = 1 / max(end - start, 1), np.sqrt(weights[index])
            for row in range(start, end):
                year = years[row]
                e = root * (load(seen, (row, 0)) - load(path, (0, year, i)) - share * mean_e)
                a = root * (load(path, (1, year, i)) - share * mean_a)
                b = root * (load(path, (2, year, i)) - share * mean_b)
                c = root * (load(path, (3, year, i)) - share * mean_c)
                ee, ea, eb, ec = fma(e, e, ee), fma(e, a, ea), fma(e, b, eb), fma(e, c, ec)
                aa, ab, ac = fma(a, a, aa), fma(a, b, ab), fma(a, c, ac)
                bb, bc, cc = fma(b, b, bb), fma(b, c, bc), fma(c, c, cc)
            start = end
        for row, total in enumerate((ee, ea, eb, ec, aa, ab, ac, bb, bc, cc)):
            store(out, (row, offset + i), total)


@kernel
def _advance(
    active: Array,
    trial: Array,
    found: Array,
    low: Array,
    high: Array,
    theta: Array,
    best: Array,
    state: Array,
    converged: Array,
) -> tuple[Array, Array]:
    """One Levenberg-Marquardt iteration: the attempts that go on, and their next trials, (3, n).

    `found` is the local quadratic at each `trial`. A trial that is kept goes into `theta` and
    `best`; the damping follows the ratio of the actual fall in misfit to the promised one.
    `state` and `converged` are also updated in place.
    """
    going, proposed, count = np.empty_like(active), np.empty_like(trial), 0
    for slot, i in enumerate(active):
        misfit, damping = found[_MISFIT, slot], state[_DAMPING, i]
        gain = (best[_MISFIT, i] - misfit) / state[_PROMISED, i]
        steepness = found[_CURVE, slot] + found[_CURVE + 3, slot] + found[_CURVE + 5, slot]
        if gain < 0.25 and misfit < np.inf and state[_CORRECTIONS, i] < _MOST_CORRECTIONS:
            # A stock that was once nearly gone makes a narrow, curved valley, and a straight step
            # ends up its side. A heavily damped step from there drops back to the floor.
            step = _step(found, trial, slot, low, high, damping + 1e-3 * steepness)
            if best[_MISFIT, i] - misfit + step[3] > 0.25 * state[_PROMISED, i] - 0.1 * step[3]:
                state[_CORRECTIONS, i] += 1
                for j in range(3):
                    proposed[j, count] = min(max(trial[j, slot] + step[j], low[j]), high[j])
                going[count] = i
                count += 1
                continue
        if gain > 0:
            for row in range(_ROWS):
                best[row, i] = found[row, slot]
            for j in range(3):
                theta[j, i] = trial[j, slot]
            damping *= 0.2 if gain > 0.75 else 1.0 if gain > 0.25 else 3.0
        else:
            damping = max(8 * damping, 1e-3)
        if best[_MISFIT, i] == np.inf or damping > _STUCK:
            continue
        # The floor is for exact data, whose misfit is only rounding.
        if _step(best, theta, i, low, high, 1e-9)[3] <= _TOLERANCE * max(best[_MISFIT, i], 1e-2):
            converged[i] = True
            continue
        step = _step(best, theta, i, low, high, damping)
        share = min(1.0, _LONGEST_STEP / max(abs(step[0]), abs(step[1]), abs(step[2])))
        for j in range(3):  # Stop at the first bound: sliding along it would leave the valley.
            if step[j]:
                share = min(share, ((high[j] if step[j] > 0 else low[j]) - theta[j, i]) / step[j])
        for j in range(3):
            proposed[j, count] = min(max(theta[j, i] + share * step[j], low[j]), high[j])
        state[_DAMPING, i], state[_CORRECTIONS, i] = damping, 0
        state[_PROMISED, i] = step[3] * share * (2 - share)
        going[count] = i
        count += 1
    return going[:count], proposed[:, :count].copy()


@inlined
def _step(
    local: Array, theta: Array, i: int, low: Array, high: Array, damping: float
) -> tuple[float, float, float, float]:
    """The damped Gauss-Newton step of attempt `i` in each parameter, and the promised fall.

    A parameter that the step would take through the bound on which it lies is held, and the step
    is worked out again.
    """
    u, v, w = 1.0 * (low[0] < high[0]), 1.0 * (low[1] < high[1]), 1.0 * (low[2] < high[2])
    while True:
        a, b, c, fall = _free_step(local, i, u, v, w, damping)
        held_a = _is_blocked(theta[0, i], a, low[0], high[0])
        held_b = _is_blocked(theta[1, i], b, low[1], high[1])
        held_c = _is_blocked(theta[2, i], c, low[2], high[2])
        if not (held_a or held_b or held_c):
            return a, b, c, fall
        # First hold those that the slope itself presses against their bound.
        pressed_a = held_a and a * local[_SLOPE, i] > 0
        pressed_b = held_b and b * local[_SLOPE + 1, i] > 0
        pressed_c = held_c and c * local[_SLOPE + 2, i] > 0
        if pressed_a or pressed_b or pressed_c:
            held_a, held_b, held_c = pressed_a, pressed_b, pressed_c
        u, v, w = u * (not held_a), v * (not held_b), w * (not held_c)


@inlined
def _is_blocked(value: float, step: float, low: float, high: float) -> bool:
    """Whether `value` lies on a bound and `step` points out through it."""
    return (value < low + _NEAR and step < 0) or (value > high - _NEAR and step > 0)


@inlined
def _free_step(
    local: Array, i: int, u: float, v: float, w: float, damping: float
) -> tuple[float, float, float, float]:
    """The step d that solves (J'J + damping I) d = J'e, and the fall in misfit that it promises.

    The fall is d'J'e + damping d'd. `u`, `v` and `w` are 1 for a parameter that may move, else 0.
    """
    ga, gb, gc = u * local[_SLOPE, i], v * local[_SLOPE + 1, i], w * local[_SLOPE + 2, i]
    ab, ac, bc = (
        u * v * local[_CURVE + 1, i],
        u * w * local[_CURVE + 2, i],
        v * w * local[_CURVE + 4, i],
    )
    over_a = 1 / (max(local[_CURVE, i], 0.0) + damping)
    over_b = 1 / (max(local[_CURVE + 3, i] - ab * ab * over_a, 0.0) + damping)
    cross, rest_b = bc - ab * ac * over_a, gb - ab * over_a * ga
    curve_c = local[_CURVE + 5, i] - ac * ac * over_a - cross * cross * over_b
    c = (gc - ac * over_a * ga - cross * over_b * rest_b) / (max(curve_c, 0.0) + damping)
    b = (rest_b - cross * c) * over_b
    a = (ga - ab * b - ac * c) * over_a
    return a, b, c, a * ga + b * gb + c * gc + damping * (a * a + b * b + c * c)
