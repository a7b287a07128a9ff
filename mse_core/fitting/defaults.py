"""Priors for a new stock, from its catches and two choices in plain words."""

import math

import numpy as np

from mse_core.errors import InputError, look_up
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.draws import bmsy_share
from mse_core.fitting.priors import Prior, fixed, lognormal
from mse_core.i18n import _
from mse_core.settings import Interval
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
# Records tend to begin early in a fishery, but need not: a median of 0.74, and a long tail below.
_UNKNOWN_START = Prior(form="gamma", shape=6, rate=7.5, high=1.5)


def default_fit(
    series: Series,
    resilience: str = "unknown",
    depletion: str = "unknown",
    shape: float = 2.0,
    growth: Interval | None = None,
) -> BayesianFit:
    """Settings for a Bayesian fit, with priors scaled to the catches.

    `resilience` names a range of Schaefer's r in RESILIENCE, unless `growth` gives one. Fmsy is
    r / shape, so the range is scaled to keep Fmsy's prior at any `shape`. `depletion` names a range
    of the first year's B/K in DEPLETION.

    MSY is lognormal about 3/4 of the largest catch. K follows from r and MSY, so its own prior is
    wide. Three things keep the fit from explaining the indices as the luck of a huge stock: that
    prior on MSY, a modest process error, and letting the catches follow the stock.
    """
    low, high = growth or look_up(_("resilience"), resilience, RESILIENCE)
    first = look_up(_("depletion"), depletion, DEPLETION)
    largest = float(series.catch.max())
    if not largest > 0:
        raise InputError(_("Every catch is 0, so nothing shows how large the stock is."))
    msy, fmsy = 0.75 * largest, math.sqrt(low * high) / 2
    k = msy / fmsy / float(bmsy_share(np.array(shape)))
    return BayesianFit(
        r=spanning(low * shape / 2, high * shape / 2, high=1.5 * shape),
        msy=lognormal(_rounded(msy), 0.5),
        k=lognormal(_rounded(k), 2.0, low=_rounded(largest)),
        shape=fixed(shape),
        first_depletion=_UNKNOWN_START if depletion == "unknown" else spanning(*first, high=1.5),
        process_sd=lognormal(0.12, 0.6, high=0.5),
        catch_follows_stock=True,
    )


def spanning(bottom: float, top: float, high: float) -> Prior:
    """The lognormal with about 95% of its mass from `bottom` to `top`, then cut off at `high`.

    Its median is sqrt(bottom top) and its log-sd is ln(top / bottom) / 4, both to three digits.
    """
    median, log_sd = math.sqrt(bottom * top), math.log(top / bottom) / 4
    return lognormal(_rounded(median), _rounded(log_sd), high=high)


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
