"""Depletion-based stock reduction analysis (Dick and MacCall's, as in Blue-Matter/DLMtool)."""

import math
from functools import lru_cache

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel
from mse_core.compute.lanes import (
    WIDTH,
    Lanes,
    every,
    exp,
    keep,
    kept,
    load,
    log,
    maximum,
    minimum,
    store,
    where,
    zeros,
)

_TOLERANCE = 1e-8  # Of 1/K, relative.
_MOST_STEPS = 80
_GONE = 1e-9  # Of K.


def harvest_share(fmsy: float, mortality: float) -> float:
    """U, the share of the stock that Fmsy takes in a year: Fmsy / Z x (1 - exp(-Z))."""
    return -fmsy / (fmsy + mortality) * math.expm1(-fmsy - mortality)


@lru_cache(maxsize=64)
def exponent(peak: float) -> float:
    """The Pella-Tomlinson n at which production peaks at `peak` x K: n^(1/(1 - n)) = `peak`."""
    root = scipy.optimize.brentq(lambda u: u / math.expm1(u) + math.log(peak), -20, 21)
    # The formulas divide by n - 1, though they have a limit there.
    return math.exp(math.copysign(max(abs(root), 1e-4), root))


def unfished_size(catch: Array, depletion: Array, share: float, peak: float, delay: int) -> Array:
    """K, (replicates,), at which the stock is `depletion` x K at the start of the last year.

    `catch` is (years, replicates), from an unfished start. With x = B/K and U = `share`,
    x(t) = x(t-1) + P(x(t - `delay`)) - C(t-1)/K, where P(x) = g (x - x^n) and
    g = `peak` U n^(n/(n-1)) / (n - 1). Below a join j, P/x follows its tangent at j instead.
    Where no K gets so low without failing to supply a catch, it is the smallest that supplies
    them all. It is NaN where a catch is missing, or all are 0.
    """
    n = exponent(peak)
    gain = peak * share * n ** (n / (n - 1)) / (n - 1)
    join = peak / 2 if peak < 0.3 else 0.75 * peak - 0.075 if peak < 0.5 else 0.0
    taken = catch[:-1]
    most = taken.max(axis=0, initial=0)
    is_usable = most > 0
    shape = np.ascontiguousarray(np.where(is_usable, taken / np.where(is_usable, most, 1), 1))
    guess = (1 - depletion + 0.7 * len(taken) * peak * share) / sum(shape, np.full(len(most), 1e-9))
    pressure = _solve(shape, np.full(len(most), depletion, float), guess, gain, n, join, delay)
    return np.where(is_usable, most / pressure, np.nan)


@inlined
def _course(
    shape: Array,
    i: int,
    pressure: Lanes,
    curve: tuple[float, float, float],
    delay: int,
    work: Array,
) -> tuple[Lanes, Lanes, Lanes]:
    """The last x, its derivative by `pressure` (the largest catch over K), and the lowest x."""
    gain, n, join = curve
    level, tilt = (1 - join ** (n - 1), (1 - n) * join ** (n - 2)) if join else (0.0, 0.0)
    x, change, lowest = zeros() + 1, zeros(), zeros() + 1
    for t in range(len(shape)):
        keep(work, t, 0, x)
        keep(work, t, 1, change)
        then = max(t + 1 - delay, 0)
        parents = maximum(kept(work, then, 0), _GONE)
        power = exp((n - 1) * log(parents))
        rate = where(join < parents, 1 - power, level + tilt * (parents - join))
        slope = where(join < parents, 1 - n * power, rate + tilt * parents)
        taken = load(shape, (t, i))
        x = x + gain * parents * rate - pressure * taken
        change = change + gain * slope * kept(work, then, 1) - taken
        lowest = minimum(lowest, x)
    return x, change, lowest


@kernel
def _solve(
    shape: Array, depletion: Array, guess: Array, gain: float, n: float, join: float, delay: int
) -> Array:
    """The largest catch over K, (replicates,), by Newton's method within a shrinking bracket."""
    found, work = np.empty(len(guess)), np.empty((len(shape) + 1, 2, WIDTH))
    for i in range(0, len(found), WIDTH):
        wanted, pressure = load(depletion, (i,)), minimum(load(guess, (i,)), 1)
        low, high = zeros(), zeros() + 2
        for _step in range(_MOST_STEPS):
            x, change, lowest = _course(shape, i, pressure, (gain, n, join), delay, work)
            excess = where(lowest <= 0, -1, x - wanted)
            low, high = where(excess < 0, low, pressure), where(excess < 0, pressure, high)
            newton = where(lowest <= 0, -1, pressure - excess / change)
            middle = 0.5 * (low + high)
            better = where(low <= newton, where(newton <= high, newton, middle), middle)
            done = maximum(better - pressure, pressure - better) <= _TOLERANCE * pressure
            if every(done):
                break
            pressure = where(done, pressure, better)
        store(found, (i,), pressure)
    return found
