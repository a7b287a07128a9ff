"""Each replicate's own growth curve.

Its departures from the stated curve are three rows: the log multiples of k and of Linf, and the
years added to t0.
"""

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.models.life_history.settings import Assumptions

DEPARTURES = 3
_LATEST_T0 = 0.9  # So that the youngest fish that can spawn have a weight.


def departures(assumed: Assumptions, mortality_share: Array, deviates: Array) -> Array:
    """(DEPARTURES, replicates), from standard normal `deviates` of that shape.

    k is tied to M, which lies `mortality_share` of the way through its range, by a normal copula.
    Linf and t0 are tied to k, and so to M by the product of the two correlations.
    """
    if not assumed.has_uncertain_growth:
        return np.zeros((DEPARTURES, len(mortality_share)))
    of_mortality = scipy.special.ndtri(mortality_share.clip(1e-12, 1 - 1e-12))
    rate = _tied(deviates[0], of_mortality, assumed.growth_mortality_correlation)
    linf = _tied(deviates[1], rate, -assumed.growth_correlation)
    t0 = _tied(deviates[2], rate, assumed.growth_correlation)
    return np.array([assumed.growth_rate_sd * rate, assumed.linf_sd * linf, assumed.t0_sd * t0])


def _tied(own: Array, other: Array, correlation: float) -> Array:
    return correlation * other + np.sqrt(1 - correlation**2) * own


def length_at_age(assumed: Assumptions, mortality: Array, departed: Array, offset: float) -> Array:
    """In cm, `offset` into the year: Linf (1 - exp(-k (age + offset - t0))).

    If growth follows mortality, k is also multiplied by `mortality` over the middle of its range.
    The result is (ages, replicates), or (ages, 1) where all grow alike.
    """
    if not assumed.has_uncertain_growth:
        departed = np.zeros((DEPARTURES, 1))
    rate, linf = assumed.growth_rate * np.exp(departed[0]), assumed.linf * np.exp(departed[1])
    if assumed.growth_follows_mortality:
        rate = rate * mortality / np.mean(assumed.natural_mortality)
    t0 = np.minimum(assumed.t0 + departed[2], _LATEST_T0)
    growing = np.maximum(assumed.ages[:, None] + offset - t0, 1e-3)
    return linf * -np.expm1(-growing * rate)
