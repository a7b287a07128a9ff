"""The continuous-time Schaefer model in plain Python, and data made from it."""

import math

import numpy as np

from mse_core.stocks.series import Series


def year(b, r, k, f):
    """Next and mean biomass."""
    a = r - f
    g = r / k * b * (math.expm1(a) / a if a else 1)
    return b * math.exp(a) / (1 + g), k / r * math.log1p(g)


def mean_biomass(msy, k, first, catches):
    """By year; None if a catch cannot be taken. F is found by the secant method."""
    b, r, means = first * k, 4 * msy / k, []
    for catch in catches:
        f, before, gap_before = catch / b, 0.0, -catch
        for _ in range(50):
            if not 0 <= f <= 5:
                return None
            after, mean = year(b, r, k, f)
            gap = f * mean - catch
            if abs(gap) <= 1e-11 * catch:
                break
            f, before, gap_before = f - gap * (f - before) / (gap - gap_before), f, gap
        else:
            return None
        means.append(mean)
        b = after
    return np.array(means)


def simulated_series(sd, seed=1):
    """A stock with MSY 100, K 1,000 and B1/K 0.9 that is fished down and recovers."""
    catch = np.interp(np.arange(40), [0, 12, 20, 26, 39], [20, 150, 90, 40, 70])
    mean = mean_biomass(100, 1000, 0.9, catch)
    errors = np.exp(sd * np.random.default_rng(seed).standard_normal((2, 40)))
    indices = {"a": 0.5 * mean * errors[0], "b": 3 * mean * errors[1]}
    indices["b"][::3] = np.nan
    return Series(np.arange(1980, 2020), catch, indices)
