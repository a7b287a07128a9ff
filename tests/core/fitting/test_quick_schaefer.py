"""The kernel against the same posterior in plain NumPy, minimised by SciPy."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import huber

from mse_core.fitting import quick_schaefer
from tests.reference.ordinary_stocks import ordinary_stock

PRIORS = np.array([np.log([0.2, 1.0, 0.9]), [1.0, 1.0, 0.25]])
PROCESS_SD = 0.1


def residuals(point, catch, logs):
    """Those of the priors and the process; those of the indices; and the last C/B."""
    (r, msy), log_q, states = np.exp(point[:2]), point[2:4], point[4:]
    p, taken = np.exp(states), catch * r / (4 * msy)
    grown = np.where(p < 1, p + r * p * (1 - p), p / (1 + r * np.abs(p - 1)))
    process = np.log((p[1:] + taken) / grown[:-1]) / PROCESS_SD
    priors = (point[[0, 1, 4]] - PRIORS[0]) / PRIORS[1]
    sd = quick_schaefer.precisions(logs[None])[0] ** -0.5
    seen = (logs - log_q[:, None] - states[:-1]) / sd[:, None]
    return np.r_[priors, process], seen[np.isfinite(seen)], taken[-1] / p[-1]


def chi_squared(point, catch, logs):
    normal, seen, last = residuals(point, catch, logs)
    return normal @ normal + 2 * huber(2.0, seen).sum() + 2 * np.log1p(last)


def fitted(history, outlier):
    stock = ordinary_stock(3, life="medium", history=history, survey="gaps")
    second = stock.biomass[:-1] * np.random.default_rng(0).lognormal(0, 0.1, len(stock.catch))
    second[: len(second) // 2], second[-3] = np.nan, second[-3] * outlier
    catch, logs = stock.catch / stock.catch.mean(), np.log([stock.survey, second])
    start = np.r_[np.log([0.3, 1.0]), np.nanmean(logs, axis=1), np.full(len(catch) + 1, -0.5)]
    points = start[None].copy()
    data = catch[None], logs[None], quick_schaefer.precisions(logs[None])
    found = quick_schaefer.fit(points, *data, np.array([PROCESS_SD]), PRIORS, False)
    return start, points[0], found[0], (catch, logs)


@pytest.mark.parametrize(("history", "outlier"), [("one_way", 1), ("recovery", 0.1), ("light", 1)])
def test_it_finds_the_mode_that_scipy_does(history, outlier):
    start, point, _found, data = fitted(history, outlier)
    reference = minimize(chi_squared, start, data, method="BFGS")
    assert chi_squared(point, *data) == pytest.approx(reference.fun, abs=1e-4)
    assert point == pytest.approx(reference.x, abs=5e-3)


def test_its_variances_are_those_of_the_inverse_of_the_whole_matrix():
    _start, point, found, data = fitted("recovery", 1)
    seen, last = residuals(point, *data)[1:]

    def rows(at):
        normal, index, ratio = residuals(at, *data)
        weights = np.sqrt(2 / np.maximum(np.abs(seen), 2))
        return np.r_[normal, weights * index, np.sqrt(last) / (1 + last) * np.log(ratio)]

    slopes = np.array(
        [(rows(point + h) - rows(point - h)) / 2e-6 for h in 1e-6 * np.eye(len(point))]
    )
    inverse = np.linalg.inv(slopes @ slopes.T)
    expected = inverse[-1, -1], inverse[np.ix_([1, -1], [1, -1])].sum()
    assert found[1:] == pytest.approx(expected, rel=1e-5)


def test_an_index_error_is_recovered_through_a_trend_and_gaps():
    rng = np.random.default_rng(1)
    logs = 0.05 * np.arange(2000) + rng.normal(0, 0.15, 2000)
    logs[rng.random(2000) < 0.3] = np.nan
    assert quick_schaefer.precisions(logs[None, None]).item() ** -0.5 == pytest.approx(
        0.15, rel=0.06
    )
