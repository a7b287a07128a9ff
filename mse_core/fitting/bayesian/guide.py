"""How a proposal for the parameters carries the history with it.

A parameter moved alone goes nowhere, because the whole history must follow it. So a guided move
replays the history under the new parameters. A backward Kalman filter tells where the data to come
pull each year's biomass, and how hard; the year keeps its standardised distance from there. That
is centred where the data are strong and non-centred where they are weak, so no funnel is left.
The filter is only approximate, but it only shapes proposals: the exact posterior judges them.
"""

import math

from mse_core.arrays import Array
from mse_core.compute.compiled import kernel
from mse_core.fitting.bayesian.problem import (
    GROWTH,
    PROCESS_SD,
    SHAPE,
    K,
    Problem,
    k_share,
    total_k,
)
from mse_core.fitting.surplus import left_after, room

# Columns of a guide: log biomass = KEEPS x its expected value + PULL + SPREAD x a unit deviate.
KEEPS, PULL, SPREAD = 0, 1, 2


@kernel
def fill_guide(
    problem: Problem, theta: Array, values: Array, weights: Array, typical: Array, guide: Array
) -> float:
    """Fill `guide`, (3, years), by a backward Kalman filter, and return the sum of log SPREAD.

    The guide approximates each year's log biomass, given the year before and the indices from then
    on. The sum is the log Jacobian from standardised distances to log biomasses. The dynamics are
    taken as one area's, and as linear about `typical`: log(B x geometric mean q) by year.
    """
    (years, areas), q_at = problem.catch.shape, problem.q_at
    r, excess, variance = values[GROWTH], values[SHAPE], values[PROCESS_SD] ** 2
    today = total_k(values, areas)
    mean_log_q = 0.0
    for at in q_at:
        mean_log_q += theta[at] / len(q_at)
    precision = pull = log_keeps = 0.0
    for t in range(years - 1, -1, -1):
        for i in range(len(q_at)):
            if weights[t, i]:
                area = problem.area[i]
                share = 0.0 if area < 0 else math.log(values[K + area] / today)
                precision += weights[t, i]
                pull += weights[t, i] * (problem.log_index[t, i] - theta[q_at[i]] - share)
        if problem.stated[t, 1]:
            k = today * k_share(problem, values, t)
            precision += problem.stated[t, 1]
            pull += problem.stated[t, 1] * (problem.stated[t, 0] + math.log(k))
        keeps = 1 / (1 + variance * precision)
        guide[KEEPS, t], guide[PULL, t] = keeps, keeps * variance * pull
        guide[SPREAD, t] = math.sqrt(keeps * variance)
        log_keeps += math.log(keeps)
        if t:
            about, k = typical[t - 1] - mean_log_q, today * k_share(problem, values, t - 1)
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
