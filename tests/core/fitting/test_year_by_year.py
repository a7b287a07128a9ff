"""Yearly production, each observation's predictive p, and priors from a survey's CV."""

import numpy as np
import pytest

import mse_core as mse
from mse_core.fitting import diagnostics
from mse_core.fitting.bayesian.observations import observations
from mse_core.models.choose import choose_model


@pytest.fixture(scope="module")
def draws():
    stock = mse.load_stock("plaice-3ps")
    return choose_model(stock, "base").stored_fit(stock).draws


def test_surplus_production_is_the_change_in_biomass_plus_the_catch(draws):
    found, b = diagnostics.surplus_production(draws), draws.biomass[:, 0]
    assert found.years.tolist() == list(range(1960, 2010))
    for row, catch in (8, 14.28), (49, 0.512):
        assert found.surplus[1, row] == pytest.approx(np.median(b[row + 1] - b[row]) + catch, 1e-4)


def test_a_predictive_p_is_the_share_of_simulated_values_below_the_real_one(draws):
    rng = np.random.default_rng(1)
    for at, fit in enumerate(diagnostics.index_fits(draws)):
        simulated = rng.lognormal(np.log(draws.q[at] * draws.biomass[:, 0]), draws.sd[at])
        shares = np.mean(simulated < fit.observed[:, None], axis=1)
        expected = np.where(np.isnan(fit.observed), np.nan, shares)
        np.testing.assert_allclose(fit.p_smaller, expected, atol=0.03)


@pytest.mark.parametrize(
    ("name", "index", "last_year", "published"),
    [
        ("plaice-2j3k", "engel", 1994, (0.68, 2.03)),
        ("plaice-2j3k", "campelen", 2009, (0.41, 1.24)),
        ("plaice-3ps", "engel", 1995, (0.79, 2.38)),
    ],
)
def test_priors_from_the_cv_are_those_of_morgan_and_others(name, index, last_year, published):
    """Their fourth, for the Campelen survey of 3Ps, does not follow from the printed values."""
    stock = mse.load_stock(name)
    changes = {"indices": {index: {"last_year": last_year}}, "sd_from_cv": True}
    fit = choose_model(stock, "base").fit.changed(changes)
    data = observations(fit, stock.series)
    prior = fit.sampled(data.names, data.values, stock.series.years)[f"sd.{index}"]
    assert prior.bounds == pytest.approx(published, abs=0.01)
