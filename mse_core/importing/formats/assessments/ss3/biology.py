"""Weights, maturity and spawning."""

import re
from itertools import product

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import _
from mse_core.importing.formats.assessments.parts import ratio
from mse_core.importing.formats.assessments.ss3.cohorts import Cohorts
from mse_core.importing.formats.assessments.ss3.layout import BENCHMARK, Layout, damaged
from mse_core.importing.formats.assessments.ss3.sections import number
from mse_core.tables.report import spans

SAME = 2e-4  # Sums of six-digit numbers that are closer than this are equal.


def blank_zeros(rows: Array) -> Array:
    """A report fills with zeros the rows that it did not compute."""
    return np.where((rows > 0).any(axis=-1, keepdims=True), rows, np.nan)


def body_weights(layout: Layout) -> Array:
    """(years, seasons, groups, ages) at the start of each season."""
    table = layout.sections.table("MEAN_BODY_WT(Begin)", "morph", "yr", "seas")
    weight = layout.biology("wt_beg")[None]
    if table:
        yearly = layout.carried(blank_zeros(layout.at_age(table)))
        weight = np.where(np.isnan(yearly), weight, yearly)
    if np.isnan(weight).any():  # Neither section is vital: catches and spawning have their own.
        caught = layout.carried(blank_zeros(layout.selex("bodywt", layout.fleets)))
        known = ratio(np.nansum(caught, axis=2), np.isfinite(caught).sum(axis=2))
        weight = np.where(np.isnan(weight), known, weight)
    return np.maximum(np.broadcast_to(weight, (layout.years.size + 1, *weight.shape[1:])), 0)


def spawning_season(layout: Layout) -> int:
    return int(layout.total("spawnbio").sum(axis=0).argmax())


def read_spawning(
    layout: Layout, cohorts: Cohorts, weight: Array, doubts: list[Doubt]
) -> tuple[Array, float]:
    """What a fish adds to SSB, as (years, groups, ages), and when: the years into its season.

    SSB = sum of this x N exp(-Z time). Only females count, but for a stated share of the weight of
    males where fish change sex. A one-sex model counts all fish, or its stated share of females.
    """
    season, ages = spawning_season(layout), cohorts.numbers.shape[-1]
    is_female = (layout.each_group("sex") == 1)[:, None]
    rows = layout.carried(blank_zeros(layout.selex("Fecund")[:, season]))[..., -ages:]
    fecundity = np.maximum(np.nan_to_num(rows), 0) * is_female
    males = _male_share(layout) * weight[:, season, :, -ages:] * ~is_female
    if not fecundity[: layout.assessed].any(axis=(1, 2)).all():
        raise damaged("AGE_SELEX (Fecund)")
    numbers, z = cohorts.numbers[:, season], cohorts.z(cohorts.f)[:, season]
    stated = layout.total("spawnbio")[:, season]

    def miss(share: float, time: float) -> float:
        ssb = ((share * fecundity + males) * numbers * np.exp(-z * time)).sum(axis=(1, 2))
        return float(np.median(np.abs(ratio(ssb, stated, 1.0) - 1)[: layout.assessed]))

    # A report says neither whether the female share applies nor, in early versions, the month.
    # Another choice than the usual is taken only if it then gives SSB to the last digits.
    choices = list(product(_female_shares(layout), _spawning_times(layout, season)))
    share, time = next((choice for choice in choices if miss(*choice) < SAME), choices[0])
    fecundity = share * fecundity + males
    return _mended(layout, fecundity, numbers * np.exp(-z * time), stated, doubts), time


def _female_shares(layout: Layout) -> list[float]:
    share = layout.parameter("fracfemale")
    return [1.0, share if 0 < share < 1 else 0.5] if 2 not in layout.each_group("sex") else [1.0]


def _spawning_times(layout: Layout, season: int) -> list[float]:
    stated = layout.sections.stated("DEFINITIONS", r"Spawn_timing_in_season|spawntiming[a-z .]*")
    length = layout.seasons[season]
    times = [*np.arange(0, length, 1 / 24), *np.arange(0, 1, 1 / 24 / max(length, 0.05))]
    return [time, *times] if stated and 0 <= (time := number(stated[0])) <= 1 else times


def _male_share(layout: Layout) -> float:
    def summed(pattern: str) -> float:
        names = (name for name in layout.series.columns if re.match(pattern, name))
        return sum(float(layout.total(name)[: layout.assessed].sum()) for name in names)

    if not (males := summed("male")) > 0:
        return 0.0
    return max(round((summed("spawnbio$") - summed("(spawnbio|spbio|ssb)_gp")) / males, 4), 0.0)


def _mended(
    layout: Layout, fecundity: Array, spawners: Array, stated: Array, doubts: list[Doubt]
) -> Array:
    """3.30.15 and 3.30.16 print some wrong rows. Another row that gives the stated SSB is used."""
    fecundity, mended = fecundity.copy(), []
    for at in np.flatnonzero(stated > 0)[1:]:
        rows = [at, at - 1, max(layout.last - 1, 0), 0, BENCHMARK]
        misses = np.abs((fecundity[rows] * spawners[at]).sum(axis=(1, 2)) / stated[at] - 1)
        if misses[0] > SAME and misses.min() < misses[0] / 5:
            fecundity[at] = fecundity[rows[misses.argmin()]]
            mended.append(int(layout.years[at]))
    if mended:
        sentence = _(
            "The report's fecundity in {years} does not give its own spawning biomass, as happens "
            "in some versions of Stock Synthesis. Another year's, which does, was used."
        )
        doubts.append(
            Doubt("fecundity_replaced", Gravity.SLIGHT, sentence.format(years=spans(mended)))
        )
    return layout.steady_benchmark(fecundity)


def is_biomass(layout: Layout, fecundity: Array, weight: Array) -> bool:
    """Whether SSB is in tonnes: eggs are declared equal to weight, and are of about that size."""
    eggs = [(label, value) for label, value in layout.parameters.items() if label[:3] == "egg"][:2]
    if len(eggs) == 2:
        (_first, a), (label, b) = eggs
        unit = (1, 0) if "kg" in label else (1, 1) if "exp" in label else (0, 1)
        if "len" in label or (a, b) != unit:
            return False
    return bool(0.2 < ratio(fecundity, weight)[layout.last].max() < 2.5)


def maturity(layout: Layout, fecundity: Array, weight: Array, in_tonnes: bool) -> Array:
    """The share of fish that count as spawners, as (years, groups, ages)."""
    by_length, by_age = (layout.biology(name)[0] for name in ("len_mat", "age_mat"))
    stated = (by_length * by_age)[:, -weight.shape[-1] :]
    per_kg = ratio(fecundity, weight)
    implied = per_kg if in_tonnes else ratio(per_kg, per_kg.max(axis=(1, 2), keepdims=True))
    # Weights and fecundity that were read from wtatage.ss leave the stated maturity unused.
    is_stated = "wtatage" not in layout.sections.opening("MEAN_BODY_WT(Begin)")[:200]
    is_female = (layout.each_group("sex") == 1)[:, None]
    return np.clip(np.where(is_stated & (stated >= 0), stated * is_female, implied), 0, 1)
