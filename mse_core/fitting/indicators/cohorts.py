"""Following year classes through survey numbers at age.

Arguments have one entry for each count. Zeros and missing counts have no log, and are skipped.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting.indicators.curve import UPPER_TAIL, Curve
from mse_core.i18n import _

FEWEST_AGES = 3


def cohort_mortality(years: Array, ages: Array, numbers: Array) -> Curve:
    """Total mortality Z, per year, of each cohort: the regression ln N = a - Z age.

    Give one survey's fully selected ages, without a plus group. A cohort needs FEWEST_AGES of
    them. The 95% interval is from Student's t.
    """
    seen = numbers > 0
    cohorts, ages, logs = (years - ages)[seen], ages[seen], np.log(numbers[seen])
    rows = []
    for cohort in np.unique(cohorts):
        own = cohorts == cohort
        if len(np.unique(ages[own])) >= FEWEST_AGES:
            line = scipy.stats.linregress(ages[own], logs[own])
            rows.append(
                (cohort, -line.slope, line.stderr * scipy.stats.t.ppf(UPPER_TAIL, own.sum() - 2))
            )
    return Curve.with_margins(rows)


@dataclass(frozen=True)
class StrengthFit:
    curve: Curve
    squares: float  # Of the residuals.
    freedom: int


def cohort_strength(surveys: Array, years: Array, ages: Array, numbers: Array) -> Curve:
    """Each cohort's size relative to the geometric mean of all, from counts at young ages.

    It is exp(c) in the least-squares fit of ln N = c[cohort] + g[survey, age], where the c's add
    up to 0. The 95% interval is from Student's t on the log scale.
    """
    return strength_fit(surveys, years, ages, numbers).curve


def strength_fit(surveys: Array, years: Array, ages: Array, numbers: Array) -> StrengthFit:
    seen = numbers > 0
    cohorts, cohort = np.unique((years - ages)[seen], return_inverse=True)
    gears, gear = np.unique(np.column_stack([surveys, ages])[seen], axis=0, return_inverse=True)
    logs, effects = np.log(numbers[seen]), len(cohorts) + len(gears)
    freedom = len(logs) - effects + 1
    if len(cohorts) < 2 or freedom < 1:
        raise InputError(_("Too few cohorts were counted at more than one young age."))
    rows, columns = np.tile(np.arange(len(logs)), 2), np.r_[cohort, len(cohorts) + gear.ravel()]
    design = scipy.sparse.csr_array((np.ones(len(rows)), (rows, columns)))
    links = (design.T @ design).toarray()
    if scipy.sparse.csgraph.connected_components(links)[0] > 1:
        raise InputError(_("The surveys share no cohort, so their counts cannot be compared."))

    # The effects are known only up to a constant: pin the cohorts' sum to zero.
    is_cohort = np.arange(effects) < len(cohorts)
    inverse = np.linalg.inv(links + np.outer(is_cohort, is_cohort))
    fitted = inverse @ (design.T @ logs)
    squares = float(np.sum((logs - design @ fitted) ** 2))
    errors = np.sqrt(squares / freedom * np.diag(inverse @ links @ inverse)[is_cohort])
    margin = np.exp(errors * scipy.stats.t.ppf(UPPER_TAIL, freedom))
    strength = np.exp(fitted[is_cohort])
    curve = Curve(cohorts.astype(int), strength, strength / margin, strength * margin)
    return StrengthFit(curve, squares, freedom)
