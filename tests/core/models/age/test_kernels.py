"""The kernels against plain NumPy, and the equilibria against long simulations."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core.models.age.dynamics import Dynamics, LengthSampling, Sampling
from mse_core.models.age.equilibrium import reference_points, settle, survivorship
from mse_core.models.age.kernels import scatter_selectivity
from mse_core.models.age.life import life_of, sealed
from mse_core.models.age.population import AgePopulation
from mse_core.models.age.recruitment import Recruitment, fit_recruitment
from mse_core.stocks.manifest import ReferencePoints
from tests.reference import age as plain

YEARS = 4


def random_dynamics(rng, ages, replicates, curve, lag):
    shape = (YEARS, ages, replicates)
    selectivity = rng.random(shape) ** 3 * (rng.random(shape) > 0.2)
    selectivity[:, -1] += 0.01
    spawning = rng.random((YEARS + 1, ages, 1))
    spawning[:, 0] *= lag > 0
    life = life_of(
        np.exp(rng.uniform(np.log(0.001), np.log(3), shape)),
        selectivity / selectivity.max(axis=1, keepdims=True),
        rng.uniform(0.01, 5, shape),
        spawning,
    )
    return Dynamics(
        life,
        Recruitment(curve, *rng.uniform(1, 20, (2, replicates))),
        rng.lognormal(size=(YEARS, replicates)),
        rng.lognormal(0, 2, (ages, replicates)),
        rng.lognormal(size=(lag + 1, replicates)),
    )


@pytest.mark.slow
@settings(max_examples=40)
@given(
    seed=st.integers(0, 999),
    ages=st.integers(2, 30),
    replicates=st.integers(1, 80),
    curve=st.integers(0, 2),
    lag=st.integers(0, 3),
)
def test_a_year_equals_numpy_from_no_fishing_to_beyond_the_cap(seed, ages, replicates, curve, lag):
    rng = np.random.default_rng(seed)
    dynamics = random_dynamics(rng, ages, replicates, curve, lag)
    length = sealed(np.arange(1.0, ages + 1)[:, None])
    deviates = sealed(rng.normal(size=(YEARS, ages, replicates)), np.float32)
    weights = rng.random((YEARS, 1, ages))
    sampling = Sampling(np.ones((YEARS, 1, 1)), weights, LengthSampling(length, 0.25, deviates))
    ours, theirs = AgePopulation(dynamics, replicates, sampling), plain.Stock(dynamics, replicates)
    catch, f, seen = np.empty((3, replicates))
    failed = np.zeros(replicates, bool)
    for t in range(YEARS):
        (m, s, w), n = (values[t] for values in dynamics.life[:3]), theirs.n
        aim = rng.choice([0, 1e-9, 0.05, 0.4, 1.5, 4.9, 7], replicates)
        wanted = plain.baranov(m, s, w, n, aim) * np.where(aim > 5, 1.5, 1)
        failed |= aim > 5
        most = plain.baranov(m, s, w, n, np.minimum(aim, 5))
        assert ours.catch_at(t, aim) == pytest.approx(most, rel=1e-6)
        ours.step(t, wanted, catch, f)
        true_f, true_catch, exploitable = theirs.step(t, wanted)
        assert catch == pytest.approx(true_catch, rel=1e-6)
        assert f == pytest.approx(true_f, rel=1e-6)
        assert ours.exploitable == pytest.approx(exploitable, rel=1e-6)
        assert ours.biomass == pytest.approx(theirs.spawners[-1], rel=1e-6)
        assert list(ours.fell_short) == list(failed)
        ours.observe_index(t, 0, seen)
        assert seen == pytest.approx(weights[t, 0] @ n, rel=1e-6)
        ours.observe_length(t, seen)
        expected = plain.mean_length(m, s, n, true_f, length, 0.25, deviates[t])
        assert seen == pytest.approx(expected, rel=1e-6)
        theirs.n, theirs.spawners[-1] = ours.numbers.copy(), ours.biomass.copy()


def test_a_replicate_does_not_feel_its_neighbours():
    dynamics = random_dynamics(np.random.default_rng(1), 8, 40, 0, 1)

    def first(others):
        population, out = AgePopulation(dynamics, 40), np.empty((2, 40))
        population.step(0, np.append(0.3, others), *out)
        return [*out[:, 0], population.biomass[0]]

    assert first(np.zeros(39)) == first(np.geomspace(1e-3, 1e3, 39))


def test_selectivity_scatter_has_its_sd_and_correlation():
    shocks = np.random.default_rng(1).normal(size=(1, 3, 40_000))
    s = scatter_selectivity(np.array([[0.01], [0.1], [1]]), 0.4, 0.5, shocks)[0]
    assert s.max(axis=0) == pytest.approx(1)
    assert np.log(s[1] / s[2]).var() == pytest.approx(2 * 0.16 * (1 - 0.5), rel=0.03)
    assert np.log(s[0] / s[2]).var() == pytest.approx(2 * 0.16 * (1 - 0.25), rel=0.03)


AGES = np.arange(8.0)[:, None]
LIFE = life_of(np.full((1, 1), 0.25), np.minimum(AGES / 3, 1), AGES + 0.5, AGES * (AGES > 2))
UNFISHED = (survivorship(np.full((8, 1), 0.25)) * LIFE.spawning_weight[0]).sum(axis=0)


@pytest.mark.parametrize("name", ["beverton_holt", "ricker"])
def test_steepness_is_recruitment_at_a_fifth_of_the_unfished_stock(name):
    curve = Recruitment.from_steepness(name, np.array([0.7]), UNFISHED)
    assert curve.recruits(np.array([0.2, 1])) * UNFISHED == pytest.approx([0.7, 1])


@pytest.mark.parametrize("curve", range(3))
def test_reference_points_are_the_top_of_the_simulated_yield_curve(curve):
    recruitment = Recruitment(curve, 8 / UNFISHED, np.array([10.0]))
    points = reference_points(LIFE, recruitment, ReferencePoints(), 1)
    f = points.fmsy * [0, 0.9, 1, 1.1]
    dynamics = Dynamics(LIFE, recruitment, np.ones(600), np.full((8, 1), 9.0), np.ones((1, 1)))
    stock = plain.Stock(dynamics, 4, solve=lambda *unused: f)
    catch = [stock.step(t, None)[1] for t in range(600)][-1]
    assert stock.spawners[-1][[0, 2]] == pytest.approx([*points.k, *points.bmsy])
    assert catch.max() == catch[2] == pytest.approx(points.msy[0])
    assert settle(LIFE, recruitment, np.linspace(0, 5, 9999))[0].max() <= points.msy[0]


def test_fmsy_stays_on_the_safe_side_of_a_hockey_sticks_cliff():
    recruitment = Recruitment(2, 1.5 / UNFISHED, np.array([10.0]))
    assert reference_points(LIFE, recruitment, ReferencePoints(), 1).bmsy == pytest.approx(10, 1e-5)


@pytest.mark.parametrize("name", ["beverton_holt", "hockey_stick"])
@pytest.mark.parametrize("known", [{}, {"plateau": 500}, {"breakpoint": 33}])
def test_the_fit_recovers_a_curve(name, known):
    spawners = np.linspace(5, 100, 20)
    recruits = Recruitment.from_plateau(name, 500, 33).recruits(spawners)
    found = fit_recruitment(name, spawners, recruits, **known)
    assert [*found.slope * found.scale, *found.scale] == pytest.approx([500, 33], rel=1e-5)


@pytest.mark.parametrize("most", [2, 5, 30])
def test_f_on_the_scale_of_ages_that_are_little_fished_is_solved_as_well(most):
    dynamics = random_dynamics(np.random.default_rng(most), 12, 500, 0, 1)
    m, s, w, spawning = dynamics.life[:4]
    dynamics = replace(dynamics, life=life_of(m, s * most, w, spawning))
    ours, theirs = AgePopulation(dynamics, 500), plain.Stock(dynamics, 500)
    aim, (catch, f) = np.geomspace(1e-3, 4.9, 500) / most, np.empty((2, 500))
    wanted = plain.baranov(m[0], dynamics.life.selectivity[0], w[0], theirs.n, aim)
    ours.step(0, wanted, catch, f)
    theirs.step(0, wanted)
    assert f == pytest.approx(aim, rel=1e-6)
    assert ours.numbers == pytest.approx(theirs.n, rel=1e-6)
    assert not ours.fell_short.any()
