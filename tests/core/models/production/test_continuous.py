import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

import mse_core as mse
from mse_core.errors import InputError
from mse_core.fitting.store import fit_and_store
from mse_core.models.choose import choose_model
from mse_core.models.production.continuous import ContinuousPopulation
from mse_core.models.production.yearly import Dynamics
from mse_core.stocks.stock import read_stock
from tests.reference.logistic import simulated_series, year

R, K, B = 0.3, 1000.0, 400.0


def stepped(intended):
    """Catch, F, next biomass, the index at q = 1, and the population."""
    one = np.ones((1, 1))
    dynamics = Dynamics(
        B * one, np.zeros(1, bool), R * one, K * one, None, one, one[0], ((None, one),)
    )
    population, (catch, f, index) = ContinuousPopulation(dynamics), np.empty((3, 1))
    population.step(0, np.array([intended]), catch, f)
    population.observe_index(0, 0, index)
    return (catch[0], f[0], population.biomass[0], index[0]), population


@pytest.mark.parametrize("f", [0, 0.1, R - 1.1e-3, R - 9e-4, R - 1e-9, R, R + 1e-12, 2, 4.5])
def test_a_year_matches_the_equations(f):
    after, mean = year(B, R, K, f)
    solved = solve_ivp(
        lambda _, y: [(R - f - R * y[0] / K) * y[0], y[0]], (0, 1), [B, 0], rtol=1e-10, atol=1e-10
    )
    np.testing.assert_allclose((after, mean), solved.y[:, -1], rtol=1e-7)
    found, population = stepped(f * mean)
    np.testing.assert_allclose(found, (f * mean, f, after, mean), rtol=1e-8)
    assert not population.fell_short[0]


def test_an_impossible_catch_collapses_the_stock():
    (catch, f, after, _index), population = stepped(1e12)
    assert (catch, f, after) == pytest.approx((5 * year(B, R, K, 5)[1], 5, 1e-7 * K))
    assert population.fell_short[0]


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    folder, series = tmp_path_factory.mktemp("continuous"), simulated_series(0.1)
    table = pd.DataFrame({"year": series.years, "catch": series.catch, **series.indices})
    table.to_csv(folder / "series.csv", index=False)
    (folder / "stock.toml").write_text(
        'format = 1\nname = "Made up"\nunit = "t"\n[oms.base]\nkind = "production"\n'
        'fit = { method = "bootstrap", resamples = 20 }\n'
    )
    stock = read_stock(folder)
    fit_and_store(stock, choose_model(stock, "base").fit)
    return stock


def final(stock, mp, om="base", years=150):
    table = mse.evaluate(stock, [mp], [om], replicates=10, years=years).trajectories()
    return table[table.year == table.year.max()]


@pytest.mark.slow
def test_fishing_at_fmsy_leads_to_bmsy(stock):
    np.testing.assert_allclose(final(stock, "constant_f:fraction=1")[["b_bmsy", "f_fmsy"]], 1, 1e-5)


def test_an_unfished_stock_fills_its_future_capacity(stock):
    np.testing.assert_allclose(final(stock, "no-fishing", "base:capacity=0.7").b_bmsy, 1.4, 1e-5)


@pytest.mark.parametrize(
    "change",
    ["productivity=0.5", "bad_year_chance=0.5", "catchability_creep=0.05", "observation_scale=0"],
)
def test_common_settings_act(stock, change):
    runs = [final(stock, "index_slope", om, 10).biomass for om in ("base", f"base:{change}")]
    assert not np.allclose(*runs, rtol=1e-3)


def test_process_error_is_refused(stock):
    with pytest.raises(InputError, match="process_scale does not apply"):
        final(stock, "no-fishing", "base:process_scale=2", 10)


def test_future_process_error_is_lognormal_about_the_exact_step(stock):
    def biomass(om):
        table = mse.evaluate(stock, ["no-fishing"], [om], replicates=4000, years=2).trajectories()
        return table.pivot(index="replicate", columns="year", values="biomass").to_numpy()

    errors = np.log(biomass("base:future_process_sd=0.1,process_scale=3") / biomass("base"))
    assert not errors[:, 0].any()
    assert (errors[:, 1].mean(), errors[:, 1].std()) == pytest.approx((0, 0.3), abs=0.015)
