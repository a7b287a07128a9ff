"""A catch-at-age fit in numbers."""

from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.check_report import checks_summary
from mse_core.fitting.catch_at_age.dynamics import COMPENSATION, MORTALITY
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.models.assessment.basis import basis_of
from mse_core.models.assessment.origins import Origins
from mse_core.models.catch_at_age.checks import checks_of
from mse_core.models.catch_at_age.model import CatchAtAge
from mse_core.models.noise import Noise
from mse_core.stocks.stock import Stock

_ONE, _MANY = Noise(0, 0, 1, 1), Noise(0, 0, 4096, 4096)  # The same in any run.
_LEVELS = {"median": 0.5, "q025": 0.025, "q975": 0.975}


def fit_summary(stock: Stock, om: CatchAtAge) -> dict[str, Any]:
    """The best fit as "estimate", with the median and 95% interval of the OM's futures.

    "parameters" are for the last "year" with a catch. "settings" are the fit's, once all that was
    left open had been chosen.
    """
    fit, plain = om.stored_fit(stock), {"mode": "forecast", "first_year": None}
    at_best = om.model_copy(update=plain | {"numbers_cv": 0, "curve_varies": False})
    om, model = om.model_copy(update=plain | {"numbers_cv": None}), fit.estimate.model
    best, drawn = at_best.origins(stock, _ONE), om.origins(stock, _MANY)
    points = fit.posterior.draws[:, om.picks(stock, _MANY)]
    estimates = _status(stock, om, best) | with_priors(model.settings, fit.estimate.point[:, None])
    draws = _status(stock, om, drawn) | with_priors(model.settings, points)
    return {
        "seconds": fit.seconds,
        "rhat": fit.posterior.rhat,
        "year": int(model.data.years[basis_of(stock, om).past.fished - 1]),
        "fbar_ages": list(om.accepted(stock).fbar_ages),
        "parameters": {name: _figures(estimates[name], draws[name]) for name in draws},
        "by_year": {
            "years": model.data.years.tolist(),
            "ssb": _figures(best.past.biomass, drawn.past.biomass),
            "f": _figures(best.past.f, drawn.past.f),
            "recruits": _figures(best.recruits, drawn.recruits),
        },
        "fit_checks": checks_summary(checks_of(fit)),
        "settings": model.settings.model_dump(mode="json", exclude_none=True),
    }


def _status(stock: Stock, om: CatchAtAge, origins: Origins) -> dict[str, Array]:
    basis = basis_of(stock, om)
    points = origins.references(basis, om, len(origins.curve.slope))[0]
    ssb, f = (values[basis.past.fished - 1] for values in (origins.past.biomass, origins.past.f))
    found = {"ssb": ssb, "f": f, "b_bmsy": ssb / points.bmsy, "f_fmsy": f / points.fmsy}
    return found | {name: getattr(points, name) for name in ("k", "bmsy", "fmsy", "msy")}


def with_priors(settings: CatchAtAgeSettings, points: Array) -> dict[str, Array]:
    """The two that have priors of the user's."""
    factor, c = np.exp(points[[MORTALITY, COMPENSATION]])
    if settings.recruitment == "none":
        return {"mortality_factor": factor}
    steepness = np.exp(0.8 * c) / 5 if settings.recruitment == "ricker" else (1 + c) / (5 + c)
    return {"mortality_factor": factor, "steepness": steepness}


def _figures(best: Array, draws: Array) -> dict[str, Any]:
    found = np.quantile(draws, list(_LEVELS.values()), axis=-1).tolist()
    return {"estimate": best[..., 0].tolist()} | dict(zip(_LEVELS, found, strict=True))
