"""Summaries of a window of data, (years, series, replicates), that skip missing values.

Each gives (series, replicates), with NaN for a series that has too few values. A value is
missing in every replicate or in none, so the first replicate tells.
"""

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel
from mse_core.compute.lanes import WIDTH, fma, load, log, store, zeros


@inlined
def _count(flags: Array) -> int:
    """numba's own `sum` and `any` import SciPy's linear algebra whenever a kernel is loaded."""
    count = 0
    for flag in flags:
        count += flag != 0
    return count


@inlined
def _weighted_sums(window: Array, weights: Array) -> Array:
    """The sum over years of weight x value, (series, replicates), for `weights` (years, series).

    Years of weight 0 are skipped, so they may hold NaN. A series with no other years gives NaN.
    """
    window, sums = np.ascontiguousarray(window), np.empty(window.shape[1:])
    for series in range(len(sums)):
        nothing = 0.0 if _count(weights[:, series]) else np.nan
        for i in range(0, window.shape[2], WIDTH):
            total = zeros() + nothing
            for year in range(len(window)):
                if weights[year, series] != 0:
                    total = fma(weights[year, series], load(window, (year, series, i)), total)
            store(sums, (series, i), total)
    return sums


@kernel
def window_mean(window: Array) -> Array:
    """The arithmetic mean over the years that have a value, (series, replicates); NaN if none."""
    weights = np.isfinite(window[:, :, 0]).astype(np.float64)
    for of_series in weights.T:
        of_series /= max(_count(of_series), 1)
    return _weighted_sums(window, weights)


@inlined
def _slope_weights(window: Array) -> Array:
    """Weights, (years, series), whose sum with the values is their least-squares slope on year.

    w[t] = (t - mean t) / sum((t - mean t)^2) over the years that have a value. It is 0 in other
    years, and throughout a series with fewer than two values.
    """
    weights = np.zeros(window.shape[:2])
    for series in range(window.shape[1]):
        count = total = squares = 0
        for year in range(len(window)):
            if np.isfinite(window[year, series, 0]):
                count, total, squares = count + 1, total + year, squares + year**2
        for year in range(len(window)):
            if count >= 2 and np.isfinite(window[year, series, 0]):
                weights[year, series] = (count * year - total) / (count * squares - total**2)
    return weights


@kernel
def window_slope(window: Array) -> Array:
    """The least-squares slope on year, (series, replicates); NaN with fewer than two values.

    It is in the window's unit per year, so about a proportional change for a window of logs.
    """
    return _weighted_sums(window, _slope_weights(window))


@kernel
def average_slope(window: Array) -> Array:
    """The mean slope of the series that have one, (replicates,); NaN if none has.

    Equal to `average(window_slope(window))`, in one pass.
    """
    weights = _slope_weights(window)
    sloped = 0
    for of_series in weights.T:
        sloped += _count(of_series) > 0
    weights /= max(sloped, 1)
    rows = np.ascontiguousarray(window).reshape(weights.size, 1, window.shape[2])
    return _weighted_sums(rows, weights.reshape(weights.size, 1))[0]


@kernel
def take_logs(values: Array, logs: Array) -> None:
    """Fill `logs`, (series, replicates), with the natural logs of `values`, which may be `logs`.

    NaN stays NaN, but 0 gives about -709: an index that has fallen to 0 is very low, not missing.
    """
    for series in range(len(logs)):
        for i in range(0, logs.shape[1], WIDTH):
            store(logs, (series, i), log(load(values, (series, i))))


def just_below(level: float) -> float:
    """Where `level` counts as reached. A mean that equals it on paper may fall a rounding short."""
    return level - 1e-12 * max(abs(level), 1)


def average(by_series: Array) -> Array:
    """The mean over the series that have a value, (replicates,); NaN if none has."""
    return by_series[0] if len(by_series) == 1 else window_mean(by_series[:, None])[0]
