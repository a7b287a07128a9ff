import numpy as np
import pytest

from mse_core.fitting.surplus import expected_biomasses
from mse_core.models.production.yearly import Dynamics, YearlyPopulation
from tests.reference import production as reference

each_shape = pytest.mark.parametrize("shape", [0.5, 1, 1.19, 2, 4])
RNG = np.random.default_rng(1)
R, P = RNG.uniform(0.02, 4, 500), RNG.lognormal(0, 1.5, 500)
K = np.full((1, 500), 80.0)


def population(shape, luck):
    shapes = None if shape == 2 else np.full(500, float(shape))
    r = np.tile(R, (len(luck), 1))
    return YearlyPopulation(Dynamics(P * K, np.zeros(500, bool), r, K, shapes, luck, np.ones(1)))


@each_shape
def test_the_fit_expects_what_the_projection_does(shape):
    stock, catch = population(shape, np.ones((1, 500))), 0.3 * P * K[0]
    stock.step(0, catch, *np.empty((2, 500)))
    expected = expected_biomasses(P * K, catch, R, K, np.array(shape - 1))
    np.testing.assert_allclose(expected, stock.by_area)
    np.testing.assert_allclose(expected, reference.step(P * K, catch, R, K, 1, shape)[0])
    plain = (P + reference.surplus(P, R, shape)) * K - catch
    np.testing.assert_allclose(expected[:, P < 1], plain[:, P < 1])


@each_shape
def test_crowding_never_takes_an_unfished_stock_below_k(shape):
    luck = np.random.default_rng(2).lognormal(0, 0.6, (50, 500))
    stock = population(shape, luck)
    for t in range(50):
        least = np.minimum(stock.biomass, 80)
        stock.step(t, np.zeros(500), *np.empty((2, 500)))
        assert (stock.biomass / luck[t] >= least * (1 - 1e-12)).all()
