"""The prior on MSY, a stated depletion and catches that follow the stock."""

import numpy as np
import pytest
import scipy

from mse_core.errors import InputError
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.defaults import default_fit
from mse_core.fitting.priors import lognormal, uniform
from mse_core.fitting.retrospective import retrospective
from mse_core.stocks.series import Series

YEARS = np.arange(2001, 2009)
CATCH = np.array([150.0, 140, 105, 0, 90, 110, 70, 60])
INDEX = np.array([800.0, 700, 520, 560, 600, 640, 450, 480])
SERIES = Series(YEARS, CATCH, {"a": INDEX})
FIT = BayesianFit(
    r=lognormal(0.3, 0.3),
    k=lognormal(1000, 0.3),
    msy=lognormal(50, 0.3),
    first_depletion=0.8,
    depletion={2007: (0.25, 0.55)},
    process_sd=0.15,
    q=1.0,
    sd=0.4,
    catch_follows_stock=True,
)


@pytest.mark.slow
def test_the_posterior_is_that_of_weighted_draws_from_the_priors():
    rng, n = np.random.default_rng(1), 400_000
    r, k = rng.lognormal(np.log(0.3), 0.3, n), rng.lognormal(np.log(1000), 0.3, n)
    follows, scatter = rng.uniform(0, 1, n), 0.1 * 30 ** rng.uniform(0, 1, n)
    b, path = 0.8 * k, []
    for catch in CATCH:
        path.append(b := b * rng.lognormal(0, 0.15, n))
        b = np.maximum(b + r * b * (1 - b / k) - catch, 1e-4 * k)
    logs = np.log(path)
    terms = {
        "index": -(((logs - np.log(INDEX)[:, None]) / 0.4) ** 2).sum(axis=0) / 2,
        "msy": -((np.log(r * k / 4 / 50) / 0.3) ** 2) / 2,
        "stated": -((np.log(path[6] / k / np.sqrt(0.25 * 0.55)) / (np.log(2.2) / 4)) ** 2) / 2,
        "link": sum(
            scipy.stats.t.logpdf(
                np.log(CATCH[t] / CATCH[t - 1]), 4, follows * (logs[t] - logs[t - 1]), scatter
            )
            for t in (1, 2, 5, 6, 7)
        ),
    }

    def means(names):
        weights = np.exp(sum(terms[name] for name in names))
        return np.average([np.log(r), np.log(k), logs[6] - logs[5]], axis=1, weights=weights)

    draws = FIT.changed({"effective_draws": 2000}).run(SERIES)
    ours = np.log([draws.r, draws.k[0], draws.biomass[6, 0] / draws.biomass[5, 0]]).mean(axis=1)
    np.testing.assert_allclose(ours, means(terms), atol=0.015)
    for left_out in ("msy", "stated", "link"):
        assert np.abs(ours - means(terms.keys() - {left_out})).max() > 0.025


def test_bounds_on_msy_hold_beside_a_prior_on_r():
    msy = FIT.changed({"msy": uniform(200, 220)}).run(SERIES).parameters()["msy"]
    assert 200 <= msy.min() < msy.max() <= 220
    with pytest.raises(InputError, match="within its own"):
        FIT.changed({"msy": uniform(200, 220), "r": 0.1, "k": uniform(900, 1000)}).run(SERIES)


def test_a_stated_year_must_be_in_the_data_but_a_peel_may_drop_it():
    with pytest.raises(InputError, match="2001 to 2008"):
        FIT.changed({"depletion": {2009: (0.2, 0.4)}}).run(SERIES)
    assert len(retrospective(SERIES, FIT, FIT.run(SERIES), 2).peels) == 3


@pytest.mark.parametrize("shape", [0.5, 1, 1.19, 4])
def test_the_priors_on_fmsy_and_msy_are_the_same_at_any_shape(shape):
    usual, other = default_fit(SERIES, "medium"), default_fit(SERIES, "medium", shape=shape)
    levels = np.array([0.025, 0.5, 0.975])
    np.testing.assert_allclose(other.r.quantile(levels) / shape, usual.r.quantile(levels) / 2, 0.01)
    assert other.msy == usual.msy
