"""What past residuals say of future errors, and errors that carry on from the last of them."""

import numpy as np

from mse_core.arrays import Array
from mse_core.models.noise import autocorrelate

_FEWEST_NEIGHBOURS = 8
_MOST_CORRELATION = 0.9
_NEGLIGIBLE = 1e-3  # A log sd that comes of rounding.
_FARTHEST = 4.0  # Standard deviations.


def correlation(years: Array, residuals: Array) -> float:
    """The autocorrelation of residuals in successive `years`, within +-0.9.

    It is mean(r[t] r[t+1]) / mean(r^2), about their mean; and 0 with fewer than 8 such pairs.
    """
    is_next = np.diff(years) == 1
    if is_next.sum() < _FEWEST_NEIGHBOURS or residuals.std() < _NEGLIGIBLE:
        return 0.0
    centred = residuals - residuals.mean()
    found = (centred[:-1] * centred[1:])[is_next].mean() / centred.var()
    return float(np.clip(found, -_MOST_CORRELATION, _MOST_CORRELATION))


def carried_on(deviates: Array, rho: float, last: Array | float, sd: float, ago: int = 1) -> Array:
    """Standard normal `deviates` e, (years, replicates), made AR(1) after the residual `last`.

    That residual is `ago` years before the first, and has this `sd`. With k = `ago`,
    x[0] = rho^k last / sd + sqrt(1 - rho^2k) e[0], and x[t] = rho x[t-1] + sqrt(1 - rho^2) e[t].
    """
    if rho == 0:
        return deviates
    kept, before = rho**ago, np.clip(last / max(sd, _NEGLIGIBLE), -_FARTHEST, _FARTHEST)
    first = kept * before + np.sqrt(1 - kept**2) * deviates[0]
    return autocorrelate(np.vstack([first, deviates[1:]]), rho)


def variance_of_sum(parts: Array, sd: float, rho: float) -> float:
    """The squared CV of a sum whose `parts` have lognormal AR(1) errors of this log `sd`.

    It is sum(p[a] p[b] (exp(sd^2 rho^|a-b|) - 1)), where p are the parts' shares.
    """
    shares, places = parts / parts.sum(), np.arange(len(parts))
    return float(shares @ np.expm1(sd**2 * rho ** np.abs(places[:, None] - places)) @ shares)
