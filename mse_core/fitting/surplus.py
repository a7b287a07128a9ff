"""One year of surplus production: the one definition that fits and projections share."""

import math
from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel

FLOOR = 1e-4  # The least B/K that a fit expects, whatever was caught.


@inlined
def room(depletion: float, excess: float) -> float:
    """Surplus production over rB: (1 - (B/K)^excess) / excess, where `excess` is the shape less 1.

    That is 1 - B/K for Schaefer (excess 1), and -ln(B/K) in the limit for Fox (excess 0).
    """
    if excess == 1:
        return 1 - depletion
    log_depletion = math.log(depletion)
    return -math.expm1(excess * log_depletion) / excess if excess != 0 else -log_depletion


@inlined
def left_after(biomass: Any, production: Any, catch: Any, k: Any) -> Any:
    """What a year leaves: B + production - C, but at least (B - C) K / B for a stock above K.

    Crowding thins a stock down to K and no further, as it does in continuous time, and the catch
    takes its share C / B of that. Without the bound, a year's step carries a fast-growing stock
    from far above K to below 0. Below K the bound is B - C, which changes nothing.

    All are in one unit, as numbers or Lanes. It is 0 or less where the catch cannot be taken.
    """
    return max(biomass + production - catch, (biomass - catch) * min(k / biomass, 1.0))


@inlined
def expected_biomass(biomass: float, catch: float, r: float, k: float, excess: float) -> float:
    """Next year's biomass before process error, as a fit expects it: at least FLOOR x K.

    Production is Pella and Tomlinson's r B (1 - (B/K)^excess) / excess, where `excess` is the
    shape less 1.
    """
    production = r * biomass * room(biomass / k, excess)
    return max(left_after(biomass, production, catch, k), FLOOR * k)


def expected_biomasses(biomass: Array, catch: Array, r: Array, k: Array, excess: Array) -> Array:
    """`expected_biomass` of arrays that broadcast together."""
    given = np.array(np.broadcast_arrays(biomass, catch, r, k, excess), float, order="C")
    return _each_expected(given.reshape(5, -1)).reshape(given.shape[1:])


@kernel
def _each_expected(given: Array) -> Array:
    biomass, catch, r, k, excess = given
    expected = np.empty(len(r))
    for i in range(len(r)):
        expected[i] = expected_biomass(biomass[i], catch[i], r[i], k[i], excess[i])
    return expected
