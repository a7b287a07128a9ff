"""Metropolis moves for the state-space production model."""

import math
from typing import NamedTuple

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel
from mse_core.fitting.bayesian.density import (
    LINK_POWER,
    link_oddness,
    log_constants,
    misfit,
    replay,
    weigh,
)
from mse_core.fitting.bayesian.guide import KEEPS, PULL, SPREAD, fill_guide
from mse_core.fitting.bayesian.problem import (
    CHANGE,
    DEVIATE,
    FOLLOWS,
    LOG_TOTAL,
    PROCESS_SD,
    SCATTER,
    Problem,
    empty_values,
    unlog,
)

_SCATTERS = 0.1, 3.0
_TARGET_ACCEPTANCE = 0.3
_BUMP_WIDTHS = (1, 3, 9, 27)


class Moves(NamedTuple):
    direction: Array  # (moves, parameters)
    is_learnt: Array  # Multiplies the direction by the difference of two warm-up states.
    is_guided: Array  # Otherwise total biomass stays put. These come last.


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
                    proposed -= (
                        LINK_POWER * math.log(link_oddness(tried, change, path[t, CHANGE])) / 2
                    )
                    proposed -= math.log(tried[SCATTER])
            if proposed - density > -rng.standard_exponential():
                link[:], density = tried, proposed
        tried[FOLLOWS] = link[FOLLOWS] + 0.3 * rng.standard_normal()
        tried[SCATTER] = link[SCATTER] * math.exp(0.15 * rng.standard_normal())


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
    new, values, weights = path.copy(), empty_values(problem), np.zeros(problem.variance.shape)
    bump, keeps, totals = np.zeros(years), np.zeros(years), path[:, LOG_TOTAL].copy()
    unlog(problem, theta, values)
    weigh(problem, theta, weights)
    sd, information = values[PROCESS_SD], weights.sum(axis=1)
    replay(problem, values, new, path, keeps, totals, 0, years)  # A start has only the totals.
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
            replay(problem, values, path, new, keeps, totals, start, stop)
            gain = misfit(problem, theta, values, path, weights, start, stop)
            gain -= misfit(problem, theta, values, new, weights, start, stop)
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
    new, values, weights = path.copy(), empty_values(problem), np.zeros(problem.variance.shape)
    tried, guide, distance = theta.copy(), np.zeros((3, years)), np.zeros(years)
    keeps, added = guide[KEEPS], path[:, LOG_TOTAL].copy()
    density = log_constants(problem, theta, values, weights)
    density -= misfit(problem, theta, values, path, weights, 0, years)
    is_guided = False
    for m in range(len(steps)):
        if moves.is_guided[m] and not is_guided:
            # From here on the distances are the state, and the density is theirs.
            is_guided = True
            log_constants(problem, theta, values, weights)
            density += fill_guide(problem, theta, values, weights, typical, guide)
            for t in range(years):
                deviate = path[t, DEVIATE]
                off = deviate + (1 - keeps[t]) * (path[t, LOG_TOTAL] - deviate) - guide[PULL, t]
                distance[t] = off / guide[SPREAD, t]
        size = steps[m] * rng.standard_normal()
        one, other = int(rng.random() * len(memory)), int(rng.random() * len(memory))
        for at in range(len(theta)):
            learnt = memory[one, at] - memory[other, at] if moves.is_learnt[m] else 1.0
            tried[at] = theta[at] + size * moves.direction[m, at] * learnt
        proposed = log_constants(problem, tried, values, weights)
        if proposed > -math.inf:
            if is_guided:
                proposed += fill_guide(problem, tried, values, weights, typical, guide)
                for t in range(years):
                    added[t] = guide[PULL, t] + guide[SPREAD, t] * distance[t]
            replay(problem, values, path, new, keeps, added, 0, years)
            proposed -= misfit(problem, tried, values, new, weights, 0, years)
        is_accepted = proposed - density > -rng.standard_exponential()
        if is_accepted:
            density = proposed
            _copy_rows(new, path, 0, years)
            for at in range(len(theta)):
                theta[at] = tried[at]
        if learning:
            steps[m] *= math.exp(learning * (is_accepted - _TARGET_ACCEPTANCE))
