"""A K that changes within the fitted years."""

import json

import numpy as np
import pytest

import mse_core as mse
from mse_app.features.stock import refit_options
from mse_core.errors import InputError
from mse_core.fitting import diagnostics, store
from mse_core.fitting.bayesian import capacity
from mse_core.fitting.bayesian.fit import BayesianFit
from mse_core.fitting.priors import lognormal
from mse_core.fitting.retrospective import _until
from mse_core.stocks.series import Series
from tests.reference.changing_stocks import CHANGE_YEAR, invent, stepped

YEARS = np.arange(2001, 2012)
INDEX = np.array([900.0, 950, 880, 900, 800, 650, 600, 520, 560, 480, 500])
SERIES = Series(YEARS, np.full(11, 40.0), {"a": INDEX})
FIT = BayesianFit(
    r=0.6,
    k=lognormal(800, 0.3),
    first_depletion=0.8,
    depletion={2004: (0.5, 1.1)},
    process_sd=0.1,
    q=1.0,
    sd=0.3,
    effective_draws=1000,
)
STOCK = """
format = 1
name = "Shrunk"
unit = "t"
[oms.base]
kind = "production"
[oms.base.fit]
method = "bayesian"
r = { form = "lognormal", median = 0.4, log_sd = 0.4 }
k = { form = "lognormal", median = 800, log_sd = 1 }
process_sd = 0.05
"""


@pytest.mark.slow
@pytest.mark.parametrize("change", [{"k_change_year": 2005}, {"k_walk_sd": 0.15}], ids=str)
def test_the_posterior_is_that_of_weighted_draws_from_the_priors(change):
    rng, n = np.random.default_rng(1), 200_000
    today = rng.lognormal(np.log(800), 0.3, n)
    if "k_change_year" in change:
        k = np.where(YEARS[:, None] < 2005, today / rng.lognormal(0, 0.7, n), today)
    else:
        early, late = rng.normal(0, 0.15 * 5**0.5, (2, n))
        left = np.arange(10, -1, -1)[:, None] / 5
        k = today / np.exp(np.minimum(left, 1) * late + np.maximum(left - 1, 0) * early)
    b, path = 0.8 * k[0], []
    for own in k:
        path.append(b := b * rng.lognormal(0, 0.1, n))
        left = np.maximum(b + 0.6 * b * (1 - b / own) - 40, (b - 40) * np.minimum(own / b, 1))
        b = np.maximum(left, 1e-4 * own)
    misfit = ((np.log(path / INDEX[:, None]) / 0.3) ** 2).sum(axis=0)
    misfit += (np.log(path[3] / k[3] / np.sqrt(0.55)) / (np.log(2.2) / 4)) ** 2
    logs = np.log([*k[[0, 3, 4, 10]], path[4], path[5]])
    expected = np.average(logs, axis=1, weights=np.exp(-misfit / 2))

    draws = FIT.changed(change).run(SERIES)
    ours = np.log([*draws.past_k[[0, 3, 4, 10], 0], *draws.biomass[4:6, 0]]).mean(axis=1)
    np.testing.assert_allclose(ours, expected, atol=0.02)


@pytest.mark.slow
def test_a_halving_is_recovered_and_reaches_the_model(command, tmp_path):
    series, status = invent(stepped(0.5), 0)
    table = np.column_stack([series.years, series.catch, series.indices["survey"]])
    np.savetxt(tmp_path / "series.csv", table, "%g", ",", header="year,catch,survey", comments="")
    (tmp_path / "stock.toml").write_text(STOCK)
    change = f"k_change_year={CHANGE_YEAR}"
    printed = command("fit", tmp_path, "--set", change, "--by-year", "--json")
    (fit,) = json.loads(printed.out)["fits"]
    yearly = fit["by_year"]
    assert yearly["k"]["median"] == pytest.approx(stepped(0.5), rel=0.1)
    surveyed = np.diff(series.indices["survey"] / 0.01) + series.catch[:-1]
    assert np.mean(yearly["surplus"]["median"][:-1]) == pytest.approx(surveyed.mean(), rel=0.1)
    assert np.mean(yearly["predictive_p"]["survey"]) == pytest.approx(0.5, abs=0.05)
    for name, true in {"k_change": 0.5, "k": 500, "b_bmsy": status}.items():
        found = fit["parameters"][name]
        assert found["q025"] < true < found["q975"] < 2.2 * found["q025"]

    stock = mse.load_stock(tmp_path)
    result = mse.evaluate(stock, ["no-fishing"], [fit["om"]], replicates=400, years=30)
    last = result.trajectories().query("year == year.max()")
    assert last.biomass.median() == pytest.approx(fit["parameters"]["k"]["median"], rel=0.05)
    assert last.b_bmsy.median() == pytest.approx(2, rel=0.03)
    assert "capacity_changed" in [doubt.code for doubt in result.warnings]

    stored = store.load_refit(stock, fit["om"].partition("=")[2])
    assert json.loads(np.load(stored.path)["facts"].tobytes())["format"] == 2
    deviates = diagnostics.process_residuals(stored.draws).deviates[1]
    assert np.abs(deviates).max() < 0.1  # Measured from today's K, the early ones reach 0.4.


def test_a_refit_of_a_model_with_no_fit_is_refused(command):
    assert "have none" in command("fit", "generic", "--set", "k_walk_sd=0.1", status=2).err


def test_a_walk_spreads_as_the_root_of_the_years():
    for count in 6, 48, 300:
        walk = capacity.walk(np.arange(count), 0.05)
        variance = walk.basis**2 @ [prior.log_sd**2 for prior in walk.priors]
        assert variance[[0, -1]] == pytest.approx([0.05**2 * (count - 1), 0])


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"k_change_year": 2009}, "3 after"),
        ({"k_change_year": 2002}, "from 2001 to 2011"),
        ({"k_change_year": 2005, "k_walk_sd": 0.1}, "not both"),
        ({"k_change": 0.5}, "needs a k_change_year"),
    ],
)
def test_a_change_that_cannot_be_fitted_is_refused(change, reason):
    with pytest.raises(InputError, match=reason):
        FIT.changed(change).run(SERIES)


def test_a_peel_drops_a_change_that_it_could_not_yet_see():
    fit = FIT.changed({"k_change_year": 2007, "k_change": 0.5})
    assert [_until(fit, SERIES, year) for year in (2010, 2009)] == [fit, FIT]


def test_the_refit_form_sets_and_clears_a_change():
    changing = FIT.changed({"k_change_year": 2005, "k_change": 0.5})
    assert refit_options.applied({}, changing, changing) == changing
    typed = {"k-year": "", "k-drift": "7%", "sd-from-cv": ["sd-from-cv"]}
    expected = FIT.changed({"k_walk_sd": 0.07, "sd_from_cv": True})
    assert refit_options.applied(typed, changing, changing) == expected
    with pytest.raises(InputError, match="30%"):
        refit_options.applied({"k-drift": "70"}, FIT, FIT)
