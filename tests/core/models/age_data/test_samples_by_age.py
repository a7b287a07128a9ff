"""Summing a stock to one group, and sampling its ages."""

import numpy as np
import pytest
import scipy

from mse_core.models.age.detailed import DetailedPopulation
from mse_core.models.age.dynamics import GIVEN_RECRUITS, Dynamics, Sampling
from mse_core.models.age.life import Detail, life_of
from mse_core.models.age_data.ageing import _poisson, aged
from mse_core.models.age_data.summing import summed
from mse_core.models.noise import Noise


@pytest.mark.parametrize("is_pope", [False, True])
def test_one_group_has_the_catch_and_index_of_two_sexes_fished_by_two_fleets_in_two_seasons(
    is_pope,
):
    rng, cells, rows = np.random.default_rng(1), 12, 24

    def drawn(low, high, count):
        return rng.uniform(low, high, (1, count, 1))

    first = drawn(0, 1, rows)[..., 0]
    detail = Detail(
        *(np.array([0.4, 0.6]), np.zeros(2), np.full((1, 2, 1), 0.5), *np.zeros((2, 1, 1, 1))),
        *(drawn(0.3, 1, rows), np.stack([first, 1 - first], axis=1), True, is_pope, False),
    )
    life = life_of(
        drawn(0.05, 0.2, rows), drawn(0, 0.6, rows), drawn(1, 4, rows), drawn(0, 2, cells), detail
    )
    numbers, weights = rng.uniform(10, 100, (cells, 3)), rng.uniform(0, 2, (1, 1, cells))
    dynamics = Dynamics(life, GIVEN_RECRUITS, np.ones((1, 1)), numbers, np.ones((2, 1)))
    stock = DetailedPopulation(dynamics, 3, Sampling(np.ones((1, 1, 1)), weights, timing=(0.7,)))
    spawners, f, (catch, index) = stock.biomass.copy(), np.array([0.1, 0.5, 1]), np.empty((2, 3))
    stock.step_at(0, f, catch)
    stock.observe_index(0, 0, index)

    year = summed(life, 0, *stock.last_year(), [(weights[0].T, 0.7)], ages=4)
    dead = f * year.caught * year.catch_weight
    assert year.numbers[-1] == pytest.approx(numbers[[3, 4, 5, 9, 10, 11]].sum(axis=0))
    assert (year.numbers * year.spawning_weight).sum(axis=0) == pytest.approx(spawners)
    assert dead.sum(axis=0) == pytest.approx(catch)
    assert catch * year.landed_share == pytest.approx(stock.landings)
    assert (dead * year.fleet_share).sum(axis=1) == pytest.approx(stock.fleet_catch)
    assert year.surveyed[0].sum(axis=0) == pytest.approx(index)


@pytest.mark.parametrize("mean", [0, 0.02, 3.5, 150, 5000])
def test_counts_are_the_quantiles_of_a_poisson_distribution(mean):
    deviates = np.linspace(-4, 4, 41)
    expected = scipy.stats.poisson.ppf(scipy.stats.norm.cdf(deviates), mean)
    assert _poisson(np.full(41, float(mean)), deviates) == pytest.approx(
        expected, abs=int(mean > 200)
    )


def test_shares_vary_as_in_a_multinomial_sample():
    shares = np.array([[0.6], [0.3], [0.09], [0.01]])
    found = aged(7 * shares, 80, Noise(1, 0, 20_000, 20_000), "catch", 2020)
    assert found.mean(axis=1) == pytest.approx(shares[:, 0], rel=0.03)
    assert found.var(axis=1) == pytest.approx((shares * (1 - shares) / 80)[:, 0], rel=0.06)
