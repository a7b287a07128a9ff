from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from mse_core.fitting import diagnostics
from mse_core.fitting.checks import convergence, plausibility, precision, priors_against_posteriors
from mse_core.fitting.priors import lognormal, uniform
from mse_core.fitting.retrospective import Peel, mohns_rho, retrospective
from tests.core.fitting.simulated import ONE_AREA, YEARS, simulate

SERIES = simulate(ONE_AREA, 0)[0]
FIT = ONE_AREA.changed(
    {"process_sd": uniform(0, 1), "sd": uniform(0, 1), "first_depletion": lognormal(0.8, 0.2)}
)


@pytest.fixture(scope="module")
def draws():
    return FIT.run(SERIES)


def test_the_runs_test_counts_every_order():
    orders = np.array([np.isin(range(9), above) for above in combinations(range(9), 4)])
    runs = (orders[:, 1:] != orders[:, :-1]).sum(axis=1)
    for order, count in zip(orders, runs, strict=True):
        assert diagnostics.runs_test(order - 0.5) == pytest.approx(np.mean(runs <= count))


def test_a_true_model_passes(draws):
    checks = [
        convergence(draws),
        precision(draws),
        plausibility(draws),
        *priors_against_posteriors(draws, FIT),
    ]
    checks += [*diagnostics.index_fits(draws), diagnostics.predictive_check(draws)]
    checks += [diagnostics.process_residuals(draws), diagnostics.compare_fits({"a": draws})]
    assert [check.warning for check in checks if not check.passed] == []


def test_each_check_catches_its_own_fault(draws):
    drifting = replace(draws, observed=draws.observed * np.exp(0.2 * (YEARS - 2008.5))[:, None])
    assert not diagnostics.index_fits(drifting)[0].passed
    assert diagnostics.predictive_check(drifting).overall < 0.01
    faster = replace(draws, r=4 * draws.r)
    assert not diagnostics.process_residuals(replace(draws, catch=5 * draws.catch)).passed
    assert "msy" in diagnostics.compare_fits({"a": draws, "b": faster}).warning
    assert list(diagnostics.compare_fits({"a": draws, "b": drifting}).dic) == ["a"]
    assert not plausibility(replace(draws, k=draws.k / 5)).passed
    assert not precision(replace(draws, r=draws.r**6)).passed
    one_chain_astray = replace(draws, r=draws.r * np.repeat([1, 1, 1, 2], len(draws.r) // 4))
    assert not convergence(one_chain_astray).passed


def test_dic_is_from_the_likelihood_of_the_log_indices(draws):
    sd, mean = np.hypot(draws.sd, draws.standard_errors), np.log(draws.q * draws.biomass[:, 0])
    deviance = -2 * stats.norm.logpdf(np.log(draws.observed), mean, sd).sum(axis=0)
    assert diagnostics.deviance(draws).dic == pytest.approx(deviance.mean() + deviance.var() / 2)


def test_mohns_rho_compares_each_peels_last_year():
    series = ([1, 2, 4, 5], [9, 9, 6], [9, 1.8])
    peels = [Peel(np.arange(len(s)), np.array(s), np.zeros(len(s))) for s in series]
    assert mohns_rho(peels) == {"b_bmsy": pytest.approx((0.5 - 0.1) / 2)}


def test_a_late_fall_in_the_index_shows_as_a_retrospective_pattern():
    fall = np.exp(-0.3 * np.maximum(YEARS - 2011, 0))
    series = replace(SERIES, indices={"a": SERIES.indices["a"] * fall})
    # Free errors would put the fall down to bad luck or bad surveys, and revise nothing.
    fit, shares = FIT.changed({"process_sd": 0.02, "sd": 0.15}), []
    found = retrospective(
        series, fit, fit.run(series), 2, progress=lambda share, _: shares.append(share)
    )
    assert [peel.years[-1] for peel in found.peels] == [2016, 2015, 2014]
    assert found.rho["b_bmsy"] > 0.2
    assert not found.passed
    assert shares == sorted(shares)
