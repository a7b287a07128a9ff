"""Priors for a new stock, from its catches and two choices in plain words."""

import math

from mse_core.errors import InputError, look_up
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.priors import Prior, lognormal, uniform
from mse_core.i18n import _
from mse_core.stocks.series import Series

# Likely ranges of r. Those with a word of resilience are from Froese et al. (2017).
RESILIENCE = {
    "very_low": (0.015, 0.1),
    "low": (0.05, 0.5),
    "medium": (0.2, 0.8),
    "high": (0.6, 1.5),
    "unknown": (0.04, 1.5),
}
# Likely ranges of B/K in the first year of the catches.
DEPLETION = {
    "unfished": (0.85, 1.1),
    "light": (0.6, 1.0),
    "moderate": (0.3, 0.7),
    "heavy": (0.1, 0.4),
    "unknown": (0.25, 1.2),
}


def default_fit(
    series: Series, resilience: str = "unknown", depletion: str = "unknown"
) -> BayesianFit:
    """Settings for a Bayesian Schaefer fit, with priors scaled to the largest catch.

    `resilience` names a range of r in RESILIENCE (Froese et al. 2017), and `depletion` a range of
    the first year's B/K in DEPLETION. K is lognormal with log-sd 1 and median 3 max(catch) / r,
    for the median r. That puts MSY = rK/4 at 3/4 of the largest catch.
    """
    growth = look_up(_("resilience"), resilience, RESILIENCE)
    first = look_up(_("depletion"), depletion, DEPLETION)
    largest = float(series.catch.max())
    if not largest > 0:
        raise InputError(_("Every catch is 0, so nothing shows how large the stock is."))
    k = 3 * largest / math.sqrt(math.prod(growth))
    return BayesianFit(
        r=spanning(*growth, high=3),
        k=lognormal(_rounded(k), 1.0, low=_rounded(largest)),
        first_depletion=spanning(*first, high=1.5),
        process_sd=uniform(0, 0.5),
    )


def spanning(bottom: float, top: float, high: float) -> Prior:
    """The lognormal with about 95% of its mass from `bottom` to `top`, then cut off at `high`.

    Its median is sqrt(bottom top) and its log-sd is ln(top / bottom) / 4, both to three digits.
    """
    median, log_sd = math.sqrt(bottom * top), math.log(top / bottom) / 4
    return lognormal(_rounded(median), _rounded(log_sd), high=high)


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
