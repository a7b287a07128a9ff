"""A fit in numbers."""

from typing import Any

import numpy as np

from mse_core.doubts import doubts_json
from mse_core.fitting.checks import convergence
from mse_core.fitting.diagnostics import BAND, index_fits, surplus_production
from mse_core.fitting.doubts import fit_doubts
from mse_core.fitting.draws import Draws
from mse_core.fitting.methods import FitSettings
from mse_core.stocks.series import Series


def fit_summary(
    draws: Draws, fit: FitSettings | None = None, series: Series | None = None
) -> dict[str, Any]:
    """The fit's seconds and warnings, and each parameter's estimate, median and 95% interval.

    The estimate is a bootstrap's best fit, or else the median. A parameter that varies in a
    Bayesian fit also has "rhat" and "ess". With `fit` and `series`, the warnings allow for what
    was stated of depletion, and for surveys of zero.
    """
    mixing, parameters = convergence(draws), {}
    for name, values in draws.parameters().items():
        low, median, high = np.quantile(values, [0.025, 0.5, 0.975]).tolist()
        estimate = float(draws.estimate.get(name, median))
        parameters[name] = {"estimate": estimate, "median": median, "q025": low, "q975": high}
        if name in mixing.rhat:
            parameters[name] |= {"rhat": mixing.rhat[name], "ess": mixing.ess[name]}
    if draws.withheld:
        parameters |= draws.withheld.status
    return {
        "seconds": draws.seconds,
        **doubts_json(fit_doubts(draws, fit, series)),
        "parameters": parameters,
    }


def fit_by_year(draws: Draws) -> dict[str, Any]:
    """Each year's catch, K and surplus production, and each observation's predictive p.

    The last year has no production, and a year without an observation no p: those are NaN.
    """
    surplus = np.pad(surplus_production(draws).surplus, [(0, 0), (0, 1)], constant_values=np.nan)
    bands = {"k": np.quantile(draws.past_k.sum(axis=1), BAND, axis=1), "surplus": surplus}
    return {
        "years": draws.years.tolist(),
        "catch": draws.catch.sum(axis=1).tolist(),
        **{
            name: dict(zip(("q025", "median", "q975"), band.tolist(), strict=True))
            for name, band in bands.items()
        },
        "predictive_p": {fit.name: fit.p_smaller.tolist() for fit in index_fits(draws)},
    }
