"""Summaries of a window of data, (years, series, replicates), that skip missing values.

Each gives (series, replicates), with NaN for a series that has too few values. A value is
missing in every replicate or in none, so the first replicate tells.
"""

import numpy as np

from mse_core.arrays import Array
from mse_core.compiled import inlined, kernel


@inlined
def _weighted_sum(window: Array, series: int, weights: Array, out: Array) -> None:
    out[:] = 0.0
    for year in range(len(weights)):
        weight = weights[year]
        if weight != 0:
            values = window[year, series]
            for i in range(len(out)):
                out[i] += weight * values[i]


@kernel
def window_mean(window: Array) -> Array:
    """The mean of the values that exist."""
    means = np.empty(window.shape[1:])
    for series in range(len(means)):
        exists = np.isfinite(window[:, series, 0])
        if exists.any():
            _weighted_sum(window, series, exists / exists.sum(), means[series])
        else:
            means[series] = np.nan
    return means


@kernel
def window_slope(window: Array) -> Array:
    """The least-squares change per year. It needs two values."""
    slopes = np.empty(window.shape[1:])
    years = np.arange(len(window))
    for series in range(len(slopes)):
        exists = np.isfinite(window[:, series, 0])
        if exists.sum() >= 2:
            centred = (years - (years * exists).sum() / exists.sum()) * exists
            _weighted_sum(window, series, centred / (centred**2).sum(), slopes[series])
        else:
            slopes[series] = np.nan
    return slopes


def average(by_series: Array) -> Array:
    """The mean over the series that have a value, (replicates,); NaN if none has."""
    return window_mean(by_series[:, None])[0]
