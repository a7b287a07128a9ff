"""Means and quantiles of weighted replicates, each with its Monte Carlo error.

Values come as (OMs, replicates), with one weight for each OM. Replicate i meets the same random
numbers under every OM and MP, so errors are found from each replicate's summed influence on the
estimate. That makes them right for pooled OMs, and paired between MPs.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from mse_core.arrays import Array


@dataclass(frozen=True)
class Estimate:
    """`value` is NaN where it has no meaning, and infinite for a goal that is not reached."""

    value: float
    influence: Array | None = field(default=None, repr=False)

    @property
    def se(self) -> float:
        return _standard_error(self.influence)


NO_ESTIMATE = Estimate(math.nan)


def paired_error(first: Estimate, second: Estimate) -> float:
    """The Monte Carlo error of the difference between two MPs on the same futures."""
    if first.influence is None or second.influence is None:
        return math.nan
    return _standard_error(first.influence - second.influence)


def cannot_tell_apart(first: Estimate, second: Estimate) -> bool:
    return first.value == second.value or (
        abs(first.value - second.value) < 2 * paired_error(first, second)
    )


def mean(values: Array, weights: Array) -> Estimate:
    if not np.isfinite(values).all():
        return Estimate(float(values.max()))
    by_replicate = weights @ values
    return Estimate(float(weights @ values.mean(axis=1)), by_replicate)


def quantile(values: Array, weights: Array, level: float) -> Estimate:
    # The density at the quantile is read from its neighbours, two binomial errors away.
    reach = 2 * math.sqrt(level * (1 - level) / values.shape[1])
    levels = np.array([max(level - reach, 0), level, min(level + reach, 1)])
    low, value, high = quantiles(values, weights, levels).tolist()
    if not math.isfinite(high - low):
        return Estimate(value)
    sparsity = (high - low) / (levels[2] - levels[0])
    return Estimate(value, np.dot(-sparsity * weights, values <= value))


def quantiles(values: Array, weights: Array, levels: Array) -> Array:
    """Of one OM, interpolated as is usual; of several, from the weighted distribution itself."""
    if len(values) > 1:
        order = np.argsort(values, axis=None)
        cumulative = np.cumsum(weights[order // values.shape[1]])
        # The allowance keeps rounding in the sum from moving a level that falls on a step.
        found = np.searchsorted(cumulative, np.asarray(levels) * cumulative[-1] * (1 - 1e-12))
        return values.ravel()[order[found]]
    return interpolated(values[0], levels)


def interpolated(values: Array, levels: Array) -> Array:
    """Quantiles along the last axis. Unlike NumPy's, they allow infinities, and sort but once."""
    ordered = np.sort(values)
    position = np.asarray(levels) * (ordered.shape[-1] - 1)
    below, above = ordered[..., position.astype(int)], ordered[..., np.ceil(position).astype(int)]
    gap = np.subtract(above, below, out=np.zeros(below.shape), where=above != below)
    return below + gap * (position % 1)


def _standard_error(influence: Array | None) -> float:
    if influence is None or len(influence) < 2:
        return math.nan
    shifted, count = influence - influence[0], len(influence)  # So that equal values give 0.
    squares = float(np.einsum("i,i", shifted, shifted)) - float(shifted.sum()) ** 2 / count
    return math.sqrt(max(squares, 0) / (count - 1) / count)
