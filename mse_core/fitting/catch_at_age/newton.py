"""The least cost, by Newton's method. Second derivatives are differences of the gradient."""

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import kernel
from mse_core.compute.lanes import WIDTH
from mse_core.fitting.catch_at_age.dynamics import SLOPE, VALUE, Problem, Scratch, scratch_for
from mse_core.fitting.catch_at_age.likelihood import evaluate

_NUDGE = 1e-5
_SETTLED = 1e-3  # A step that would save less cost than this is the last, and is taken unchecked.
_MOST_STEPS = 150
_LONGEST = 3.0  # Of any parameter in one step.
# Shares of a step that are tried at once. No more than the narrowest lanes, so all machines agree.
_SHARES = np.array(
    [1, 2, 1.4, 0.8, 0.6, 0.45, 0.3, 0.2, 0.13, 0.08, 0.04, 0.02, 1e-2, 3e-3, 1e-3, 0]
)


@kernel
def _place(work: Scratch, point: Array) -> None:
    for row in range(len(point)):
        for lane in range(WIDTH):
            work.parameters[row, VALUE, lane] = point[row]


@kernel
def _differences(
    p: Problem, work: Scratch, point: Array, free: Array, slopes: Array, nudge: float
) -> Array:
    """The change in the gradient, which is `slopes` at `point`, for each unit of each parameter."""
    count, theta, cost = len(free), work.parameters, np.empty(WIDTH)
    found = np.empty((count, count))
    for first in range(0, count, WIDTH):
        _place(work, point)
        lanes = min(WIDTH, count - first)
        for lane in range(lanes):
            theta[free[first + lane], VALUE, lane] += nudge
        evaluate(p, work, cost)
        for row in range(count):
            for lane in range(lanes):
                found[row, first + lane] = (theta[free[row], SLOPE, lane] - slopes[row]) / nudge
    return found


def curvature(p: Problem, point: Array, free: Array) -> Array:
    """The second derivatives by the `free` parameters, from central differences."""
    work, unknown = scratch_for(p), np.zeros(len(free))  # The gradient at `point` cancels.
    above, below = (_differences(p, work, point, free, unknown, h) for h in (_NUDGE, -_NUDGE))
    return (above + below + above.T + below.T) / 4


@kernel
def _factor(second: Array, damping: float, upper: Array) -> bool:
    """Cholesky's, of `second` + `damping` I, into `upper`. False if that is not positive definite.

    LAPACK's would start threads of its own, under ours.
    """
    count = len(second)
    for row in range(count):
        line = upper[row, row:]
        for column in range(len(line)):
            line[column] = 0.5 * (second[row, row + column] + second[row + column, row])
        line[0] += damping
        for above in range(row):
            earlier = upper[above, row:]
            share = earlier[0]
            for column in range(len(line)):
                line[column] -= share * earlier[column]
        if not line[0] > 0:
            return False
        per = 1 / np.sqrt(line[0])
        for column in range(len(line)):
            line[column] *= per
    return True


@kernel
def _solve(upper: Array, slopes: Array, step: Array) -> float:
    """Fill `step` with Newton's, and return the cost that it should save."""
    count, saved = len(slopes), 0.0
    for row in range(count):
        step[row] = -slopes[row]
    for row in range(count):
        step[row] /= upper[row, row]
        saved += 0.5 * step[row] ** 2
        for column in range(row + 1, count):
            step[column] -= step[row] * upper[row, column]
    for row in range(count - 1, -1, -1):
        rest = step[row]
        for column in range(row + 1, count):
            rest -= upper[row, column] * step[column]
        step[row] = rest / upper[row, row]
    return saved


@kernel
def _advance(
    p: Problem, work: Scratch, point: Array, free: Array, step: Array, slopes: Array
) -> float:
    """Move `point` by the best share of `step`. Fills `slopes` there, and returns the cost."""
    theta, costs, longest, best = work.parameters, np.empty(WIDTH), _LONGEST, len(_SHARES) - 1
    _place(work, point)
    for row in range(len(free)):
        longest = max(longest, abs(step[row]))
    for row in range(len(free)):
        for lane in range(len(_SHARES)):
            theta[free[row], VALUE, lane] += step[row] * _SHARES[lane] * _LONGEST / longest
    evaluate(p, work, costs)
    for lane in range(len(_SHARES)):
        best = lane if costs[lane] < costs[best] else best
    for row in range(len(free)):
        point[free[row]] = theta[free[row], VALUE, best]
        slopes[row] = theta[free[row], SLOPE, best]
    return costs[best]


@kernel
def minimise(p: Problem, point: Array, free: Array) -> tuple[float, bool]:
    """Move the `free` parameters of `point` to the nearest minimum.

    Returns the cost, and whether it settled at a point from which every direction leads up.
    Second derivatives are kept for as long as each step gains much on the last.
    """
    count, work = len(free), scratch_for(p)
    slopes, step, upper = np.empty(count), np.zeros(count), np.empty((count, count))
    cost = _advance(p, work, point, free, step, slopes)
    damping, last, is_stale = 0.0, np.inf, True
    for _step in range(_MOST_STEPS):
        if is_stale:
            second = _differences(p, work, point, free, slopes, _NUDGE)
            damping = damping / 16 if damping > 0.1 else 0.0
            while not _factor(second, damping, upper):
                damping = max(4 * damping, 0.1)
                if damping > 1e14:
                    return cost, False
        saved = _solve(upper, slopes, step)
        if saved < _SETTLED and not damping:
            for row in range(count):
                point[free[row]] += step[row]
            return cost - saved, True
        before, cost = cost, _advance(p, work, point, free, step, slopes)
        if is_stale and not cost < before - 1e-9:
            return cost, False
        is_stale = damping > 0 or before - cost < 0.5 * saved or (not is_stale and saved > last / 4)
        last = saved
    return cost, False
