"""A file to fill in for each route. The numbers in them come from simple made-up stocks."""

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import look_up
from mse_core.i18n import _
from mse_core.importing.tables import BIOLOGY, NUMBERS, F
from mse_core.stocks.series import Series, series_csv
from mse_core.stocks.stock import SERIES
from mse_core.stocks.tables import AGE, YEAR, as_csv
from mse_core.tables.archives import pack

_YEARS = np.arange(1995, 2025)
_EFFORT = np.interp(_YEARS, [1995, 2008, 2018], [0.05, 0.42, 0.15])


def template(route: str) -> tuple[str, bytes]:
    """A file name and its content, which can be uploaded as it is."""
    makers = {"production": _production, "life_history": _life_history, "assessment": _assessment}
    return look_up(_("route"), route, makers)()


def _wobble(sd: float) -> Array:
    return np.random.default_rng(round(100 * sd)).lognormal(0, sd, len(_YEARS))


def _biomass() -> Array:
    biomass = [10_000.0]
    for rate in _EFFORT[:-1]:
        biomass.append(biomass[-1] * (1 + 0.5 * (1 - biomass[-1] / 10_000) - rate))
    return np.array(biomass)


def _production() -> tuple[str, bytes]:
    biomass = _biomass()
    survey = np.where(_YEARS >= 2000, biomass / 100 * _wobble(0.15), np.nan)
    indices = {"survey": survey.round(1), "cpue": (biomass / 5000 * _wobble(0.1)).round(2)}
    return "catch-and-indices.csv", series_csv(Series(_YEARS, (_EFFORT * biomass).round(), indices))


def _life_history() -> tuple[str, bytes]:
    biomass = _biomass()
    lengths = np.where(_YEARS >= 2010, (26 + biomass / 1000) * _wobble(0.02), np.nan)
    series = Series(_YEARS, (_EFFORT * biomass).round(), mean_length=lengths.round(1))
    return "catch-and-lengths.csv", series_csv(series)


def _assessment() -> tuple[str, bytes]:
    ages = np.arange(1, 9)
    weight, m = (2 * (1 - np.exp(-0.3 * ages)) ** 3).round(3), np.full(len(ages), 0.2)
    selectivity = np.minimum(ages / 4, 1)
    f = np.outer(_EFFORT, selectivity).round(3)
    numbers = np.empty_like(f)
    numbers[0], numbers[:, 0] = 10_000 * np.exp(-0.25 * (ages - 1)), 10_000 * _wobble(0.4)
    for t in range(1, len(_YEARS)):
        survivors = numbers[t - 1] * np.exp(-m - f[t - 1])
        numbers[t, 1:] = survivors[:-1]
        numbers[t, -1] += survivors[-1]
    catch = (numbers * f / (f + m) * -np.expm1(-f - m)) @ weight
    survey = numbers @ (weight * selectivity) / 1000 * _wobble(0.2)
    biology = {"m": m, "maturity": np.clip((ages - 2) / 2, 0, 1), "stock_weight": weight}
    biology |= {"catch_weight": weight, "selectivity_survey": selectivity}
    headers = [str(age) for age in ages]
    return "assessment.zip", pack(
        {
            SERIES: series_csv(Series(_YEARS, catch.round(), {"survey": survey.round(2)})),
            NUMBERS: as_csv(YEAR, _YEARS, dict(zip(headers, numbers.round().T, strict=True))),
            F: as_csv(YEAR, _YEARS, dict(zip(headers, f.T, strict=True))),
            BIOLOGY: as_csv(AGE, ages, biology),
        }
    )
