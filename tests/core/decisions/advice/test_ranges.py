import numpy as np
import pytest
from scipy.stats import norm

from mse_core.decisions.advice.ranges import joint_ranges

RNG = np.random.default_rng


def ranges(values, is_checked=None, slack=0.0, weights=(1.0,)):
    is_checked = np.ones(len(values), bool) if is_checked is None else is_checked
    return joint_ranges(values, np.array(weights), 0.95, np.full(len(values), slack), is_checked)


@pytest.mark.parametrize("count", [1, 3, 15])
def test_independent_values_get_sidaks_ranges(count):
    low, _median, high = np.log(ranges(RNG(1).lognormal(0, 1, (count, 1, 20_000))))
    z = norm.ppf((1 + 0.95 ** (1 / count)) / 2)
    assert (-low.mean(), high.mean()) == pytest.approx((z, z), rel=0.02)


def test_values_that_move_together_or_are_not_checked_widen_nothing():
    values = RNG(1).lognormal(0, 1, (4, 1, 2000))
    alone = ranges(values[:1])[:, 0]
    assert ranges(values[[0, 0, 0]])[:, 0] == pytest.approx(alone, rel=0.01)
    assert ranges(values, np.arange(4) == 0)[:, 0] == pytest.approx(alone)


def test_a_closed_fishery_and_a_series_that_one_model_lacks():
    values = RNG(1).lognormal(0, 1, (3, 2, 2000))
    values[0, :, :1500], values[1, 0], values[2] = 0, np.nan, 7
    low, median, high = ranges(values, slack=0.1, weights=(0.3, 0.7))
    assert (low[0], median[0]) == (0, 0)
    assert (low[2], high[2]) == pytest.approx((6.3, 7.7))
    assert 0 < low[1] < 0.2 and 5 < high[1] < 20 and 2 < high[0] < 20
