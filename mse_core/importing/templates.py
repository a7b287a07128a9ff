"""A file to fill in for each route. The numbers in them come from simple made-up stocks."""

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import look_up
from mse_core.fitting.catch_at_age.data import AgeData, Fleet, Survey
from mse_core.fitting.catch_at_age.folder import data_files
from mse_core.i18n import _
from mse_core.importing.tables import BIOLOGY, NUMBERS, F
from mse_core.stocks.series import Series, series_csv
from mse_core.stocks.stock import SERIES
from mse_core.stocks.tables import AGE, YEAR, as_csv
from mse_core.tables.archives import pack

_YEARS = np.arange(1995, 2025)
_EFFORT = np.interp(_YEARS, [1995, 2008, 2018], [0.05, 0.42, 0.15])
_AGES = np.arange(1, 9)
_WEIGHT, _M = (2 * (1 - np.exp(-0.3 * _AGES)) ** 3).round(3), np.full(len(_AGES), 0.2)
_SELECTIVITY, _MATURITY = np.minimum(_AGES / 4, 1), np.clip((_AGES - 2) / 2, 0, 1)


def template(route: str) -> tuple[str, bytes]:
    """A file name and its content, which can be uploaded as it is."""
    makers = {"production": _production, "life_history": _life_history, "assessment": _assessment}
    makers |= {"catch_at_age": _catch_at_age}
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


def _population() -> tuple[Array, Array, Array]:
    """Numbers, F and the numbers caught."""
    ages, m, selectivity = _AGES, _M, _SELECTIVITY
    f = np.outer(_EFFORT, selectivity).round(3)
    numbers = np.empty_like(f)
    numbers[0], numbers[:, 0] = 10_000 * np.exp(-0.25 * (ages - 1)), 10_000 * _wobble(0.4)
    for t in range(1, len(_YEARS)):
        survivors = numbers[t - 1] * np.exp(-m - f[t - 1])
        numbers[t, 1:] = survivors[:-1]
        numbers[t, -1] += survivors[-1]
    return numbers, f, numbers * f / (f + m) * -np.expm1(-f - m)


def _catch_at_age() -> tuple[str, bytes]:
    numbers, f, caught = _population()
    every, rng = np.ones(numbers.shape), np.random.default_rng(1)
    seen, each_year = numbers * np.exp(-(f + _M) / 2) * np.minimum(_AGES / 2, 1), every[:, 0]

    def sampled(fish: Array, size: int) -> Array:
        return np.array([rng.multinomial(size, row / row.sum()) for row in fish], float)

    index, weight = (seen @ _WEIGHT / 1000 * _wobble(0.2)).round(2), _WEIGHT * every
    fleet = Fleet(
        "catch", (caught @ _WEIGHT).round(), weight, sampled(caught, 200), aged=200 * each_year
    )
    survey = Survey(
        "survey", index, weight, sampled(seen, 100), 0.2 * each_year, 100 * each_year, timing=0.5
    )
    biology = _M * every, _MATURITY * every, weight, 0 * every, 0 * every
    return "catch-at-age.zip", pack(
        data_files(AgeData(_YEARS, _AGES, *biology, (fleet,), (survey,)))
    )


def _assessment() -> tuple[str, bytes]:
    (numbers, f, caught), ages, weight, selectivity = _population(), _AGES, _WEIGHT, _SELECTIVITY
    catch = caught @ weight
    survey = numbers @ (weight * selectivity) / 1000 * _wobble(0.2)
    biology = {"m": _M, "maturity": _MATURITY, "stock_weight": weight}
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
