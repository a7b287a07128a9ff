"""A stock assessment inside the loop: a Schaefer model fitted to what each replicate has seen.

The model steps yearly with no process error, and an index is proportional to biomass at the start
of its year. The parameters are the logs of r, of MSY over the mean catch, and of the first B/K.
"""

from dataclasses import dataclass

import numpy as np

from mse_core import limits
from mse_core.arrays import Array
from mse_core.compute.compiled import kernel
from mse_core.compute.lanes import WIDTH, fma, load, store, where, zeros
from mse_core.fitting.least_squares import Problem, Solution
from mse_core.procedures.observed import Observed

FEWEST_VALUES = 4  # Beyond the one that each index spends on its catchability.

_LOW = np.log([0.005, 0.01, 0.01])
_HIGH = np.log([1.5, 10.0, 2.0])  # Catches far below MSY leave no mark by which to measure it.
# Weak priors on r and the first B/K, of log-sd 1 and 0.25, weighed against indices of log-sd 0.25.
# MSY has none: the stock's size must come from the data, or the fit fails.
_PULL = np.array([0.25 / 1.0, 0.0, 0.25 / 0.25]) ** 2
_FRESH_R = (0.05, 0.2, 0.6)
_MOST_STEPS = 400
_ALL_YEARS = limits.DATA_YEARS + 2 * limits.PROJECTION_YEARS


@dataclass(frozen=True)
class Assessment:
    """One value for each replicate; NaN where the fit failed."""

    biomass: Array  # At the start of the year after the newest data.
    bmsy: Array
    fmsy: Array


def assess(data: Observed, likely_r: float, likely_start: float) -> Assessment:
    """Biomass, Bmsy = K/2 and Fmsy = r/2 from a Schaefer fit to each replicate's data.

    B[t+1] = B[t] + r B[t] (1 - B[t]/K) - C[t] is fitted by least squares on log indices, with
    penalties towards `likely_r` and a first B/K of `likely_start`, starting from the last fit that
    `data.memory` holds. NaN means too few data, no convergence or a parameter at its bound.
    """
    catch, logs = data.catches(_ALL_YEARS), data.log_indices(_ALL_YEARS)
    # The model starts after the last gap in the catches.
    first = np.flatnonzero(np.isnan(catch[:, 0])).max(initial=-1) + 1
    catch, logs = catch[first:], logs[first:]
    counts = (~np.isnan(logs[:, :, 0])).sum(axis=0)
    if np.maximum(counts - 1, 0).sum() < FEWEST_VALUES:
        return Assessment(*np.full((3, data.replicates), np.nan))

    # Fixed at the first fit, so that the parameters keep their meaning from year to year.
    if "assessment scale" not in data.memory or not data.memory["assessment scale"].all():
        data.memory["assessment scale"] = np.cumsum(catch, axis=0)[-1] / len(catch)
    scale = data.memory["assessment scale"]
    scaled = (catch / np.where(scale > 0, scale, np.nan)).T.copy()
    surveyed = np.flatnonzero(~np.isnan(logs[:, :, 0]).all(axis=1))
    problem = Problem(
        lambda theta, sets: _path(np.exp(theta), scaled, sets, surveyed),
        logs[surveyed],
        np.ones(len(counts)),
        _LOW,
        _HIGH,
        centre=np.log([likely_r, 1.0, likely_start]),
        pull=_PULL,
    )
    theta = data.memory.setdefault("assessment", np.full((3, data.replicates), np.nan))
    _refit(problem, theta, is_shared=_is_shared(data))

    values = np.exp(theta)
    r, k = values[0], 4 * values[1] * scale / values[0]
    latest = _path(values, scaled, np.arange(data.replicates), np.array([len(catch)]))[0, 0]
    return Assessment(latest * k, k / 2, r / 2)


def _is_shared(data: Observed) -> bool:
    """Whether all replicates have so far seen the same data."""
    record = data.record
    return data.t < data.lag and record.catch.shape[-1] == record.indices.shape[-1] == 1


def _refit(problem: Problem, theta: Array, is_shared: bool) -> None:
    """Update `theta`, which is NaN where there is no fit."""
    own = theta[:, :1] if is_shared else theta
    warm = np.flatnonzero(~np.isnan(own[0]))
    if len(warm):
        own[:, warm] = _accepted(problem, _solve(problem, own[:, warm], warm, nudge=0.002))
    cold = np.flatnonzero(np.isnan(own[0]))
    if len(cold):
        starts = np.array([[np.log(r), np.log(0.5), problem.centre[2]] for r in _FRESH_R]).T
        sets = np.tile(cold, len(_FRESH_R))
        found = _solve(problem, np.repeat(starts, len(cold), axis=1), sets, nudge=0.2)
        own[:, cold] = _accepted(problem, found.best_of(len(_FRESH_R)))
    theta[:] = own


def _solve(problem: Problem, start: Array, sets: Array, nudge: float) -> Solution:
    """A start from which the catches would wipe the stock out is given more MSY, until it lasts."""
    start, doomed = start.copy(), np.arange(len(sets))
    while len(doomed) and nudge < _HIGH[1] - _LOW[1]:
        path = problem.model(start.take(doomed, axis=1), sets[doomed])
        doomed = doomed[path[0, -1] <= 0]
        start[1, doomed] += nudge
        nudge *= 2
    return problem.solve(start, sets, _MOST_STEPS)


def _accepted(problem: Problem, found: Solution) -> Array:
    return np.where(
        found.converged & ~problem.at_bound(found.theta).any(axis=0), found.theta, np.nan
    )


@kernel
def _path(values: Array, catch: Array, sets: Array, years: Array) -> Array:
    """P = B/K at the start of `years`, then d log P by each log parameter: (4, years, sets).

    P[t+1] = max(P + r P (1 - P) - C/K, 0), with K = 4 MSY / r. `values` is r, MSY and the first P,
    (3, sets), and `sets` picks rows of `catch`, (replicates, all years), which is in MSY's unit.
    `years` count from 0 and ascend.
    """
    path = np.empty((4, len(years), len(sets)))
    own = np.zeros((years[-1], WIDTH))
    for i in range(0, len(sets), WIDTH):
        for lane in range(min(WIDTH, len(sets) - i)):
            catches = catch[sets[i + lane]]
            for year in range(len(own)):
                own[year, lane] = catches[year]
        r, p = load(values, (0, i)), load(values, (2, i))
        over_k = r / (4 * load(values, (1, i)))
        by_r, by_msy, by_start, year = zeros(), zeros(), p, 0
        for row, wanted in enumerate(years):
            while year < wanted:
                taken = load(own, (year, 0)) * over_k
                change, carried = r * p * (1 - p) - taken, 1 + r * (1 - 2 * p)
                by_r, by_msy = fma(carried, by_r, change), fma(carried, by_msy, taken)
                by_start = carried * by_start
                p = where(p + change < 0, 0.0, p + change)
                year += 1
            over_p = 1 / p
            store(path, (0, row, i), p)
            store(path, (1, row, i), by_r * over_p)
            store(path, (2, row, i), by_msy * over_p)
            store(path, (3, row, i), by_start * over_p)
    return path
