import shutil

import numpy as np
import pytest

import mse_core as mse
from mse_core.errors import InputError
from mse_core.fitting.draws import bmsy_share
from mse_core.models.choose import choose_model
from mse_core.models.noise import Noise
from mse_core.models.production.yearly import Dynamics, YearlyPopulation
from mse_core.stocks.stock import BUNDLED
from tests.reference import production as reference


def block(stock_id, om, replicates=400, years=5, seed=1):
    stock = mse.load_stock(stock_id)
    return choose_model(stock, om).build_block(stock, Noise(seed, 0, 8192, replicates), years)


@pytest.mark.parametrize("shares", [(1.0,), (0.7, 0.3)])
@pytest.mark.parametrize("shape", [2, 1, 0.6, 3.5])
def test_the_step_equals_plain_numpy_even_through_collapse(shape, shares):
    rng, count, years = np.random.default_rng(1), 300, 6
    k = rng.uniform(50, 200, (len(shares), count))
    biomass, dead = k * rng.uniform(0.02, 4, k.shape), np.zeros(count, bool)
    r, luck, q = rng.uniform([[[0.05]], [[0.7]], [[0.1]]], 1.3, (3, years, count))
    population = YearlyPopulation(
        Dynamics(
            biomass,
            dead.copy(),
            r,
            k,
            None if shape == 2 else np.full(count, float(shape)),
            luck,
            np.array(shares),
            surveys=((None, q), (0, q)),
        )
    )
    for t in range(years):
        intended, (catch, f, whole, part) = rng.lognormal(1, 1.5, count), np.empty((4, count))
        population.step(t, intended, catch, f)
        population.observe_index(t, 0, whole)
        population.observe_index(t, 1, part)
        np.testing.assert_allclose([whole, part], q[t] * [biomass.sum(axis=0), biomass[0]])
        biomass, *taken, fails = reference.step(biomass, intended, r[t], k, luck[t], shape, shares)
        dead |= fails
        np.testing.assert_allclose([population.biomass, catch, f], [biomass.sum(axis=0), *taken])
        np.testing.assert_array_equal(population.fell_short, dead)
    assert 0 < dead.mean() < 1


@pytest.mark.parametrize("shape", [0.5, 1, 2, 4])
def test_bmsy_and_fmsy_are_at_the_peak_of_production(shape):
    p = np.linspace(0.001, 1, 100_000)
    growth = reference.surplus(p, 0.3, shape)
    assert bmsy_share(np.array([shape]))[0] == pytest.approx(p[growth.argmax()], abs=1e-4)
    assert growth.max() / p[growth.argmax()] == pytest.approx(0.3 / shape, rel=1e-3)


def test_future_changes_leave_the_past_and_the_reference_points_alone():
    base = block("plaice-3lno", "base")
    changed = block("plaice-3lno", "base:capacity=0.5,productivity=0.25,process_scale=0")
    np.testing.assert_array_equal(changed.start().biomass, base.start().biomass)
    np.testing.assert_array_equal(changed.reference.msy, base.reference.msy)
    population, (catch, f) = changed.start(), np.empty((2, 400))
    b, r, k = population.biomass.copy(), 2 * base.reference.fmsy, base.reference.k
    population.step(0, np.zeros(400), catch, f)
    np.testing.assert_allclose(population.biomass, b + r / 4 * b * (1 - 2 * b / k), rtol=1e-6)


def test_a_replicate_starts_one_noisy_step_on_from_its_own_history():
    built = block("plaice-3lno", "base", replicates=8000)
    past, points = built.history, built.reference
    last = past.biomass[-1:].astype(float)
    expected = reference.step(last, past.catch[-1], 2 * points.fmsy, points.k[None], 1)[0][0]
    deviates = np.log(built.start().biomass / expected)
    stock = mse.load_stock("plaice-3lno")
    sd = choose_model(stock, "base").stored_fit(stock).draws.process_sd
    assert deviates.mean() == pytest.approx(0, abs=0.005)
    assert deviates.std() == pytest.approx(np.sqrt(np.mean(sd**2)), rel=0.05)


@pytest.mark.parametrize("om", ["aspic-2014", "bayes-spatial"])
def test_a_stock_without_its_data_has_a_past_status_and_a_known_catch(om):
    stock, built = mse.load_stock("redfish-3ln"), block("redfish-3ln", om)
    outline = choose_model(stock, om).outline(stock)
    assert (outline.first_year, outline.has_past_indices) == (2015, False)
    past = built.past_quantiles(np.array([0.05, 0.5, 0.95]))
    assert past["b_bmsy"].shape == past["catch"].shape == (3, 2014 - 1959 + 1)
    assert np.isfinite([past["b_bmsy"], past["f_fmsy"]]).all()
    assert np.isnan(past["catch"][:, :-1]).all()
    assert past["catch"][1, -1] == 6500


def test_supplying_the_data_and_refitting_brings_back_the_index_rules(external, tmp_path):
    from mse_core.fitting import store

    folder = shutil.copytree(BUNDLED / "redfish-3ln", tmp_path / "mine")
    shutil.copyfile(external / "redfish-3ln" / "series.csv", folder / "series.csv")
    stock = mse.load_stock(folder)
    with pytest.raises(InputError, match="mse fit"):
        mse.evaluate(stock, ["index_slope"], ["aspic-2014"])
    store.fit_and_store(stock, choose_model(stock, "aspic-2014").fit)
    run = mse.evaluate(stock, ["index_slope"], ["aspic-2014"], replicates=50).trajectories()
    assert run.year.min() == 2015
    assert run.tac.std() > 0
