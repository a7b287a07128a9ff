"""From a report to an accepted assessment, with its benchmark and its forecast."""

from dataclasses import replace
from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.assessments.parts import ratio
from mse_core.importing.formats.assessments.ss3 import biology, catches, points
from mse_core.importing.formats.assessments.ss3.cohorts import Cohorts, Pooling
from mse_core.importing.formats.assessments.ss3.layout import BENCHMARK, Layout, group_names
from mse_core.importing.formats.assessments.ss3.population import pooling, read_cohorts
from mse_core.importing.formats.assessments.ss3.recruitment import read_curve
from mse_core.importing.formats.assessments.ss3.sections import REPORT_NUMBERS, Sections
from mse_core.importing.formats.assessments.ss3.surveys import read_surveys
from mse_core.models.assessment.accepted import Accepted, Fishing, LastYear, Spawning
from mse_core.numbers import amount


def read_report(content: bytes) -> Accepted:
    sections = Sections(content)
    sections.require(*(name for name in REPORT_NUMBERS if name != "Natural_Mortality"))
    with np.errstate(all="ignore"):  # Impossible values are refused by name instead.
        return _read(sections)


def _read(sections: Sections) -> Accepted:
    doubts: list[Doubt] = []
    numbers = sections.needed("NUMBERS_AT_AGE", "morph", "yr", "beg/mid")
    layout = Layout.of(sections, numbers)
    seasonal = biology.body_weights(layout)
    cohorts, first_age, entering = read_cohorts(layout, numbers, seasonal[:, 0])
    ages = np.arange(first_age, layout.ages)
    retention = catches.Retention.of(layout, ages.size)
    derived = points.Derived(layout)
    stated = points.reference_points(layout, derived, doubts)
    has_msy = "msy" in stated
    cohorts = catches.with_unlisted_deaths(layout, cohorts, retention, doubts if has_msy else [])
    dead = cohorts.dead

    weight = _at_entry(seasonal[..., first_age:], cohorts.entry)
    fecundity, time = biology.read_spawning(layout, cohorts, seasonal, doubts)
    in_tonnes = biology.is_biomass(layout, fecundity, weight)
    if not in_tonnes:
        sentence = _(
            "This assessment measures spawning output, such as eggs or pups. Spawning biomass and "
            "its reference points are in that unit, not in tonnes."
        )
        doubts.append(Doubt("spawning_output", Gravity.SLIGHT, sentence))
    pool = pooling(layout, cohorts, [fecundity, weight], doubts)
    pooled, step = pool.cohorts(cohorts), biology.spawning_season(layout)
    start = _at_entry(cohorts.numbers, cohorts.entry)
    dead_weight = catches.dead_weights(layout, dead, seasonal, retention, doubts)
    recent = (dead * dead_weight)[: layout.assessed][-10:].sum(axis=(0, 1, 2, 3))
    before = np.full((1, 1, 1), time / layout.seasons[step])
    period = layout.seasons.sum()
    whole = Accepted(
        source=f"Stock Synthesis {sections.version}".strip(),
        years=np.append(layout.years, layout.years[layout.last]),
        ages=ages,
        groups=group_names(pool.groups),
        steps=layout.seasons / period,
        entry_step=pooled.entry,
        numbers=pool.sum(start),
        mortality=pooled.mortality * period,
        stock_weight=pool.mean(weight, start),
        maturity=pool.mean(biology.maturity(layout, fecundity, weight, in_tonnes), start),
        spawning=Spawning(
            pool.mean(fecundity, cohorts.numbers[:, step]),
            before,
            before,
            step,
            "t" if in_tonnes else "eggs",
        ),
        fishing=_fishing(layout, cohorts, pool, pooled.f * period, dead_weight, retention),
        fbar_ages=points.fbar_ages(layout, ages, recent, doubts),
        ssb=layout.total("spawnbio").sum(axis=1),
        dead_catch=layout.by_fleet("dead(b)").sum(axis=(1, 2)),
        reported_catch=catches.reported_catch(layout),
        curve=read_curve(layout, derived, entering, doubts),
        reference_points=stated,
    )
    surveys = {
        name: replace(survey, weight=_once(pool.mean(survey.weight, start)[: layout.assessed]))
        for name, survey in read_surveys(layout, cohorts, seasonal, fecundity, doubts).items()
    }
    return replace(
        _rows(whole, slice(layout.assessed)),
        surveys=surveys,
        last_year=LastYear(ssb_cv=derived.cv(f"ssb_{layout.years[layout.last]}")),
        benchmark=_benchmark(whole) if has_msy else None,
        forecast=_forecast(whole, layout.assessed),
        doubts=(*_period_doubts(period), *doubts),
    )


def _at_entry(seasonal: Array, entry: Array) -> Array:
    """(years, groups, ages) on 1 January, but for recruits as they enter."""
    values = seasonal[:, 0].copy()
    values[..., 0] = seasonal[:, entry, np.arange(entry.size), 0]
    return values


def _fishing(
    layout: Layout,
    cohorts: Cohorts,
    pool: Pooling,
    f: Array,
    dead_weight: Array,
    retention: catches.Retention,
) -> Fishing:
    dead = cohorts.dead
    by_number = catches.landed_share(layout, dead, retention.landed, "n")
    by_weight = catches.landed_share(layout, dead * dead_weight, retention.landed_weight, "b")
    is_split = (by_number > 0) & (by_number < 1)
    landed_kg = np.where(is_split, by_weight, by_number) * dead_weight
    landed, landed_kg, weight = (pool.mean(x, dead) for x in (by_number, landed_kg, dead_weight))
    discarded = np.where(landed < 1 - 1e-9, 1 - landed, 0)
    active = f.sum(axis=(0, 1, 3, 4)) > 0
    active[0] |= not active.any()
    names = layout.fleet_names()
    return Fishing(
        tuple(names[fleet] for fleet in np.compress(active, layout.fleets)),
        f[:, :, active],
        np.minimum(landed, 1)[:, :, active],
        ratio(landed_kg, landed, weight)[:, :, active],
        ratio(np.maximum(weight - landed_kg, 0), discarded, weight)[:, :, active],
        catches.discard_survival(layout),
        layout.is_pope,
    )


def _once(values: Array) -> Array:
    """One year's, if all years' are the same."""
    return (values[:1] if (values == values[:1]).all() else values).copy()


def _rows(whole: Accepted, rows: slice) -> Accepted:
    def part(record: object, *names: str) -> dict[str, Any]:
        return {name: _once(getattr(record, name)[rows]) for name in names}

    yearly = ("years", "numbers", "ssb", "dead_catch", "reported_catch")
    fishing = part(whole.fishing, "landed", "landings_weight", "discards_weight")
    changes = {
        **{name: getattr(whole, name)[rows].copy() for name in yearly},
        **part(whole, "mortality", "stock_weight", "maturity"),
        "spawning": replace(whole.spawning, weight=_once(whole.spawning.weight[rows])),
        "fishing": replace(whole.fishing, f=whole.fishing.f[rows].copy(), **fishing),
    }
    return replace(whole, **changes)


def _benchmark(whole: Accepted) -> Accepted | None:
    benchmark, unknown = _rows(whole, slice(BENCHMARK, None)), np.full(1, np.nan)
    if not benchmark.fishing.f.any():
        return None
    return replace(benchmark, ssb=unknown, dead_catch=unknown, reported_catch=unknown)


def _forecast(whole: Accepted, first: int) -> Accepted | None:
    """As far as it was computed: a run without one still prints a year."""
    ssb, numbers = whole.ssb[first:BENCHMARK], whole.numbers[first:BENCHMARK]
    years = int(np.cumprod((ssb > 0) & numbers[..., 1:].any(axis=(1, 2))).sum())
    forecast = _rows(whole, slice(first, first + years))
    return replace(forecast, reported_catch=forecast.dead_catch) if years else None


def _period_doubts(period: float) -> list[Doubt]:
    if abs(period - 1) < 0.01:
        return []
    sentence = _(
        'Each "year" of this assessment lasts {months} months. So does each year here, with its '
        "catch, its F and its decision."
    )
    sentence = sentence.format(months=amount(12 * period, 2))
    return [Doubt("years_are_seasons", Gravity.MODERATE, sentence)]
