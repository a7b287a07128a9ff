"""The Schaefer model in continuous time, dP/dt = (r - F)P - rP^2, with P = B/K.

F is constant within a year. Catches are in units of K. Prager (1994), Fishery Bulletin 92: 374-389.
"""

import math

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel

HIGHEST_F = 5.0


@inlined
def _year(p: float, r: float, f: float) -> tuple[float, float, float, float]:
    """Next P, mean P, and the derivatives of log mean P by log P and by a = r - F.

    With g = r P (exp(a) - 1) / a, next P is P exp(a) / (1 + g) and mean P is ln(1 + g) / r.
    """
    a = r - f
    if abs(a) < 1e-3:  # The closed forms are 0/0 here.
        growth = 1 + a * (1 / 2 + a * (1 / 6 + a / 24))
        rise, by_a = 1 + a * growth, 1 / 2 + a / 12
    else:
        rise = math.exp(a)
        growth = (rise - 1) / a
        by_a = (rise / growth - 1) / a
    g = r * p * growth
    crowding = math.log1p(g) / g if g > 1e-12 else 1.0
    by_p = 1 / ((1 + g) * crowding)
    return p * rise / (1 + g), p * growth * crowding, by_p, by_p * by_a


@inlined
def _fished_year(p: float, r: float, catch: float) -> tuple[float, float, float, float, float]:
    """The lowest F for which F x mean P = `catch`, followed by that year's `_year`.

    All are NaN if no F up to HIGHEST_F gives the catch. Catch is concave in F up to a peak, so
    Newton's method climbs to the root from below, and passes the peak only if there is no root.
    """
    f = 0.0
    for _step in range(60):
        after, mean, by_p, by_a = _year(p, r, f)
        slope, short = mean * (1 - f * by_a), catch - f * mean
        if abs(short) <= 1e-12 * catch:
            return f, after, mean, by_p, by_a
        f += short / slope
        if not (slope > 0 and f <= HIGHEST_F + 1e-9):
            break
    return np.nan, np.nan, np.nan, np.nan, np.nan


@kernel
def fish(p: Array, r: Array, catch: Array) -> tuple[Array, Array, Array]:
    """F per year, mean P and next P in a year with this catch; NaN where it cannot be taken.

    F solves catch = F x mean P. `p` is B/K at the start of the year and `catch` is in units of K.
    Arguments and results are all (n,).
    """
    f, mean, after = np.empty_like(p), np.empty_like(p), np.empty_like(p)
    for i in range(len(p)):
        f[i], after[i], mean[i], _by_p, _by_a = _fished_year(p[i], r[i], catch[i])
    return f, mean, after


@kernel
def mean_under(p: Array, r: Array, f: Array) -> Array:
    """Mean P = B/K over a year that starts at `p` and is fished at `f`. All are (n,).

    It is ln(1 + r P (exp(r - F) - 1) / (r - F)) / r.
    """
    mean = np.empty_like(p)
    for i in range(len(p)):
        mean[i] = _year(p[i], r[i], f[i])[1]
    return mean


@kernel
def mean_path(theta: Array, catch: Array) -> Array:
    """Mean P by year, then the derivatives of its log by each parameter: (4, years, attempts).

    `theta` is log MSY, log K and log B1/K, (3, attempts), and r = 4 MSY / K. `catch` is (years,),
    in the same unit as K, not divided by it. An attempt that cannot supply a catch is all NaN.
    """
    path = np.empty((4, len(catch), theta.shape[1]))
    r_by, k_by = (1.0, -1.0, 0.0), (0.0, 1.0, 0.0)  # Of the logs, like all derivatives here.
    p_by = np.empty(3)
    for i in range(theta.shape[1]):
        k, p = math.exp(theta[1, i]), math.exp(theta[2, i])
        r = 4 * math.exp(theta[0, i]) / k
        p_by[:2], p_by[2] = 0.0, 1.0
        for year in range(len(catch)):
            f, p, mean, by_p, by_a = _fished_year(p, r, catch[year] / k)
            if np.isnan(f):
                path[:, :, i] = np.nan
                break
            path[0, year, i] = mean
            for j in range(3):
                # F moves too, so as to keep F x mean P x K equal to the catch.
                direct = by_p * p_by[j] + (by_p - 1 + by_a * r) * r_by[j]
                mean_by = (direct + by_a * f * k_by[j]) / (1 - by_a * f)
                p_by[j] += r * r_by[j] + f * (k_by[j] + mean_by) - r * mean * (r_by[j] + mean_by)
                path[1 + j, year, i] = mean_by
    return path
