"""The numbers, natural mortality and catches at age in a report."""

from dataclasses import replace

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.assessments.parts import ratio
from mse_core.importing.formats.assessments.ss3.cohorts import FLEET, Cohorts, Pooling
from mse_core.importing.formats.assessments.ss3.layout import BENCHMARK, Layout, damaged
from mse_core.importing.formats.assessments.ss3.sections import Table, switched_off
from mse_core.numbers import percent

ROUNDING = 1e-3  # Six digits can add up to no more than this.
MOVEMENT_IGNORED = 0.005  # The largest error for which areas are kept apart.
_M_KEYS = ("area", "bio_pattern", "sex", "settlement")  # A platoon has no row of its own.


def entries(layout: Layout, numbers: Array) -> tuple[Array, Array]:
    """The age and the season at which each group's recruits first appear."""
    born = np.column_stack([layout.each_group("settlement"), layout.each_group("birthseas")])
    # The first year may hold younger fish, left from the equilibrium before it.
    present = np.nan_to_num(numbers[1 : layout.assessed]) > 0
    first = [present[:, :, (born == key).all(axis=1)].any(axis=(0, 2)).T.argmax() for key in born]
    age, season = np.divmod(np.array(first), layout.seasons.size)
    if age.max() > layout.ages - 3:
        raise damaged("NUMBERS_AT_AGE")
    return age, season


def read_cohorts(layout: Layout, table: Table, weight: Array) -> tuple[Cohorts, int, float]:
    """With the first age, and how many fish enter at it for each recruit that the curve gives.

    The two differ where recruits settle within a season, or after their first birthday.
    """
    starts = table.where("beg/mid", "B")
    numbers = layout.at_age(starts)
    dead = layout.at_age(layout.sections.needed("CATCH_AT_AGE", "fleet", "morph"), layout.fleets)
    if not (numbers[: layout.assessed] >= 0).all():
        raise damaged("NUMBERS_AT_AGE")
    if (dead[: layout.assessed] < 0).any() or np.isnan(dead[layout.last]).all():
        raise damaged("CATCH_AT_AGE")
    numbers[BENCHMARK] = numbers[layout.last] * _benchmark_settlement(layout)[:, None]
    numbers, dead = (np.maximum(np.nan_to_num(values), 0) for values in (numbers, dead))
    age, season = entries(layout, numbers)
    virgin = layout.grid(starts, years=layout.years[:1] - 2)[0]
    entering = float(virgin[season, np.arange(age.size), age].sum())

    stated = Cohorts(
        layout.groups, layout.seasons, layout.is_pope, season, numbers, _stated_m(layout), dead
    )
    cohorts = _from_first_age(layout, stated, age)
    weight = weight[..., age.min() :]
    if (drift := cohorts.drift(layout.assessed, weight)) > ROUNDING:
        middle = layout.at_age(table.where("beg/mid", "M"))
        implied = replace(stated, mortality=_implied_m(layout, stated, middle))
        other = _from_first_age(layout, implied, age)
        if other.drift(layout.assessed, weight) < drift / 2:
            cohorts = other
    cohorts = replace(cohorts, mortality=layout.steady_benchmark(cohorts.mortality))
    return cohorts, int(age.min()), entering


def _benchmark_settlement(layout: Layout) -> Array:
    """Each group's share of the benchmark's recruits, over its share of the last year's."""
    columns = "g_pattern", "area", "settle_timing#", "frac/sex"
    shares = np.zeros((2, len(layout.groups)))
    keys = np.column_stack([*map(layout.each_group, ("bio_pattern", "area", "settlement"))])
    for share, era in zip(shares, ("Bmark", "endyr"), strict=True):
        if table := layout.sections.table(f"RECRUITMENT_DIST_{era}", *columns):
            for *key, value in zip(*map(table.numbers, columns), strict=True):
                share[(keys == key).all(axis=1)] = value
    return np.where(shares[0] > 0, ratio(shares[0], shares[1], 1.0), 1)


def _stated_m(layout: Layout) -> Array:
    """By year from 3.30.20 on. Before that, the last year's and the benchmark's."""
    sections, found = layout.sections, layout.biology("m")
    m = np.repeat(found[None], layout.years.size + 1, axis=0)
    table = sections.table("Natural_Mortality", "bio_pattern", "sex", "seas")
    if table and ("yr" in table or np.isnan(found).any()):
        keys = _M_KEYS if "settlement" in table else (*_M_KEYS, "birthseas")
        listed = layout.carried(layout.at_age(table, by=keys))
        anywhere = layout.carried(layout.at_age(table, by=keys[1:]))
        m = np.where(np.isnan(listed), np.where(np.isnan(anywhere), m, anywhere), listed)
    if table := sections.table("Natural_Mortality_Bmark", "bio_pattern", "sex", "settlement"):
        benchmark = layout.at_age(table, by=_M_KEYS)[BENCHMARK]
        m[BENCHMARK] = np.where(benchmark > 0, benchmark, m[BENCHMARK])
    if np.isnan(m).all():
        raise switched_off(["Natural_Mortality"])
    if not (m[: layout.assessed] >= 0).all():
        raise damaged("Natural_Mortality")
    return np.where(m >= 0, m, m[layout.last])


def _implied_m(layout: Layout, stated: Cohorts, middle: Array) -> Array:
    """M in each year, for versions that list only one: Z follows from mid-season numbers."""
    t, numbers = stated.length, stated.numbers
    surviving = ratio(np.nan_to_num(middle), numbers) ** 2
    share = ratio(stated.dead.sum(axis=FLEET), numbers)
    z = -np.log(surviving) / t
    if stated.is_pope:  # exp(-Z t) = s^2 - share s, where s = exp(-M t / 2).
        m = -2 * np.log((share + np.sqrt(share**2 + 4 * surviving)) / 2) / t
    else:
        m = z - share * z / (1 - surviving)
    m = np.where(np.isfinite(m) & (m > 0), m, stated.mortality)
    m[BENCHMARK] = stated.mortality[BENCHMARK]
    return m


def _from_first_age(layout: Layout, cohorts: Cohorts, age: Array) -> Cohorts:
    """Without the ages that no fish has. Groups that settle older wait, safe, from the first."""
    first, last_season = age.min(), cohorts.seasons.size - 1
    numbers, m, entry = cohorts.numbers.copy(), cohorts.mortality.copy(), cohorts.entry.copy()
    for group in np.flatnonzero(age > first):
        settling = numbers[:, entry[group], group, age[group]].copy()
        for at in range(first, age[group] + 1):
            rows = np.append(np.arange(layout.years.size), layout.last)
            later = np.minimum(rows + age[group] - at, layout.years.size - 1)
            start, end = last_season * (at == first), entry[group] if at == age[group] else None
            numbers[:, start:end, group, at] = settling[later, None]
            m[:, :end, group, at] = 0
        entry[group] = last_season
    kept = (..., slice(first, None))
    return replace(
        cohorts, entry=entry, numbers=numbers[kept], mortality=m[kept], dead=cohorts.dead[kept]
    )


def pooling(layout: Layout, cohorts: Cohorts, weights: list[Array], doubts: list[Doubt]) -> Pooling:
    """Sexes are pooled if fish change sex, and areas if ignoring movement would show."""
    fields = []
    if any(name.startswith("male") for name in layout.series.columns):
        fields.append("sex")
        sentence = _(
            "These fish change sex. The sexes were pooled, with the assessment's share of females "
            "at each age, which future fishing does not alter."
        )
        doubts.append(Doubt("sexes_pooled", Gravity.MODERATE, sentence))
    if len(set(layout.each_group("area"))) > 1:
        pool = Pooling.across(cohorts.groups, fields)
        apart, start = pool.cohorts(cohorts), cohorts.numbers[:, 0]
        drift = max(apart.drift(layout.assessed, pool.mean(w, start)) for w in weights)
        if drift > MOVEMENT_IGNORED:
            fields.append("area")
            sentence = _(
                "Fish move between this assessment's areas, so the areas were pooled. The past is "
                "kept, but fishing cannot deplete one area alone, and MSY may differ."
            )
            doubts.append(Doubt("areas_pooled", Gravity.MODERATE, sentence))
        elif drift > ROUNDING:
            sentence = _("Movement between areas is left out, which changes the past by {share}.")
            sentence = sentence.format(share=percent(drift, 1))
            doubts.append(Doubt("movement_ignored", Gravity.SLIGHT, sentence))
    return Pooling.across(cohorts.groups, fields)
