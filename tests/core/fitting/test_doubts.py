from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from mse_core.catalogue import load_stock
from mse_core.fitting import checks
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.bootstrap.fit import BootstrapFit
from mse_core.fitting.defaults import default_fit
from mse_core.fitting.doubts import fit_doubts
from mse_core.fitting.priors import lognormal, uniform
from mse_core.fitting.stored_warnings import as_doubt
from mse_core.i18n import speaking
from mse_core.models.choose import choose_model
from mse_core.stocks.series import Series, read_series
from tests.reference.ordinary_stocks import ordinary_stock

# An invented stock, fished down before its survey began. It ends at 0.32 Bmsy.
LATE_INDEX = Path(__file__).parent / "data" / "late-index.csv"
SERIES = read_series(LATE_INDEX, {})


def codes(draws, fit=None, series=None):
    return {doubt.code: doubt.gravity for doubt in fit_doubts(draws, fit, series)}


@cache
def depleted():
    fit = default_fit(SERIES, "medium").changed({"depletion": {2009: (0.1, 0.4)}})
    return fit, fit.run(SERIES)


@pytest.mark.slow
def test_a_fit_under_the_first_releases_priors_is_known_not_to_know(monkeypatch):
    # Such a posterior mixes slowly, and a rough sample of it shows as much.
    monkeypatch.setattr(checks, "MOST_RHAT", 1.1)
    monkeypatch.setattr(checks, "LEAST_ESS", 50)
    stock = ordinary_stock(42)
    series, largest = Series(stock.years, stock.catch, {"a": stock.survey}), stock.catch.max()
    fit = BayesianFit(
        r=lognormal(0.949, 0.229, high=3),
        k=lognormal(3.16 * largest, 1, low=largest),
        first_depletion=lognormal(0.548, 0.392, high=1.5),
        process_sd=uniform(0, 0.5),
    )
    draws = fit.model_copy(update={"effective_draws": 50}).run(series)
    assert np.median(draws.parameters()["b_bmsy"]) > 2 * stock.b_bmsy
    gravest = fit_doubts(draws, fit)[0]
    assert (gravest.code, gravest.is_grave) == ("status_unknown", True)
    assert "no clear mark" in gravest.sentence and "depletion" in gravest.advice


def test_a_healthy_status_is_doubted_where_much_of_the_catch_came_before_the_indices():
    _fit, draws = depleted()
    is_light = (
        np.arange(draws.r.size) % 6 == 0
    )  # Too few to doubt a stock that was seen throughout.
    healthy = replace(
        draws,
        biomass=draws.biomass * np.where(is_light, 100, 1),
        next_biomass=np.broadcast_to(1.3 * draws.bmsy, draws.next_biomass.shape),
    )
    assert "before the indices begin" in fit_doubts(healthy)[0].sentence
    assert "status_unknown" not in codes(replace(healthy, observed=np.ones_like(draws.observed)))


def test_a_statement_lifts_that_doubt_unless_it_is_vague_or_before_the_indices():
    fit, draws = depleted()
    huge = replace(draws, catch=draws.catch / 10)
    assert "status_unknown" not in codes(huge, fit)
    for stated in ({1970: (0.6, 1.0)}, {2009: (0.1, 1.0)}):
        assert "status_unknown" in codes(huge, fit.changed({"depletion": stated}))


def test_a_statement_that_the_fit_does_not_bear_out_is_grave():
    fit, draws = depleted()
    assert codes(draws, fit) == {"status_stated": "moderate"}
    other = fit.changed({"depletion": {2009: (0.6, 1.0)}})
    assert codes(draws, other) == {"depletion_conflict": "grave"}


def test_few_surveys_a_last_zero_and_a_remnant_are_each_named():
    fit, draws = depleted()
    few = replace(draws, observed=np.where(draws.years[:, None] > 2002, draws.observed, np.nan))
    assert "7 years" in fit_doubts(few)[0].sentence
    for year, is_named in ((2009, True), (2000, False)):
        survey = np.where(SERIES.years == year, 0, SERIES.indices["survey"])
        found = codes(draws, fit, replace(SERIES, indices={"survey": survey}))
        assert ("fit_ends_on_zero" in found) == is_named
    remnant = replace(draws, biomass=draws.biomass / 4, next_biomass=draws.next_biomass / 4)
    assert codes(remnant)["remnant_stock"] == "grave"


@pytest.mark.parametrize("name", ["plaice-3lno", "plaice-3ps", "plaice-2j3k", "redfish-3ln"])
def test_the_published_fits_know_their_status_and_every_warning_has_its_code(name):
    stock = load_stock(name)
    for om in stock.manifest.oms:
        found = {doubt.code for doubt in choose_model(stock, om).outline(stock).warnings}
        assert not found & {"fit", "status_unknown"}


def test_the_warnings_of_poor_fits_have_their_codes_in_any_language():
    noise = {"survey": np.random.default_rng(1).lognormal(0, 0.1, 45)}
    noise["survey"][:37] = np.nan
    series = replace(SERIES, indices=noise)
    with speaking("fr"):
        bootstrap = codes(BootstrapFit(resamples=50, k=(1e7, 2e7)).run(series))
        hurried = codes(default_fit(series).changed({"time_limit": 1e-6}).run(series))
    assert bootstrap.keys() >= {"status_unknown", "fit_set_by_bound", "few_index_years"}
    assert hurried.keys() >= {"fit_not_converged", "little_contrast", "few_index_years"}
    assert "fit" not in bootstrap | hurried
    assert as_doubt("A warning of some later release.").is_grave
