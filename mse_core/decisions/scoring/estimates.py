"""Means and quantiles of weighted replicates, each with its Monte Carlo error.

Values come as (OMs, replicates), with one weight for each OM. Replicate i meets the same random
numbers under every OM and MP, so errors are found from each replicate's summed influence on the
estimate. That makes them right for pooled OMs, and paired between MPs.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import kernel


@dataclass(frozen=True)
class Estimate:
    """`value` is NaN where it has no meaning, and infinite for a goal that is not reached."""

    value: float
    influence: Array | None = field(default=None, repr=False)

    @property
    def se(self) -> float:
        """The Monte Carlo standard error, in the unit of `value`; NaN if it is not known."""
        return math.nan if self.influence is None else _standard_error(self.influence)


NO_ESTIMATE = Estimate(math.nan)


def paired_error(first: Estimate, second: Estimate) -> float:
    """The Monte Carlo error of the difference between two MPs on the same futures.

    It is sd(d) / sqrt(replicates), where d is the difference in each replicate's influence.
    """
    if first.influence is None or second.influence is None:
        return math.nan
    return _standard_error(first.influence - second.influence)


def cannot_tell_apart(first: Estimate, second: Estimate) -> bool:
    """Whether two estimates are equal, or differ by less than twice their paired error."""
    return first.value == second.value or (
        abs(first.value - second.value) < 2 * paired_error(first, second)
    )


def mean(values: Array, weights: Array) -> Estimate:
    """The sum over OMs of weight x mean over replicates, for weights that add up to 1.

    If any value is NaN or +inf, so is the estimate, and it has no error.
    """
    if not np.isfinite(values).all():
        return Estimate(float(values.max()))
    by_replicate = weights @ values
    return Estimate(float(weights @ values.mean(axis=1)), by_replicate)


def quantile(values: Array, weights: Array, level: float) -> Estimate:
    """The weighted quantile Q at `level`, p, with its Monte Carlo error.

    A replicate's influence is -s x the weight of the OMs in which it is at or below Q. The
    sparsity s, 1 / density, is the slope of Q over p +/- 2 sqrt(p (1 - p) / replicates), kept
    within 0 to 1. For one OM, the error is thus about s sqrt(p (1 - p) / replicates).
    """
    reach = 2 * math.sqrt(level * (1 - level) / values.shape[1])
    first, last = max(level - reach, 0), min(level + reach, 1)
    low, value, high = quantiles(values, weights, np.array([first, level, last])).tolist()
    if not math.isfinite(high - low):
        return Estimate(value)
    sparsity = (high - low) / (last - first)
    return Estimate(value, _weight_at_or_below(values, -sparsity * weights, value))


def quantiles(values: Array, weights: Array, levels: Array) -> Array:
    """Weighted quantiles, (levels,), of `values`, (OMs, replicates).

    For one OM they are interpolated linearly. For several, each is the least value at which the
    cumulative weight reaches the level.
    """
    if len(values) > 1:
        order = np.argsort(values, axis=None)
        cumulative = np.cumsum(weights[order // values.shape[1]])
        # The allowance keeps rounding in the sum from moving a level that falls on a step.
        found = np.searchsorted(cumulative, np.asarray(levels) * cumulative[-1] * (1 - 1e-12))
        return values.ravel()[order[found]]
    return interpolated(values[0], levels)


def interpolated(values: Array, levels: Array) -> Array:
    """Linearly interpolated quantiles along the last axis, from (n,) or (rows, n).

    The levels take the place of that axis. Unlike NumPy's, they allow +inf, and sort only once.
    """
    rows = np.array(values, float, order="C", ndmin=2)
    rows.sort()
    return _between_neighbours(rows, np.array(levels, float)).reshape(*values.shape[:-1], -1)


# These are kernels because a frontier scores every point, and NumPy's many small calls add up.
@kernel
def _between_neighbours(ordered: Array, levels: Array) -> Array:
    """Quantiles, (rows, levels), of sorted rows of n: linear at position level x (n - 1)."""
    found = np.empty((len(ordered), len(levels)))
    for row, column in np.ndindex(found.shape):
        position = levels[column] * (ordered.shape[1] - 1)
        below, above = ordered[row, int(position)], ordered[row, math.ceil(position)]
        found[row, column] = below if above == below else below + (above - below) * (position % 1)
    return found


@kernel
def _weight_at_or_below(values: Array, weights: Array, threshold: float) -> Array:
    """For each replicate, the summed weights of the OMs in which it is at or below `threshold`."""
    total = np.zeros(values.shape[1])
    for om in range(len(values)):
        for i in range(len(total)):
            total[i] += weights[om] * (values[om, i] <= threshold)
    return total


@kernel
def _standard_error(influence: Array) -> float:
    """sd / sqrt(n) of n values, with n - 1 degrees of freedom. NaN for fewer than two."""
    count, total, squares = len(influence), 0.0, 0.0
    if count < 2:
        return math.nan
    for value in influence:
        shifted = value - influence[0]  # So that equal values give 0.
        total, squares = total + shifted, squares + shifted * shifted
    return math.sqrt(max(squares - total * total / count, 0) / (count - 1) / count)
