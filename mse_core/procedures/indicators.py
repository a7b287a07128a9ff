"""Summaries of a window of data, (years, series, replicates), that skip missing values.

Each gives (series, replicates), with NaN for a series that has too few values. A value is
missing in every replicate or in none, so the first replicate tells.
"""

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel
from mse_core.compute.lanes import WIDTH, fma, load, log, store, zeros


@inlined
def _weighted_sums(window: Array, weights: Array) -> Array:
    """`weights` is (years, series). A series with no weights at all gives NaN."""
    window, sums = np.ascontiguousarray(window), np.empty(window.shape[1:])
    for series in range(len(sums)):
        nothing = 0.0 if weights[:, series].any() else np.nan
        for i in range(0, window.shape[2], WIDTH):
            total = zeros() + nothing
            for year in range(len(window)):
                if weights[year, series] != 0:
                    total = fma(weights[year, series], load(window, (year, series, i)), total)
            store(sums, (series, i), total)
    return sums


@kernel
def window_mean(window: Array) -> Array:
    """The mean of the values that exist."""
    exists = np.isfinite(window[:, :, 0])
    return _weighted_sums(window, exists / np.maximum(exists.sum(axis=0), 1))


@inlined
def _slope_weights(window: Array) -> Array:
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
    """The least-squares change per year. It needs two values."""
    return _weighted_sums(window, _slope_weights(window))


@kernel
def average_slope(window: Array) -> Array:
    """`average(window_slope(window))`, in one pass."""
    weights = _slope_weights(window)
    weights /= max(np.count_nonzero(np.abs(weights).sum(axis=0)), 1)
    rows = np.ascontiguousarray(window).reshape(weights.size, 1, window.shape[2])
    return _weighted_sums(rows, weights.reshape(weights.size, 1))[0]


@kernel
def take_logs(values: Array, logs: Array) -> None:
    """An index that has fallen to 0 is very low, not missing."""
    for series in range(len(logs)):
        for i in range(0, logs.shape[1], WIDTH):
            store(logs, (series, i), log(load(values, (series, i))))


def average(by_series: Array) -> Array:
    """The mean over the series that have a value, (replicates,); NaN if none has."""
    return by_series[0] if len(by_series) == 1 else window_mean(by_series[:, None])[0]
