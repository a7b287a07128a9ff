"""Metropolis kernels for the state-space production model.

The chain's state is the log of each parameter, and the log of total biomass in each year. Areas
share their process deviates, so that total fixes each area's biomass.

A parameter moved alone goes nowhere, because the whole history must follow it. So a guided move
replays the history under the new parameters. A backward Kalman filter tells where the data to come
pull each year's biomass, and how hard; the year keeps its standardised distance from there. That
is centred where the data are strong and non-centred where they are weak, so no funnel is left.
The filter is only approximate, but it only shapes proposals: the exact posterior judges them.
"""

import math
from typing import NamedTuple

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel
from mse_core.fitting.surplus import expected_biomass, left_after, room

# Places among the parameters. After each area's K come its first depletion, the q's and the sds.
GROWTH, SHAPE, PROCESS_SD, K = 0, 1, 2, 3
# Columns of a path. After each area's biomass comes the log q that each index's value implies.
LOG_TOTAL, DEVIATE, CHANGE, BIOMASS = 0, 1, 2, 3
# Columns of a guide: log biomass = KEEPS x its expected value + PULL + SPREAD x a unit deviate.
KEEPS, PULL, SPREAD = 0, 1, 2
# Places in a link.
FOLLOWS, SCATTER = 0, 1

_LINK_FREEDOM = 4  # Of Student's t. Its long tails allow for a closure, or a new fleet.
_LINK_POWER = _LINK_FREEDOM + 1
_SCATTERS = 0.1, 3.0
_TARGET_ACCEPTANCE = 0.3
_BUMP_WIDTHS = (1, 3, 9, 27)


class Problem(NamedTuple):
    catch: Array  # (years, areas)
    log_index: Array  # (years, indices), NaN where missing.
    variance: Array  # (years, indices), from the standard errors.
    area: Array  # What each index observes; -1 is the sum.
    q_at: Array  # Each index's place among the parameters.
    sd_at: Array
    priors: Array  # (parameters, 6), from Prior.terms.
    max_r: float  # 0 where the parameter is r, and not MSY.
    msy_prior: Array  # (1, 6) where MSY has a prior as well as r and K; otherwise (0, 6).
    stated: Array  # (years, 2): the mean and precision of a prior on log B/K. 0 where none.
    catch_change: Array  # (years,): ln C[t] - ln C[t-1]. NaN where it is not to be used.
    link: Array  # A chain's own state: see `move_link`.


class Moves(NamedTuple):
    direction: Array  # (moves, parameters)
    is_learnt: Array  # Multiplies the direction by the difference of two warm-up states.
    is_guided: Array  # Otherwise total biomass stays put. These come last.


@inlined
def _log_msy_over_r(theta: Array, areas: int) -> float:
    """ln(K / m^(m / (m - 1))), for shape m and the areas' total K."""
    k = 0.0
    for area in range(areas):
        k += math.exp(theta[K + area])
    power = theta[SHAPE] / math.expm1(theta[SHAPE]) if theta[SHAPE] != 0 else 1.0
    return math.log(k) - power - theta[SHAPE]


@inlined
def growth_rate(theta: Array, areas: int, max_r: float) -> float:
    """The growth rate r, per year. Where `max_r` is not 0, theta[GROWTH] is log MSY."""
    if max_r == 0:
        return math.exp(theta[GROWTH])
    return math.exp(theta[GROWTH] - _log_msy_over_r(theta, areas))


@inlined
def log_msy(theta: Array, areas: int) -> float:
    """Where theta[GROWTH] is log r."""
    return theta[GROWTH] + _log_msy_over_r(theta, areas)


@inlined
def _unlog(problem: Problem, theta: Array, values: Array) -> None:
    """Fill `values` with the parameters of the dynamics: exp(theta), short of the q's and sds.

    GROWTH holds r even where the prior is on MSY, and SHAPE holds the shape less 1.
    """
    areas = problem.catch.shape[1]
    for at in range(PROCESS_SD, K + 2 * areas):
        values[at] = math.exp(theta[at])
    values[GROWTH] = growth_rate(theta, areas, problem.max_r)
    values[SHAPE] = 1.0 if theta[SHAPE] == math.log(2) else math.expm1(theta[SHAPE])


@inlined
def _total_k(values: Array, areas: int) -> float:
    total = 0.0
    for area in range(areas):
        total += values[K + area]
    return total


@inlined
def _replay(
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
            k = values[K + a]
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
def _oddness(link: Array, catch_change: float, biomass_change: float) -> float:
    """1 + z^2 / 4, where z is the standardised residual of one year's link."""
    z = (catch_change - link[FOLLOWS] * biomass_change) / link[SCATTER]
    return 1 + z**2 / _LINK_FREEDOM


@kernel
def move_link(problem: Problem, path: Array, rng: np.random.Generator) -> None:
    """Metropolis updates of `problem.link`, in place: how closely the catch follows the stock.

    The change in ln C = FOLLOWS x the change in ln B + SCATTER x Student's t. FOLLOWS is 1 under
    steady effort and 0 under a steady quota. Its prior is uniform between them, and that of SCATTER
    is flat in logs.
    """
    link, tried, density = problem.link, problem.link.copy(), -math.inf
    for _try in range(5):
        if 0 <= tried[FOLLOWS] <= 1 and _SCATTERS[0] <= tried[SCATTER] <= _SCATTERS[1]:
            proposed = 0.0
            for t, change in enumerate(problem.catch_change):
                if not math.isnan(change):
                    proposed -= _LINK_POWER * math.log(_oddness(tried, change, path[t, CHANGE])) / 2
                    proposed -= math.log(tried[SCATTER])
            if proposed - density > -rng.standard_exponential():
                link[:], density = tried, proposed
        tried[FOLLOWS] = link[FOLLOWS] + 0.3 * rng.standard_normal()
        tried[SCATTER] = link[SCATTER] * math.exp(0.15 * rng.standard_normal())


@inlined
def _misfit(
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
            oddness *= _oddness(problem.link, problem.catch_change[t], path[t, CHANGE])
            if oddness > 1e100:
                observation, oddness = observation + _LINK_POWER * math.log(oddness), 1.0
        if stated[t, 1]:
            log_depletion = path[t, LOG_TOTAL] - math.log(_total_k(values, areas))
            observation += stated[t, 1] * (log_depletion - stated[t, 0]) ** 2
    if oddness != 1:
        observation += _LINK_POWER * math.log(oddness)
    return (process / sd**2 + observation) / 2


@inlined
def _weigh(problem: Problem, theta: Array, weights: Array) -> float:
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
def _log_constants(problem: Problem, theta: Array, values: Array, weights: Array) -> float:
    """The log prior plus the normalising terms: less `_misfit`, it is the log posterior.

    It is -inf outside the priors' bounds, or where r is over `max_r`. Fills in `values` and,
    unless r is too high, `weights`.
    """
    _unlog(problem, theta, values)
    if 0 < problem.max_r < values[GROWTH]:
        return -math.inf
    total = _log_prior(problem.priors, theta) + _weigh(problem, theta, weights)
    if len(problem.msy_prior):
        total += _log_density(problem.msy_prior, 0, log_msy(theta, problem.catch.shape[1]))
    return total - len(weights) * theta[PROCESS_SD]


@kernel
def _filter(
    problem: Problem, theta: Array, values: Array, weights: Array, typical: Array, guide: Array
) -> float:
    """Fill `guide`, (3, years), by a backward Kalman filter, and return the sum of log SPREAD.

    The guide approximates each year's log biomass, given the year before and the indices from then
    on. The sum is the log Jacobian from standardised distances to log biomasses. The dynamics are
    taken as one area's, and as linear about `typical`: log(B x geometric mean q) by year.
    """
    (years, areas), q_at = problem.catch.shape, problem.q_at
    r, excess, variance = values[GROWTH], values[SHAPE], values[PROCESS_SD] ** 2
    k = values[K : K + areas].sum()
    mean_log_q = 0.0
    for at in q_at:
        mean_log_q += theta[at] / len(q_at)
    precision = pull = log_keeps = 0.0
    for t in range(years - 1, -1, -1):
        for i in range(len(q_at)):
            if weights[t, i]:
                share = 0.0 if problem.area[i] < 0 else math.log(values[K + problem.area[i]] / k)
                precision += weights[t, i]
                pull += weights[t, i] * (problem.log_index[t, i] - theta[q_at[i]] - share)
        if problem.stated[t, 1]:
            precision += problem.stated[t, 1]
            pull += problem.stated[t, 1] * (problem.stated[t, 0] + math.log(k))
        keeps = 1 / (1 + variance * precision)
        guide[KEEPS, t], guide[PULL, t] = keeps, keeps * variance * pull
        guide[SPREAD, t] = math.sqrt(keeps * variance)
        log_keeps += math.log(keeps)
        if t:
            about = typical[t - 1] - mean_log_q
            biomass, catch = math.exp(about), 0.0
            for a in range(areas):
                catch += problem.catch[t - 1, a]
            spare = room(biomass / k, excess)
            left = left_after(biomass, r * biomass * spare, catch, k)
            rise = biomass * (1 + r * ((1 + excess) * spare - 1))  # Of `left`, by log biomass.
            if left > biomass + r * biomass * spare - catch:
                rise = k * catch / biomass
            expected = max(left, 0.2 * biomass)
            slope = rise / expected
            pull = slope * keeps * (pull - precision * (math.log(expected) - slope * about))
            precision *= keeps * slope**2
    return log_keeps / 2 + years * theta[PROCESS_SD]


@inlined
def _copy_rows(source: Array, target: Array, start: int, stop: int) -> None:
    for t in range(start, stop):
        for column in range(source.shape[1]):
            target[t, column] = source[t, column]


@kernel
def move_states(problem: Problem, theta: Array, path: Array, rng: np.random.Generator) -> None:
    """Metropolis updates of the biomasses in `path`, in place, with the parameters fixed.

    Each proposal adds a triangular bump to log total biomass, of half-width 1, 3, 9 or 27 years.
    Its height is normal, with sd 2.2 / sqrt(the approximate posterior precision of that height).
    """
    years, areas = problem.catch.shape
    new, values, weights = path.copy(), np.empty(len(theta)), np.zeros(problem.variance.shape)
    bump, keeps, totals = np.zeros(years), np.zeros(years), path[:, LOG_TOTAL].copy()
    _unlog(problem, theta, values)
    _weigh(problem, theta, weights)
    sd, information = values[PROCESS_SD], weights.sum(axis=1)
    _replay(problem, values, new, path, keeps, totals, 0, years)  # A start has only the totals.
    for width in _BUMP_WIDTHS:
        for centre in range(int(rng.random() * width), years + width - 1, width):
            start, end = max(centre - width + 1, 0), min(centre + width + 1, years)
            precision = last = 0.0
            for t in range(start, end):
                bump[t] = 1 - abs(t - centre) / width
                precision += ((bump[t] - last) / sd) ** 2 + information[t] * bump[t] ** 2
                last = bump[t]
            size = 2.2 * rng.standard_normal() / math.sqrt(precision)
            for t in range(start, end):
                totals[t] += size * bump[t]
            stop = end if areas == 1 else years  # The split among areas carries a change on.
            _replay(problem, values, path, new, keeps, totals, start, stop)
            gain = _misfit(problem, theta, values, path, weights, start, stop)
            gain -= _misfit(problem, theta, values, new, weights, start, stop)
            if gain > -rng.standard_exponential():
                _copy_rows(new, path, start, stop)
            for t in range(start, end):
                totals[t] = path[t, LOG_TOTAL]


@kernel
def move_parameters(
    problem: Problem,
    moves: Moves,
    theta: Array,
    path: Array,
    steps: Array,
    memory: Array,
    typical: Array,
    learning: float,
    rng: np.random.Generator,
) -> None:
    """One Metropolis proposal along each of `moves`, updating `theta` and `path` in place.

    A plain move holds total biomass fixed; a guided one holds each year's standardised distance
    from the guide. `memory` is warm-up states, (states, parameters). After each move, its entry in
    `steps` is multiplied by exp(learning (accepted - 0.3)), which aims at 30% acceptance.
    """
    years = len(path)
    new, values, weights = path.copy(), np.empty(len(theta)), np.zeros(problem.variance.shape)
    tried, guide, distance = theta.copy(), np.zeros((3, years)), np.zeros(years)
    keeps, added = guide[KEEPS], path[:, LOG_TOTAL].copy()
    density = _log_constants(problem, theta, values, weights)
    density -= _misfit(problem, theta, values, path, weights, 0, years)
    is_guided = False
    for m in range(len(steps)):
        if moves.is_guided[m] and not is_guided:
            # From here on the distances are the state, and the density is theirs.
            is_guided = True
            _log_constants(problem, theta, values, weights)
            density += _filter(problem, theta, values, weights, typical, guide)
            for t in range(years):
                deviate = path[t, DEVIATE]
                off = deviate + (1 - keeps[t]) * (path[t, LOG_TOTAL] - deviate) - guide[PULL, t]
                distance[t] = off / guide[SPREAD, t]
        size = steps[m] * rng.standard_normal()
        one, other = int(rng.random() * len(memory)), int(rng.random() * len(memory))
        for at in range(len(theta)):
            learnt = memory[one, at] - memory[other, at] if moves.is_learnt[m] else 1.0
            tried[at] = theta[at] + size * moves.direction[m, at] * learnt
        proposed = _log_constants(problem, tried, values, weights)
        if proposed > -math.inf:
            if is_guided:
                proposed += _filter(problem, tried, values, weights, typical, guide)
                for t in range(years):
                    added[t] = guide[PULL, t] + guide[SPREAD, t] * distance[t]
            _replay(problem, values, path, new, keeps, added, 0, years)
            proposed -= _misfit(problem, tried, values, new, weights, 0, years)
        is_accepted = proposed - density > -rng.standard_exponential()
        if is_accepted:
            density = proposed
            _copy_rows(new, path, 0, years)
            for at in range(len(theta)):
                theta[at] = tried[at]
        if learning:
            steps[m] *= math.exp(learning * (is_accepted - _TARGET_ACCEPTANCE))
