"""The local regression behind Ismooth, as R's loess gives it (cmlegault/PlanBsmooth)."""

from functools import lru_cache

import numpy as np

from mse_core.arrays import Array

_NEIGHBOURS = 9.9  # Years of a complete series that each fit spans.
_MARGIN = 0.005  # Of the years' range: how far beyond the data loess puts its last fit.
FEWEST_VALUES = 5  # A quadratic needs three with some weight, and the furthest two may have none.


@lru_cache(maxsize=256)
def smoother(years: tuple[int, ...], count: int) -> Array | None:
    """Weights, (count, years), whose sums with the values are the last `count` smoothed ones.

    With n values spanning Y years, each fit is a quadratic with tricube weights that reach 0 at
    the q-th nearest year, q = floor(9.9 n / Y). The newest year is not fitted itself: it lies on
    the cubic Hermite curve between the fits at the year before it and at 0.005 (Y - 1) beyond it.
    None if there are too few values for that.
    """
    if len(years) < FEWEST_VALUES:
        return None
    x = np.array(years, float)
    reach = _NEIGHBOURS * len(x) / (x[-1] - x[0] + 1)
    if reach < FEWEST_VALUES:
        return None
    beyond = x[-1] + _MARGIN * (x[-1] - x[0])
    fits = [_fit(x, year, reach) for year in x[-max(count, 2) : -1]]
    (before, rise_before), (after, rise_after) = fits[-1], _fit(x, beyond, reach)
    width = beyond - x[-2]
    u = (x[-1] - x[-2]) / width
    newest = (1 - u) ** 2 * ((1 + 2 * u) * before + u * width * rise_before)
    newest += u**2 * ((3 - 2 * u) * after - (1 - u) * width * rise_after)
    return np.array([*(value for value, _slope in fits), newest][-count:])


def _fit(x: Array, at: float, reach: float) -> Array:
    """The weights that give the local quadratic's value and slope `at` a year, (2, years).

    Where `reach` is more values than there are, the furthest distance is stretched by the square
    root of their ratio.
    """
    distance = np.abs(x - at)
    radius = np.sort(distance)[min(int(reach + 1e-5), len(x)) - 1] * max(reach / len(x), 1) ** 0.5
    root = np.clip(1 - (distance / radius) ** 3, 0, None) ** 1.5
    return (np.linalg.pinv(np.vander(x - at, 3, increasing=True) * root[:, None]) * root)[:2]


def growth_factor(years: Array, smoothed: Array) -> Array:
    """exp(least-squares slope of log `smoothed` on year), over its positive values.

    `smoothed` is (years, replicates). The result is (replicates,), and NaN with fewer than two.
    """
    counts = smoothed > 0
    x = np.where(counts, years[:, None], 0.0)
    x = np.where(counts, x - x.sum(axis=0) / np.maximum(counts.sum(axis=0), 1), 0)
    squares = (x * x).sum(axis=0)
    products = (x * np.log(np.where(counts, smoothed, 1))).sum(axis=0)
    return np.exp(np.minimum(products / np.where(squares > 0, squares, np.nan), 700))
