"""The state-space production model as the kernels hold it: its data, parameters and path.

The chain's state is the log of each parameter, and the log of total biomass in each year. Areas
share their process deviates, so that total fixes each area's biomass.
"""

import math
from typing import NamedTuple

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined

# Places among the parameters. After each area's K come its first depletion, the q's, the sds
# and any changes in K.
GROWTH, SHAPE, PROCESS_SD, K = 0, 1, 2, 3
# Columns of a path. After each area's biomass comes the log q that each index's value implies.
LOG_TOTAL, DEVIATE, CHANGE, BIOMASS = 0, 1, 2, 3
# Places in a link.
FOLLOWS, SCATTER = 0, 1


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
    k_basis: Array  # (years, changes): ln(K / today's K) is this times the last parameters.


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
def empty_values(problem: Problem) -> Array:
    """Room for what `unlog` gives."""
    return np.empty(len(problem.priors) + len(problem.catch))


@inlined
def k_share(problem: Problem, values: Array, t: int) -> float:
    """K in year `t` over today's."""
    return values[len(problem.priors) + t]


@inlined
def unlog(problem: Problem, theta: Array, values: Array) -> None:
    """Fill `values` with the parameters of the dynamics: exp(theta), short of the q's and sds.

    GROWTH holds r even where the prior is on MSY, and SHAPE holds the shape less 1. After the
    parameters comes each year's `k_share`.
    """
    (years, areas), changes = problem.catch.shape, problem.k_basis.shape[1]
    for at in range(PROCESS_SD, K + 2 * areas):
        values[at] = math.exp(theta[at])
    values[GROWTH] = growth_rate(theta, areas, problem.max_r)
    values[SHAPE] = 1.0 if theta[SHAPE] == math.log(2) else math.expm1(theta[SHAPE])
    for t in range(years):
        log_share = 0.0
        for change in range(changes):
            log_share += problem.k_basis[t, change] * theta[len(theta) - changes + change]
        values[len(theta) + t] = math.exp(log_share) if log_share else 1.0


@inlined
def total_k(values: Array, areas: int) -> float:
    total = 0.0
    for area in range(areas):
        total += values[K + area]
    return total
