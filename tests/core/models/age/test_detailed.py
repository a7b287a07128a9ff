"""Groups, steps and the rest against plain NumPy, and their equilibria against simulations."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core.models.age.detailed import DetailedPopulation
from mse_core.models.age.dynamics import GIVEN_RECRUITS, Dynamics, Sampling
from mse_core.models.age.equilibrium import f_at_share, per_recruit, reference_points
from mse_core.models.age.life import NOT_YET, Detail, in_years, life_of, share_gone, with_detail
from mse_core.models.age.population import AgePopulation, population_of
from mse_core.models.age.recruitment import Recruitment
from mse_core.stocks.manifest import ReferencePoints
from tests.core.models.age.test_kernels import YEARS, random_dynamics
from tests.reference import detailed_age as plain


def random_life(rng, groups, steps, ages, replicates, years=YEARS, **flags):
    lengths = rng.dirichlet(np.full(steps, 5))
    entry, spawning_step = rng.integers(steps, size=groups), rng.integers(steps)
    shape, step = (years, steps, groups, ages, replicates), np.arange(steps)[:, None, None, None]
    is_there = (step >= entry[:, None, None]) | (np.arange(ages)[:, None] > 0)
    in_step = lengths[:, None, None, None] * is_there
    selectivity = 3 * rng.random(shape) ** 2 * (rng.random(shape) > 0.2)
    selectivity[:, :, :, -1] += 0.1
    spawning = rng.random((years, groups, ages, 1)) * is_there[spawning_step]
    spawning[:, :, 0] *= rng.choice([0, 0.01])

    def rows(values):
        return values.reshape(years, -1, values.shape[-1])

    def before():
        within = rng.random((*shape[:-1], 1)) * rng.integers(2)
        return rows(np.where(step == spawning_step, within, step < spawning_step))

    detail = Detail(
        lengths,
        entry,
        rng.dirichlet(np.ones(groups), years)[..., None],
        before(),
        before(),
        rows(rng.uniform(0.3, 1, shape)),
        rng.dirichlet(np.ones(3), (years, steps * groups * ages)).swapaxes(1, 2),
        **{"has_plus_group": True, "is_pope": False, "counts_landings": False} | flags,
    )
    return life_of(
        rows(np.maximum(np.exp(rng.uniform(np.log(0.03), np.log(2), shape)) * in_step, NOT_YET)),
        rows(selectivity * in_step),
        rows(rng.uniform(0.01, 5, shape)),
        rows(spawning),
        detail,
    )


@pytest.mark.parametrize("seed", range(24))
def test_a_year_equals_numpy_from_no_fishing_to_beyond_the_cap(seed):
    rng = np.random.default_rng(seed)
    groups, steps, ages, replicates = rng.integers([1, 1, 2, 1], [4, 5, 13, 50])
    cells, curve, lag = groups * ages, rng.integers(3), seed // 8 % 3
    flags = {"has_plus_group": seed & 1, "is_pope": seed & 2, "counts_landings": seed & 4}
    dynamics = Dynamics(
        random_life(rng, groups, steps, ages, replicates, **flags),
        Recruitment(curve, rng.uniform(0.2, 1, replicates), rng.uniform(1, 20, replicates)),
        rng.lognormal(0, 0.3, (YEARS, replicates)),
        rng.lognormal(0, 2, (cells, replicates)),
        rng.lognormal(size=(lag + 1, replicates)),
        rng.lognormal(0, 0.2, (YEARS, cells, replicates)),
        rng.lognormal(0, 0.3, replicates) if rng.integers(2) else None,
    )
    weights, timing = rng.random((YEARS, 2, cells, replicates)), (0.0, rng.random())
    sampling = Sampling(np.ones((YEARS, 2, 1)), weights, timing=timing)
    ours, theirs = population_of(dynamics, replicates, sampling), plain.Stock(dynamics, replicates)
    catch, f, seen = np.empty((3, replicates))
    failed = np.zeros(replicates, bool)
    for t in range(YEARS):
        year, aim = (
            plain.Year(dynamics.life, t),
            rng.choice([0, 1e-9, 0.05, 0.4, 1.5, 4.9, 7], replicates),
        )
        is_beyond, rate = aim > 5, np.minimum(aim, year.top)
        possible = year.catch(theirs.numbers(t, rate), rate)
        assert ours.catch_at(t, aim) == pytest.approx(possible, rel=1e-6)

        spawners = ours.biomass
        ours.step(t, np.where(is_beyond, 1e12, possible), catch, f)
        failed |= is_beyond
        assert list(ours.fell_short) == list(failed)
        assert catch[~is_beyond] == pytest.approx(possible[~is_beyond], rel=1e-6)
        n = theirs.numbers(t, f)
        assert (catch >= year.catch(n, f * 0.99) * (1 - 1e-6)).all()  # No less F would do.
        assert (catch >= year.catch(n, np.minimum(f * 1.01, year.top)) * (1 - 1e-6))[
            is_beyond
        ].all()

        killed = theirs.step(t, f)
        landings = (killed * year.landed).sum(axis=(0, 1))
        assert catch == pytest.approx(year.catch(n, f), rel=1e-6)
        assert ours.landings == pytest.approx(landings, rel=1e-6)
        assert ours.discards == pytest.approx(killed.sum(axis=(0, 1)) - landings, rel=1e-6)
        by_fleet = np.einsum("ksc,scr->kr", year.fleets, killed)
        assert ours.fleet_catch == pytest.approx(by_fleet, rel=1e-6)
        assert spawners == pytest.approx(theirs.spawners[-1], rel=1e-6)
        assert ours.numbers == pytest.approx(theirs.numbers(t + 1, f), rel=1e-6)
        at_age = year.fish(n, f)[0].reshape(-1, ages, replicates).sum(axis=0)
        assert ours.caught(t) * f == pytest.approx(at_age, rel=1e-6)
        for index in range(2):
            ours.observe_index(t, index, seen)
            expected = year.survey(n, f, weights[t, index], timing[index])
            assert seen == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("lag", [0, 2])
def test_with_no_detail_both_sets_of_kernels_agree(lag):
    dynamics = random_dynamics(np.random.default_rng(lag), 9, 40, 0, lag)
    sampling = Sampling(np.ones((YEARS, 1, 1)), np.ones((YEARS, 1, 9)))
    dynamics.spawners[-1] = (dynamics.life.spawning_weight[0] * dynamics.numbers).sum(axis=0)
    both = population_of(dynamics, 40, sampling), DetailedPopulation(dynamics, 40, sampling)
    assert isinstance(both[0], AgePopulation)
    for t in range(YEARS):
        wanted, out = both[0].catch_at(t, np.geomspace(1e-3, 1, 40)), np.empty((2, 4, 40))
        for population, (catch, f, seen, biomass) in zip(both, out, strict=True):
            population.step(t, wanted, catch, f)
            population.observe_index(t, 0, seen)
            biomass[:] = population.biomass
        assert out[1] == pytest.approx(out[0], rel=1e-6)


def test_a_replicate_does_not_feel_its_neighbours():
    life = random_life(np.random.default_rng(3), 2, 3, 5, 1)
    life = with_detail(life, f_before=np.full((1, 1, 1), 0.5))
    curve, ones = Recruitment(0, np.ones(1), np.ones(1)), np.ones((10, 1))
    dynamics = Dynamics(life, curve, ones, ones, ones[:1], first_luck=np.ones(1))

    def first(others):
        population, out = population_of(dynamics, 40), np.empty((2, 40))
        population.step(0, np.append(3, others), *out)
        return [*out[:, 0], *population.numbers[:, 0]]

    assert first(np.zeros(39)) == first(np.geomspace(1e-3, 1e3, 39))


def test_a_catch_that_falls_as_f_rises_is_taken_at_the_least_f_or_at_its_peak():
    """Fish that weigh nothing in the first half of the year give C = x - x^2, for x = e^-F."""
    life = life_of(
        np.full((1, 1), 1e-6), np.ones((1, 1)), np.array([[0], [0], [1], [1]]), np.ones((2, 1))
    )
    life = with_detail(life, steps=np.array([0.5, 0.5]))
    dynamics = Dynamics(life, GIVEN_RECRUITS, np.ones((1, 1)), np.eye(2, 1), np.ones((2, 1)))
    population, (catch, f) = population_of(dynamics, 3), np.empty((2, 3))
    population.step(0, np.array([0.09, 0.24, 0.3]), catch, f)
    assert f == pytest.approx(-np.log([0.9, 0.6, 0.5]), rel=1e-4)
    assert catch == pytest.approx([0.09, 0.24, 0.25], rel=1e-4)
    assert list(population.fell_short) == [False, False, True]


@pytest.mark.parametrize("seed", range(4))
def test_reference_points_are_the_top_of_the_simulated_yield_curve(seed):
    flags = {"is_pope": seed % 2 == 0, "has_plus_group": seed > 0, "counts_landings": seed > 1}
    life = random_life(np.random.default_rng(seed), 2, 3, 6, 1, years=1, **flags)
    unfished = per_recruit(life, np.zeros(1))[1]
    curve = Recruitment(0, 3 / unfished, np.array([10.0]))
    points = reference_points(life, curve, ReferencePoints(), 1)
    f = np.append(points.fmsy * [0, 0.9, 1, 1.1], f_at_share(life, 0.6))
    ones = np.ones((400, 1))
    stock = plain.Stock(Dynamics(life, curve, ones, ones[:12], ones[:2]), 5)
    for t in range(399):
        stock.step(t, f)
    n = stock.numbers(399, f)
    catch = plain.Year(life, 0).catch(n, f)
    assert stock.spawners[-1][[0, 2]] == pytest.approx([*points.k, *points.bmsy], rel=1e-6)
    assert catch[:4].max() == catch[2] == pytest.approx(points.msy[0], rel=1e-6)
    assert stock.spawners[-1][4] / n[::6, 4].sum() == pytest.approx(0.6 * unfished[0], rel=1e-6)


def test_fmsy_is_lower_for_landings_when_the_young_are_discarded():
    ages = np.arange(8.0)[:, None]
    life = life_of(np.full((1, 1), 0.2), np.ones((1, 1)), ages + 1, ages)
    life, curve = with_detail(life, landed=1.0 * (ages > 2)), Recruitment(0, np.ones(1), np.ones(1))
    dead, landed = (
        reference_points(with_detail(life, counts_landings=counts), curve, ReferencePoints(), 1)
        for counts in (False, True)
    )
    assert landed.fmsy < 0.9 * dead.fmsy
    assert landed.msy < dead.msy


def test_replicates_that_pick_their_own_years_fare_as_each_would_alone():
    rng = np.random.default_rng(1)
    life, (biology, fishing) = random_life(rng, 2, 2, 4, 1), rng.integers(YEARS, size=(2, 3, 5))
    ones = np.ones((8, 1))
    dynamics = Dynamics(life, GIVEN_RECRUITS, ones, ones, ones[:2])

    def run(columns, replicates):
        picked = in_years(life, biology[:, columns], fishing[:, columns])
        population, catch = (
            population_of(replace(dynamics, life=picked), replicates),
            np.empty(replicates),
        )
        for t in range(3):
            population.step_at(t, 0.3, catch)
        if population.fleet_catch is not None:
            assert population.fleet_catch.sum(axis=0) == pytest.approx(catch)
        return np.array([catch, population.landings, population.biomass])

    assert run(slice(None), 5) == pytest.approx(np.hstack([run(i, 1) for i in range(5)]))


def test_a_moment_is_placed_within_its_step():
    assert share_gone(np.array([0.25, 0.5, 0.25]), 0.5) == pytest.approx([1, 0.5, 0])
