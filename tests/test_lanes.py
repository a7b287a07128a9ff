import numba
import numpy as np
import pytest

from mse_core.lanes import WIDTH, exp, load, store


@numba.njit
def exp_of(values, out):
    for i in range(0, len(out), WIDTH):
        store(out, (i,), exp(load(values, (i,))))
    return out


def test_exp_agrees_with_numpy():
    x = np.concatenate([np.linspace(-700, 700, 20_001), np.linspace(-1, 1, 20_001)])
    assert np.abs(exp_of(x, np.empty_like(x)) / np.exp(x) - 1).max() < 1e-13


def test_exp_stays_finite_and_positive():
    x = np.array([-np.inf, -1e300, 1e300, np.inf])
    assert exp_of(x, np.empty(4)) == pytest.approx(np.exp([-700, -700, 700, 700]), abs=0)


@pytest.mark.parametrize("count", [1, 2, WIDTH - 1, WIDTH, WIDTH + 1])
def test_a_shared_value_is_repeated_and_nothing_is_written_past_the_end(count):
    room = np.zeros(3 * WIDTH)
    exp_of(np.ones(1), room[:count])
    assert room == pytest.approx(np.e * (np.arange(len(room)) < count))
