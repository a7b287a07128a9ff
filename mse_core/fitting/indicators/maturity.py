"""The age or length at which half the fish are mature."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.fitting.indicators.curve import UPPER_TAIL, Curve

_Z = NormalDist().inv_cdf(UPPER_TAIL)


def half_mature(cohorts: Array, sizes: Array, mature: Array, immature: Array) -> Curve:
    """The age or length at 50% maturity of each cohort, with a 95% interval by the delta method.

    It is -a / b in the binomial regression logit(share mature) = a + b size. Each argument has one
    entry for each sample; `mature` and `immature` are counts. A cohort is left out unless b is
    significantly above 0 and the midpoint lies within its `sizes`.
    """
    usable = np.isfinite(sizes) & (mature + immature > 0)
    rows = []
    for cohort in np.unique(cohorts[usable]):
        own = usable & (cohorts == cohort)
        if found := _midpoint(sizes[own], mature[own], immature[own]):
            rows.append((cohort, *found))
    return Curve.with_margins(rows)


def _midpoint(sizes: Array, mature: Array, immature: Array) -> tuple[float, float] | None:
    """The midpoint, and half the width of its interval by the delta method."""
    ripe, unripe = sizes[mature > 0], sizes[immature > 0]
    # Unless the two kinds overlap in size, the likelihood has no maximum.
    if not (len(ripe) and len(unripe) and ripe.min() < unripe.max() and unripe.min() < ripe.max()):
        return None
    centre, spread = sizes.mean(), sizes.std()
    fit = logistic_fit(np.zeros(len(sizes), int), (sizes - centre) / spread, mature, immature)
    if fit is None:
        return None
    line, covariance = fit.line, fit.covariance
    if line[1] <= _Z * np.sqrt(covariance[1, 1]):
        return None
    midpoint = centre - spread * line[0] / line[1]
    gradient = spread * np.array([-1, line[0] / line[1]]) / line[1]
    margin = _Z * np.sqrt(gradient @ covariance @ gradient)
    return (midpoint, margin) if sizes.min() <= midpoint <= sizes.max() else None


@dataclass(frozen=True)
class Logistic:
    line: Array  # Each group's intercept, and then the slope.
    covariance: Array
    log_likelihood: float


def logistic_fit(group: Array, x: Array, mature: Array, immature: Array) -> Logistic | None:
    """logit(share mature) = a[group] + b x, by Newton's method. None if it does not settle."""
    total, line = mature + immature, np.zeros(group.max() + 2)

    def summed(values: Array) -> Array:
        return np.append(np.bincount(group, values), values @ x)

    def log_likelihood(line: Array) -> float:
        logit = line[group] + line[-1] * x
        return float(mature @ logit - total @ np.logaddexp(0, logit))

    for _step in range(100):
        share = scipy.special.expit(line[group] + line[-1] * x)
        weights = total * share * (1 - share)
        information = np.diag(summed(weights))
        information[-1] = information[:, -1] = summed(weights * x)
        covariance = np.linalg.pinv(information, hermitian=True)
        step, reached = covariance @ summed(mature - total * share), log_likelihood(line)
        if np.abs(step).max() < 1e-9:
            return Logistic(line, covariance, reached)
        while log_likelihood(line + step) < reached - 1e-6:  # A sparse group can overshoot.
            step /= 2
        line += step
    return None
