"""Metropolis kernels for the state-space production model.

The chain's state is the log of each parameter, and the log of total biomass in each year. Areas
share their process deviates, so that total fixes each area's biomass.

One parameter moved alone goes nowhere, because biomass and catchability must follow it. So a move
replays the history under the new parameters. In its anchored years biomass stays put (a centred
move), and in the rest the standardised deviate does (non-centred). Catchabilities then shift to
keep their mean residuals. Moves with different anchors cover each other's weak spots.
"""

import math
from typing import NamedTuple

import numpy as np

from mse_core.arrays import Array
from mse_core.compiled import inlined, kernel

FLOOR = 1e-4  # The least B/K that the fit expects, whatever was caught.

# Places among the parameters. After each area's K come its first depletion, the q's and the sds.
GROWTH, SHAPE, PROCESS_SD, K = 0, 1, 2, 3
# Columns of a path. After each area's biomass comes the log q that each index's value implies.
LOG_TOTAL, DEVIATE, BIOMASS = 0, 1, 2

_TARGET_ACCEPTANCE = 0.35
_WIDEST_BUMP = 32


class Problem(NamedTuple):
    catch: Array  # (years, areas)
    log_index: Array  # (years, indices), NaN where missing.
    variance: Array  # (years, indices), from the standard errors.
    area: Array  # What each index observes; -1 is the sum.
    q_at: Array  # Each index's place among the parameters.
    sd_at: Array
    priors: Array  # (parameters, 6), from Prior.terms.
    max_r: float  # 0 where the prior is on r, and not on MSY.


class Moves(NamedTuple):
    direction: Array  # (moves, parameters + 1). The last entry shifts log biomass.
    anchored: Array  # (moves, years)
    is_learnt: Array  # Multiplies the direction by the difference of two warm-up states.
    tightens: Array  # The index whose residuals scale with its sd, or -1.


@inlined
def growth_rate(theta: Array, areas: int, max_r: float) -> float:
    if max_r == 0:
        return math.exp(theta[GROWTH])
    k, shape = 0.0, math.exp(theta[SHAPE])
    for area in range(areas):
        k += math.exp(theta[K + area])
    power = theta[SHAPE] / math.expm1(theta[SHAPE]) if theta[SHAPE] != 0 else 1.0
    return math.exp(theta[GROWTH] + power) * shape / k


@inlined
def expected_biomass(biomass: float, catch: float, r: float, k: float, excess: float) -> float:
    """A year on, before process error. `excess` is the shape less 1."""
    if excess == 1:
        room = 1 - biomass / k
    else:
        log_depletion = math.log(biomass / k)
        room = -math.expm1(excess * log_depletion) / excess if excess != 0 else -log_depletion
    return max(biomass + r * biomass * room - catch, FLOOR * k)


@inlined
def _unlog(problem: Problem, theta: Array, values: Array) -> None:
    """The parameters of the dynamics, with r in place of MSY and the shape less 1."""
    areas = problem.catch.shape[1]
    for at in range(PROCESS_SD, K + 2 * areas):
        values[at] = math.exp(theta[at])
    values[GROWTH] = growth_rate(theta, areas, problem.max_r)
    values[SHAPE] = 1.0 if theta[SHAPE] == math.log(2) else math.expm1(theta[SHAPE])


@inlined
def _replay(
    problem: Problem, values: Array, old: Array, new: Array, offset: Array, anchored: Array,
    stretch: float, start: int, stop: int,
) -> None:  # fmt: skip
    """Rewrite years start..stop: add `offset` where anchored, and `stretch` other deviates."""
    catch, log_index, observes = problem.catch, problem.log_index, problem.area
    areas = catch.shape[1]
    for t in range(start, stop):
        total = 0.0
        for a in range(areas):
            k = values[K + a]
            if t == 0:
                expected = k * values[K + areas + a]
            else:
                last = new[t - 1, BIOMASS + a] if t > start else old[t - 1, BIOMASS + a]
                expected = expected_biomass(last, catch[t - 1, a], values[GROWTH], k, values[SHAPE])
            new[t, BIOMASS + a] = expected
            total += expected
        if anchored[t]:
            log_total = old[t, LOG_TOTAL] + offset[t]
            deviate = log_total - math.log(total)
            luck = math.exp(log_total) / total
        else:
            deviate = old[t, DEVIATE] * stretch
            log_total = math.log(total) + deviate
            luck = math.exp(deviate)
        new[t, LOG_TOTAL], new[t, DEVIATE] = log_total, deviate
        for a in range(areas):
            new[t, BIOMASS + a] *= luck
        for i in range(len(observes)):
            if not math.isnan(log_index[t, i]):
                seen = log_total if observes[i] < 0 else math.log(new[t, BIOMASS + observes[i]])
                new[t, BIOMASS + areas + i] = log_index[t, i] - seen


@inlined
def _misfit(
    problem: Problem, theta: Array, sd: float, path: Array, weights: Array, start: int, stop: int
) -> float:
    """Half the sum of squared standardised deviates and residuals."""
    q_at, implied = problem.q_at, BIOMASS + problem.catch.shape[1]
    process = observation = 0.0
    for t in range(start, stop):
        process += path[t, DEVIATE] ** 2
        for i in range(len(q_at)):
            observation += weights[t, i] * (path[t, implied + i] - theta[q_at[i]]) ** 2
    return (process / sd**2 + observation) / 2


@inlined
def _weigh(problem: Problem, theta: Array, weights: Array) -> float:
    """Fill in each observation's precision, and return half the sum of their logs."""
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
def _log_prior(priors: Array, theta: Array) -> float:
    total = 0.0
    for at in range(len(theta)):
        y = theta[at]
        if not priors[at, 4] <= y <= priors[at, 5]:
            return -math.inf
        total += priors[at, 0] * y - priors[at, 3] * (y - priors[at, 2]) ** 2 / 2
        if priors[at, 1]:
            total -= priors[at, 1] * math.exp(y)
    return total


@inlined
def _log_density(
    problem: Problem, theta: Array, values: Array, path: Array, weights: Array
) -> float:
    total = _log_prior(problem.priors, theta) + _weigh(problem, theta, weights)
    if 0 < problem.max_r < values[GROWTH]:
        return -math.inf
    misfit = _misfit(problem, theta, values[PROCESS_SD], path, weights, 0, len(path))
    return total - misfit - len(path) * theta[PROCESS_SD]


@inlined
def _copy_rows(source: Array, target: Array, start: int, stop: int) -> None:
    for t in range(start, stop):
        for column in range(source.shape[1]):
            target[t, column] = source[t, column]


@kernel
def _follow_with_q(problem: Problem, theta: Array, old: Array, new: Array) -> None:
    q_at, log_index, implied = problem.q_at, problem.log_index, BIOMASS + problem.catch.shape[1]
    for at in range(q_at.min(), q_at.max() + 1):
        change, count = 0.0, 0
        for i in range(len(q_at)):
            if q_at[i] == at:
                for t in range(len(old)):
                    change += new[t, implied + i] - old[t, implied + i]
                    count += not math.isnan(log_index[t, i])
        if problem.priors[at, 4] < problem.priors[at, 5]:
            theta[at] += change / count


@kernel
def move_states(problem: Problem, theta: Array, path: Array, rng: np.random.Generator) -> None:
    """Raise or lower log biomass in triangular bumps of every width, sized by their precision."""
    years, areas = problem.catch.shape
    new, values, weights = path.copy(), np.empty(len(theta)), np.zeros(problem.variance.shape)
    offset, anchored = np.zeros(years), np.ones(years, np.bool_)
    _unlog(problem, theta, values)
    _weigh(problem, theta, weights)
    sd, information = values[PROCESS_SD], weights.sum(axis=1)
    _replay(problem, values, new, path, offset, anchored, 1.0, 0, years)  # A start has only totals.
    width = 1
    while width <= _WIDEST_BUMP:
        for centre in range(int(rng.random() * width), years + width - 1, width):
            start, end = max(centre - width + 1, 0), min(centre + width + 1, years)
            precision = last = 0.0
            for t in range(start, end):
                offset[t] = 1 - abs(t - centre) / width
                precision += ((offset[t] - last) / sd) ** 2 + information[t] * offset[t] ** 2
                last = offset[t]
            size = 2.2 * rng.standard_normal() / math.sqrt(precision)
            for t in range(start, end):
                offset[t] *= size
            stop = end if areas == 1 else years  # The split among areas carries a change on.
            _replay(problem, values, path, new, offset, anchored, 1.0, start, stop)
            gain = _misfit(problem, theta, sd, path, weights, start, stop)
            gain -= _misfit(problem, theta, sd, new, weights, start, stop)
            if gain > -rng.standard_exponential():
                _copy_rows(new, path, start, stop)
            for t in range(start, end):
                offset[t] = 0
        width *= 2


@kernel
def move_parameters(
    problem: Problem, moves: Moves, theta: Array, path: Array, steps: Array, memory: Array,
    learning: float, rng: np.random.Generator,
) -> None:  # fmt: skip
    """Try each move once. While `learning` is above 0, `steps` adapt."""
    years, areas = problem.catch.shape
    new, values, weights = path.copy(), np.empty(len(theta)), np.zeros(problem.variance.shape)
    offset, tried, change = np.zeros(years), theta.copy(), np.empty(len(theta) + 1)
    _unlog(problem, theta, values)
    density = _log_density(problem, theta, values, path, weights)
    for m in range(len(steps)):
        size, anchored, index = steps[m] * rng.standard_normal(), moves.anchored[m], moves.tightens[m]
        one, other = int(rng.random() * len(memory)), int(rng.random() * len(memory))
        for at in range(len(change)):
            learnt = memory[one, at] - memory[other, at] if moves.is_learnt[m] else 1.0
            change[at] = size * moves.direction[m, at] * learnt
        for at in range(len(theta)):
            tried[at] = theta[at] + change[at]
        log_jacobian, shrink = 0.0, -math.expm1(size)
        for t in range(years):
            offset[t] = change[-1]
            if not anchored[t]:
                log_jacobian += change[PROCESS_SD]
            elif index >= 0 and not math.isnan(problem.log_index[t, index]):
                offset[t] = shrink * (path[t, BIOMASS + areas + index] - theta[problem.q_at[index]])
                log_jacobian += size
        _unlog(problem, tried, values)
        stretch = math.exp(change[PROCESS_SD])
        _replay(problem, values, path, new, offset, anchored, stretch, 0, years)
        if index < 0:
            _follow_with_q(problem, tried, path, new)
        proposed = _log_density(problem, tried, values, new, weights)
        is_accepted = proposed - density + log_jacobian > -rng.standard_exponential()
        if is_accepted:
            density = proposed
            _copy_rows(new, path, 0, years)
            for at in range(len(theta)):
                theta[at] = tried[at]
        if learning:
            steps[m] *= math.exp(learning * (is_accepted - _TARGET_ACCEPTANCE))
