"""A stock folder's tables by age, as an accepted assessment. Nothing is made to agree."""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.assessment.accepted import Accepted, Fishing, Spawning, SurveyAtAge
from mse_core.models.assessment.tables import Tables, read_tables
from mse_core.stocks.records import read_records
from mse_core.stocks.stock import Stock

_ROUNDING = 0.02  # Printed tables disagree with the dynamics by up to this much.
_SAME_UNIT = 3.0  # Figures within this factor of each other are taken to share a unit.
_WELL_FISHED = 0.8  # Of the highest F at age.
# The names under which reference points are published.
_POINTS = {name: name for name in ("bmsy", "fmsy", "msy", "blim", "bpa", "btrigger", "flim", "fpa")}
_POINTS |= {"msybtrigger": "btrigger", "ssblim": "blim", "ssbpa": "bpa", "ssbmsy": "bmsy"}
_POINTS |= {"sbmsy": "bmsy", "fmsyproxy": "fmsy", "bmsyproxy": "bmsy"}


def accepted_from_tables(stock: Stock) -> Accepted:
    """One group, one step and one fleet, with biomass in the unit of the catch.

    Numbers stay as given, so weights take up any power of 1,000 between them and the catch.
    """
    tables, records, doubts = read_tables(stock), read_records(stock), []
    if not tables.f.any():
        raise InputError(_("f_at_age.csv holds only zeros, so it tells nothing of selectivity."))
    if tables.ages[0] == 0 and tables.maturity[:, 0].any():
        sentence = N_("Fish of age 0 are taken as immature, since they cannot spawn themselves.")
        doubts.append(Doubt("assessment_adjusted", Gravity.MODERATE, sentence))
        tables = replace(tables, maturity=tables.maturity * (tables.ages > 0))
    reported, caught = tables.in_years(tables.series.catch), _dead_catch(tables)
    unit = _power_of_1000(reported, caught)
    spawners = unit * _spawning_biomass(tables)

    def fished(values: Array) -> Array:
        return values[:, None, None, None]

    weight, has_plus_group = unit * tables.stock_weight[:, None], _has_plus_group(tables)
    return Accepted(
        source=N_("Tables by age"),
        years=tables.years,
        ages=tables.ages,
        groups=("all",),
        steps=np.ones(1),
        entry_step=np.zeros(1, int),
        numbers=tables.numbers[:, None],
        mortality=tables.mortality[:, None, None],
        stock_weight=weight,
        maturity=tables.maturity[:, None],
        spawning=Spawning(
            weight * tables.maturity[:, None],
            tables.f_before_spawning[:, None],
            tables.m_before_spawning[:, None],
        ),
        fishing=Fishing(
            ("all",),
            fished(tables.f),
            fished(tables.landed_fraction),
            fished(unit * tables.landings_weight),
            fished(unit * tables.discards_weight),
        ),
        fbar_ages=_fbar_ages(tables),
        ssb=tables.ssb * _power_of_1000(spawners, tables.ssb),
        dead_catch=unit * caught,
        reported_catch=reported,
        has_plus_group=has_plus_group,
        has_survival_deviations=bool(_misses(tables, has_plus_group).max() > _ROUNDING),
        surveys={
            name: SurveyAtAge(
                tables.in_years(survey.index),
                weight * survey.selectivity,
                records.timing.get(name, 0.0),
            )
            for name, survey in tables.surveys.items()
        },
        reference_points={
            _POINTS[name]: value
            for name, value in records.reference_points.items()
            if name in _POINTS and value > 0
        },
        doubts=tuple(doubts),
    )


def _power_of_1000(values: Array, others: Array) -> float:
    """The one that puts `others` in the unit of `values`. It is 1 where none brings them close."""
    both = (values > 0) & (others > 0)
    if not both.any():
        return 1.0
    gap = np.median(np.log(values[both] / others[both]))
    power = np.round(gap / np.log(1000))
    return float(1000.0**power) if abs(gap - power * np.log(1000)) < np.log(_SAME_UNIT) else 1.0


def _dead_catch(tables: Tables) -> Array:
    """sum(w N F (1 - exp(-Z)) / Z) over ages, (years,), with w the mean weight of fish killed."""
    z, landed = tables.f + tables.mortality, tables.landed_fraction
    weight = landed * tables.landings_weight + (1 - landed) * tables.discards_weight
    catch = (weight * tables.numbers * tables.f / z * -np.expm1(-z)).sum(axis=1)
    for year in tables.years[(catch <= 0) & (tables.in_years(tables.series.catch) > 0)]:
        message = _("{year} has a catch, but its numbers, F and catch weights give none.")
        raise InputError(message.format(year=year))
    return catch


def _spawning_biomass(tables: Tables) -> Array:
    dead = tables.f_before_spawning * tables.f + tables.m_before_spawning * tables.mortality
    biomass = (tables.numbers * np.exp(-dead) * tables.maturity * tables.stock_weight).sum(axis=1)
    for year in tables.years[biomass <= 0]:
        message = _("There are no spawners in {year}. Check numbers, maturity and stock weights.")
        raise InputError(message.format(year=year))
    return biomass


def _misses(tables: Tables, has_plus_group: bool) -> Array:
    """How far each year's survivors fall from the next year's numbers, as shares of the larger.

    They are (years - 1, ages - 1).
    """
    alive = (tables.numbers * np.exp(-tables.f - tables.mortality))[:-1]
    older, given = alive[:, :-1].copy(), tables.numbers[1:, 1:]
    older[:, -1] += alive[:, -1] * has_plus_group
    return np.abs(older - given) / np.maximum(np.maximum(older, given), 1e-100)


def _has_plus_group(tables: Tables) -> bool:
    """False only where the oldest age is plainly the survivors of the age before, and no more."""
    alone, joined = (np.median(_misses(tables, each)[:, -1]) for each in (False, True))
    return not (alone < _ROUNDING and joined > 2 * alone)


def _fbar_ages(tables: Tables) -> tuple[int, int]:
    """Those whose mean F is the summary's, or else the span of the ages that are well fished."""
    f, ages, given = tables.f, tables.ages, np.isfinite(tables.fbar)
    if given.any():
        totals = np.cumsum(np.column_stack([np.zeros(len(f)), f])[given], axis=1)
        misses = {
            (low, high): np.abs(
                (totals[:, high + 1] - totals[:, low]) / (high + 1 - low) / tables.fbar[given] - 1
            ).mean()
            for low, high in combinations_with_replacement(range(len(ages)), 2)
        }
        low, high = min(misses, key=misses.__getitem__)
        if misses[low, high] < _ROUNDING:
            return int(ages[low]), int(ages[high])
    recent = f[f.any(axis=1)][-10:].mean(axis=0)
    well_fished = ages[recent >= _WELL_FISHED * recent.max()]
    return int(well_fished[0]), int(well_fished[-1])
