"""The exact log posterior, and the path on which it is measured."""

import math

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel
from mse_core.fitting.bayesian.problem import (
    BIOMASS,
    CHANGE,
    DEVIATE,
    FOLLOWS,
    GROWTH,
    LOG_TOTAL,
    PROCESS_SD,
    SCATTER,
    SHAPE,
    K,
    Problem,
    k_share,
    log_msy,
    total_k,
    unlog,
)
from mse_core.fitting.surplus import expected_biomass

_LINK_FREEDOM = 4  # Of Student's t. Its long tails allow for a closure, or a new fleet.
LINK_POWER = _LINK_FREEDOM + 1


@inlined
def replay(
    problem: Problem,
    values: Array,
    old: Array,
    new: Array,
    keeps: Array,
    added: Array,
    start: int,
    stop: int,
) -> None:
    """Rewrite rows `start` to `stop` - 1 of the path `new`, going on from the row before in `old`.

    Log total biomass is keeps[t] x the log of its expected value + added[t], and every area takes
    the same deviate. The first year's expected biomass is K x the first depletion.
    """
    catch, log_index, observes = problem.catch, problem.log_index, problem.area
    areas = catch.shape[1]
    for t in range(start, stop):
        total = 0.0
        for a in range(areas):
            k = values[K + a] * k_share(problem, values, max(t - 1, 0))
            if t == 0:
                expected = k * values[K + areas + a]
            else:
                last = new[t - 1, BIOMASS + a] if t > start else old[t - 1, BIOMASS + a]
                expected = expected_biomass(last, catch[t - 1, a], values[GROWTH], k, values[SHAPE])
            new[t, BIOMASS + a] = expected
            total += expected
        log_expected = math.log(total)
        deviate = (keeps[t] - 1) * log_expected + added[t]
        log_total, luck = log_expected + deviate, math.exp(deviate)
        new[t, LOG_TOTAL], new[t, DEVIATE] = log_total, deviate
        if t:
            before = new[t - 1, LOG_TOTAL] if t > start else old[t - 1, LOG_TOTAL]
            new[t, CHANGE] = log_total - before
        for a in range(areas):
            new[t, BIOMASS + a] *= luck
        for i in range(len(observes)):
            if not math.isnan(log_index[t, i]):
                seen = log_total if observes[i] < 0 else math.log(new[t, BIOMASS + observes[i]])
                new[t, BIOMASS + areas + i] = log_index[t, i] - seen


@inlined
def link_oddness(link: Array, catch_change: float, biomass_change: float) -> float:
    """1 + z^2 / 4, where z is the standardised residual of one year's link."""
    z = (catch_change - link[FOLLOWS] * biomass_change) / link[SCATTER]
    return 1 + z**2 / _LINK_FREEDOM


@inlined
def misfit(
    problem: Problem,
    theta: Array,
    values: Array,
    path: Array,
    weights: Array,
    start: int,
    stop: int,
) -> float:
    """(sum(deviate^2) / sd^2 + sum(weight (ln I - ln qB)^2)) / 2, in rows `start` to `stop` - 1.

    It is the negative log density of the path and the indices, without the normalising terms.
    A stated depletion counts as one more observation, of ln B/K. So does each change in the catch.
    """
    q_at, stated, areas = problem.q_at, problem.stated, problem.catch.shape[1]
    implied, sd = BIOMASS + areas, values[PROCESS_SD]
    process = observation = 0.0
    oddness = 1.0  # A product, to save a logarithm a year.
    for t in range(start, stop):
        process += path[t, DEVIATE] ** 2
        for i in range(len(q_at)):
            observation += weights[t, i] * (path[t, implied + i] - theta[q_at[i]]) ** 2
        if not math.isnan(problem.catch_change[t]):
            oddness *= link_oddness(problem.link, problem.catch_change[t], path[t, CHANGE])
            if oddness > 1e100:
                observation, oddness = observation + LINK_POWER * math.log(oddness), 1.0
        if stated[t, 1]:
            k = total_k(values, areas) * k_share(problem, values, t)
            log_depletion = path[t, LOG_TOTAL] - math.log(k)
            observation += stated[t, 1] * (log_depletion - stated[t, 0]) ** 2
    if oddness != 1:
        observation += LINK_POWER * math.log(oddness)
    return (process / sd**2 + observation) / 2


@inlined
def weigh(problem: Problem, theta: Array, weights: Array) -> float:
    """Fill `weights`, (years, indices), with 1 / (sd^2 + se^2); return half the sum of their logs.

    Entries for missing observations are left as they are, and must be 0.
    """
    log_index, variance = problem.log_index, problem.variance
    total = 0.0
    for i in range(weights.shape[1]):
        log_sd = theta[problem.sd_at[i]]
        own = math.exp(2 * log_sd)
        for t in range(len(weights)):
            if not math.isnan(log_index[t, i]):
                weights[t, i] = 1 / (own + variance[t, i])
                total += math.log(weights[t, i]) / 2 if variance[t, i] else -log_sd
    return total


@inlined
def _log_density(priors: Array, at: int, y: float) -> float:
    """a y - b exp(y) - p (y - m)^2 / 2, by row `at` of `Prior.terms`; -inf outside its bounds."""
    if not priors[at, 4] <= y <= priors[at, 5]:
        return -math.inf
    total = priors[at, 0] * y - priors[at, 3] * (y - priors[at, 2]) ** 2 / 2
    return total - priors[at, 1] * math.exp(y) if priors[at, 1] else total


@inlined
def _log_prior(priors: Array, theta: Array) -> float:
    """The log prior density of the log parameters, up to a constant."""
    total = 0.0
    for at in range(len(theta)):
        total += _log_density(priors, at, theta[at])
    return total


@kernel
def log_constants(problem: Problem, theta: Array, values: Array, weights: Array) -> float:
    """The log prior plus the normalising terms: less `misfit`, it is the log posterior.

    It is -inf outside the priors' bounds, or where r is over `max_r`. Fills in `values` and,
    unless r is too high, `weights`.
    """
    unlog(problem, theta, values)
    if 0 < problem.max_r < values[GROWTH]:
        return -math.inf
    total = _log_prior(problem.priors, theta) + weigh(problem, theta, weights)
    if len(problem.msy_prior):
        total += _log_density(problem.msy_prior, 0, log_msy(theta, problem.catch.shape[1]))
    return total - len(weights) * theta[PROCESS_SD]
