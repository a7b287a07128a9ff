"""Tests of whether cohorts differ, in mortality, in strength and in maturity.

Arguments have one entry for each count or sample. A test is None where there is too little to test.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.fitting.indicators.cohorts import FEWEST_AGES, strength_fit
from mse_core.fitting.indicators.curve import UPPER_TAIL, Curve
from mse_core.fitting.indicators.maturity import logistic_fit


@dataclass(frozen=True)
class CohortTest:
    statistic: float  # F where there is a `residual_freedom`, and otherwise chi-squared.
    freedom: int
    residual_freedom: int | None
    p: float  # The chance of so large a statistic, if cohorts were alike.


def shared_start_mortality(
    years: Array, ages: Array, numbers: Array
) -> tuple[Curve, CohortTest] | None:
    """Z of each cohort in the one model ln N = a - Z[cohort] age, and its F test against one Z.

    This is the model of Morgan, Dwyer and Shelton (2013). Since all cohorts share a, a weak one
    reads as one that dies fast. Every count is fitted, but Z is given only for cohorts that were
    seen at FEWEST_AGES.
    """
    seen = (numbers > 0) & (ages > 0)
    cohorts, cohort = np.unique((years - ages)[seen], return_inverse=True)
    ages, logs, counts = ages[seen], np.log(numbers[seen]), np.bincount(cohort)
    freedom = len(logs) - len(cohorts) - 1
    if np.sum(counts >= FEWEST_AGES) < 2:
        return None
    # Take each cohort's line through the origin out of both the logs and the constant.
    lean, slopes = (_slopes(cohort, ages, y) for y in (np.ones(len(logs)), logs))
    constant, rest = 1 - lean[cohort] * ages, logs - slopes[cohort] * ages
    start = constant @ rest / (constant @ constant)
    squares = _squares(rest - start * constant)
    variances = 1 / np.bincount(cohort, ages**2) + lean**2 / (constant @ constant)
    margins = np.sqrt(squares / freedom * variances) * scipy.stats.t.ppf(UPPER_TAIL, freedom)
    rows = np.column_stack([cohorts, start * lean - slopes, margins])[counts >= FEWEST_AGES]
    line = scipy.stats.linregress(ages, logs)
    alike = _squares(logs - line.intercept - line.slope * ages)
    test = _f_test(alike, squares, len(cohorts) - 1, freedom)
    return (Curve.with_margins(rows.tolist()), test) if test else None


def mortality_test(years: Array, ages: Array, numbers: Array) -> CohortTest | None:
    """The F test of ln N = a[cohort] - Z[cohort] age against one Z, whatever the cohorts' sizes.

    It has the cohorts of `cohort_mortality`.
    """
    seen = numbers > 0
    born, ages, logs = (years - ages)[seen], ages[seen], np.log(numbers[seen])
    kept = _repeated(born, FEWEST_AGES)
    cohorts, cohort = np.unique(born[kept], return_inverse=True)
    if len(cohorts) < 2:
        return None
    ages, logs = _centred(cohort, ages[kept]), _centred(cohort, logs[kept])
    apart = _squares(logs - _slopes(cohort, ages, logs)[cohort] * ages)
    alike = _squares(logs - ages @ logs / (ages @ ages) * ages)
    return _f_test(alike, apart, len(cohorts) - 1, len(logs) - 2 * len(cohorts))


def strength_test(surveys: Array, years: Array, ages: Array, numbers: Array) -> CohortTest | None:
    """The F test of ln N = c[cohort] + g[survey, age] against g alone, in cohorts counted twice.

    Raises InputError as `cohort_strength` does.
    """
    fit = strength_fit(surveys, years, ages, numbers)
    # A cohort that was counted once fits exactly, and adds nothing to the fit's squares or freedom.
    seen = np.flatnonzero(numbers > 0)
    kept = seen[_repeated((years - ages)[seen], 2)]
    gears, gear = np.unique(np.column_stack([surveys, ages])[kept], axis=0, return_inverse=True)
    alike = _squares(_centred(gear.ravel(), np.log(numbers[kept])))
    return _f_test(alike, fit.squares, len(kept) - len(gears) - fit.freedom, fit.freedom)


def maturity_test(
    cohorts: Array, sizes: Array, mature: Array, immature: Array
) -> CohortTest | None:
    """The likelihood-ratio test of logit(share mature) = a[cohort] + b size against one a.

    A cohort needs both mature and immature fish, or its a has no estimate.
    """
    usable = np.isfinite(sizes) & (mature + immature > 0)
    mixed = np.intersect1d(cohorts[usable & (mature > 0)], cohorts[usable & (immature > 0)])
    kept = usable & np.isin(cohorts, mixed)
    if len(mixed) < 2 or not np.ptp(sizes[kept]):
        return None
    cohort, counts = np.searchsorted(mixed, cohorts[kept]), (mature[kept], immature[kept])
    scaled = (sizes[kept] - sizes[kept].mean()) / sizes[kept].std()
    alike, apart = (logistic_fit(groups, scaled, *counts) for groups in (0 * cohort, cohort))
    if alike is None or apart is None:
        return None
    gain, freedom = max(2 * (apart.log_likelihood - alike.log_likelihood), 0), len(mixed) - 1
    return CohortTest(gain, freedom, None, float(scipy.special.chdtrc(freedom, gain)))


def _f_test(alike: float, apart: float, freedom: int, residual: int) -> CohortTest | None:
    """From the squares without and with differences. Exact data have no error to test by."""
    if min(freedom, residual) < 1 or apart < 1e-18:
        return None
    ratio = max(alike - apart, 0) / freedom / (apart / residual)
    return CohortTest(
        ratio, freedom, residual, float(scipy.special.fdtrc(freedom, residual, ratio))
    )


def _repeated(cohorts: Array, fewest: int) -> Array:
    _cohorts, cohort, counts = np.unique(cohorts, return_inverse=True, return_counts=True)
    return counts[cohort] >= fewest


def _slopes(group: Array, x: Array, y: Array) -> Array:
    """Of each group's least-squares line through the origin."""
    return np.bincount(group, x * y) / np.bincount(group, x * x)


def _centred(group: Array, values: Array) -> Array:
    return values - (np.bincount(group, values) / np.bincount(group))[group]


def _squares(residuals: Array) -> float:
    return float(residuals @ residuals)
