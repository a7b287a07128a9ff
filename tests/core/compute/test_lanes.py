import numba
import numpy as np
import pytest

from mse_core.compute.lanes import WIDTH, exp, load, store
from mse_core.procedures.indicators import take_logs


@numba.njit
def exp_of(values, out):
    for i in range(0, len(out), WIDTH):
        store(out, (i,), exp(load(values, (i,))))
    return out


def test_exp_agrees_with_numpy():
    x = np.concatenate([np.linspace(-700, 700, 20_001), np.linspace(-1, 1, 20_001)])
    assert np.abs(exp_of(x, np.empty_like(x)) / np.exp(x) - 1).max() < 1e-10


def test_exp_stays_finite_and_positive():
    x = np.array([-np.inf, -1e300, 1e300, np.inf])
    assert exp_of(x, np.empty(4)) == pytest.approx(np.exp([-700, -700, 700, 700]), rel=1e-10, abs=0)


def log_of(values):
    take_logs(values[None], logs := np.empty((1, len(values))))
    return logs[0]


def test_log_agrees_with_numpy():
    x = np.concatenate([np.logspace(-300, 300, 20_001), np.linspace(0.5, 2, 20_001)])
    assert log_of(x) == pytest.approx(np.log(x), rel=1e-15, abs=1e-16)


def test_the_log_of_zero_is_finite_and_a_missing_value_stays_missing():
    zero, missing = log_of(np.array([0, np.nan]))
    assert -710 < zero < -700
    assert np.isnan(missing)


@pytest.mark.parametrize("count", [1, 2, WIDTH - 1, WIDTH, WIDTH + 1])
def test_a_shared_value_is_repeated_and_nothing_is_written_past_the_end(count):
    room = np.zeros(3 * WIDTH)
    exp_of(np.ones(1), room[:count])
    assert room == pytest.approx(np.e * (np.arange(len(room)) < count))
