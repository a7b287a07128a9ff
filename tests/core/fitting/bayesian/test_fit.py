from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from mse_core.errors import InputError
from mse_core.fitting.bayesian.settings import IndexFit
from mse_core.fitting.defaults import default_fit
from mse_core.fitting.priors import Prior, log_uniform, lognormal, uniform
from mse_core.progress import Cancelled
from mse_core.stocks.series import Series
from tests.core.fitting.simulated import (
    CATCH,
    ONE_AREA,
    TWO_AREAS,
    YEARS,
    coverage,
    ranks,
    simulate,
)
from tests.reference.production import surplus

SERIES = simulate(ONE_AREA, 0)[0]
INDEX = SERIES.indices["a"]


@pytest.mark.slow
@pytest.mark.parametrize("fit", [ONE_AREA, TWO_AREAS], ids=["one area", "two areas"])
def test_intervals_cover_the_truth_as_often_as_they_claim(fit):
    shares = np.concatenate(list(ranks(fit, range(8)).values()))
    # About 2.5 standard errors, allowing for correlation among a data set's parameters.
    assert coverage(shares, 0.5) == pytest.approx(0.5, abs=0.2)
    assert coverage(shares, 0.9) == pytest.approx(0.9, abs=0.11)


def test_the_posterior_equals_importance_sampling_from_the_prior():
    """A short, noisy series, so that weighting prior simulations by their likelihood is exact."""
    series = SERIES.until(2007)
    fit = ONE_AREA.changed(
        {"process_sd": uniform(0.01, 0.3), "sd": uniform(0.1, 0.4), "effective_draws": 2000}
    )
    rng, count = np.random.default_rng(5), 400_000
    grid = np.linspace(1e-4, 1 - 1e-4, 5000)
    v = {name: rng.choice(p.quantile(grid), count) for name, p in fit.priors(("a",)).items()}
    p, n, weights = v["first_depletion"], v["shape"], np.ones(count)
    for catch, seen, se in zip(series.catch, INDEX, series.standard_errors["a"], strict=False):
        last = p * np.exp(v["process_sd"] * rng.standard_normal(count))
        sd = np.hypot(v["sd.a"], se)
        weights *= np.exp(-((np.log(seen / (v["q.a"] * v["k"] * last)) / sd) ** 2) / 2) / sd
        p = np.maximum(
            last + v["r"] / (n - 1) * last * (1 - last ** (n - 1)) - catch / v["k"], 1e-4
        )
    v["b_bmsy"] = last / n ** (-1 / (n - 1))
    ours, levels = fit.run(series).parameters(), np.array([0.1, 0.5, 0.9])
    for name, values in v.items():
        below = values < np.quantile(ours[name], levels)[:, None]
        assert below @ weights / weights.sum() == pytest.approx(levels, abs=0.04), name


@pytest.mark.parametrize(
    ("prior", "known"),
    [
        (lognormal(2, 0.5), stats.lognorm(0.5, scale=2)),
        (uniform(1, 3), stats.uniform(1, 2)),
        (log_uniform(0.1, 9), stats.loguniform(0.1, 9)),
        (Prior(form="gamma", shape=3, rate=2), stats.gamma(3, scale=0.5)),
    ],
)
def test_each_form_of_prior(prior, known):
    x = known.ppf([0.1, 0.4, 0.9])
    np.testing.assert_allclose(prior.quantile([0.1, 0.4, 0.9]), x)
    a, b, m, p, _low, _high = prior.terms()
    gap = a * np.log(x) - b * x - p * (np.log(x) - m) ** 2 / 2 - np.log(known.pdf(x) * x)
    assert np.ptp(gap) < 1e-9


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"k": {"form": "lognormal", "median": 3}}, "log_sd"),
        ({"k": {"form": "uniform", "low": 3, "high": 1}}, "below high"),
        ({"msy": 90}, "fixed msy settles r"),
        ({"r": None}, "for r, for msy"),
        ({"depletion": {2010: [0.4, 0.2]}}, "the lower first"),
        ({"indices": {"a": {"area": "moon"}}}, "moon"),
        ({"indices": {"a": {"same_q_as": "a"}}}, "share"),
    ],
)
def test_bad_settings_are_named(change, named):
    with pytest.raises(InputError, match=named):
        ONE_AREA.changed(change)


@pytest.mark.parametrize(
    ("catch", "index", "reason"),
    [
        (CATCH, np.full(16, 5.0), "never changes"),
        (CATCH, np.where(YEARS < 2004, INDEX, np.nan), "only 3 years"),
        (CATCH, 0 * INDEX, "two values"),
        (0 * CATCH, INDEX, "Every catch is 0"),
        (CATCH * (YEARS < 2006), np.where(YEARS > 2008, INDEX, np.nan), "Nothing was caught"),
    ],
)
def test_data_that_cannot_support_a_fit_are_refused(catch, index, reason):
    with pytest.raises(InputError, match=reason):
        ONE_AREA.run(Series(YEARS, catch, {"a": index}))


def test_weak_data_a_crowded_bound_and_a_short_run_each_give_a_warning():
    index = np.where(YEARS < 2008, 100 + YEARS % 3, -1.0)
    fit = ONE_AREA.changed({"sd": uniform(0.3, 2)})
    warnings = " ".join(fit.run(Series(YEARS, CATCH, {"a": index})).warnings)
    for words in (
        "negative values",
        "barely change",
        "only 7 years",
        "sd.a piles up at its bound of 0.3",
    ):
        assert words in warnings
    assert "did not converge" not in warnings
    assert "did not converge" in ONE_AREA.changed({"time_limit": 1e-6}).run(SERIES).warnings[0]


def test_a_seed_repeats_and_a_fit_can_be_cancelled():
    first, again, other = (ONE_AREA.run(SERIES, seed).r for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert not np.isin(other, first).any()

    def cancel(share, message):
        raise Cancelled

    with pytest.raises(Cancelled):
        ONE_AREA.run(SERIES, 1, cancel)


def test_fixed_values_year_limits_and_the_step_beyond_the_data():
    indices = {"a": IndexFit(first_year=2003, last_year=2014)}
    fit = ONE_AREA.changed({"r": None, "msy": 80, "shape": 1, "q": 0.5, "indices": indices})
    draws = fit.run(SERIES)
    np.testing.assert_allclose(draws.r * draws.k[0] / np.e, 80)  # Fox's MSY.
    np.testing.assert_allclose(draws.q, 0.5)
    assert list(YEARS[np.isfinite(draws.observed[:, 0])]) == list(range(2003, 2015))
    p = draws.biomass[-1] / draws.k
    np.testing.assert_allclose(draws.next_biomass, (p + surplus(p, draws.r, 1)) * draws.k - 20)


def test_dropping_an_index_hands_its_prior_to_those_that_shared_it():
    own = IndexFit(area="north", q=uniform(0, 7))
    fit = TWO_AREAS.changed({"indices": TWO_AREAS.indices | {"n": own}})
    assert fit.without_index("n", SERIES).priors(("a", "s"))["q.s"] == uniform(0, 7)


def test_default_priors_follow_the_unit_of_the_catches():
    in_kg = default_fit(replace(SERIES, catch=1000 * CATCH))
    assert in_kg.k.median == pytest.approx(1000 * default_fit(SERIES).k.median)
