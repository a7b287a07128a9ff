"""The published arithmetic, against closed forms and plain loops."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core.procedures.formulas.reduction import exponent, harvest_share, unfished_size
from mse_core.procedures.formulas.smoothing import growth_factor, smoother


def last_depletion(catch, size, share, peak, delay):
    n = exponent(peak)
    gain = peak * share * n ** (n / (n - 1)) / (n - 1)
    join = peak / 2 if peak < 0.3 else 0.75 * peak - 0.075 if peak < 0.5 else 0
    x = [1.0]
    for t in range(1, len(catch)):
        then = x[max(t - delay, 0)]
        if then > join:
            grown = gain * (then - then**n)
        else:
            grown = then * gain * (1 - join ** (n - 1) + (1 - n) * join ** (n - 2) * (then - join))
        x.append(x[-1] + grown - catch[t - 1] / size)
    return x[-1]


@settings(max_examples=40)
@given(st.floats(0.15, 0.7), st.floats(0.15, 0.9), st.floats(0.03, 0.3), st.integers(1, 6))
def test_the_catches_bring_the_unfished_size_that_is_found_to_the_depletion(peak, left, m, delay):
    catch = np.linspace(50, 300, 30)[:, None] * np.random.default_rng(1).lognormal(0, 0.2, (30, 3))
    share = harvest_share(0.8 * m, m)
    sizes = unfished_size(catch, np.full(3, left), share, peak, delay)
    for own, size in zip(catch.T, sizes, strict=True):
        assert last_depletion(own, size, share, peak, delay) == pytest.approx(left, rel=1e-5)


def test_production_peaks_where_it_is_asked_to():
    assert exponent(0.5) == pytest.approx(2)
    assert exponent(1 / np.e) == pytest.approx(1, abs=1e-3)


def test_no_size_follows_from_a_missing_catch_or_from_none():
    catch = np.array([[1, 0, 1.0], [np.nan, 0, 1], [1, 5, 1]])
    sizes = unfished_size(catch, np.full(3, 0.4), 0.1, 0.4, 1)
    assert np.isnan(sizes).tolist() == [True, True, False]


@pytest.mark.parametrize("years", [range(33), range(6), [*range(20), 21, 22, 24, 25]], ids=len)
def test_the_smoother_leaves_a_quadratic_as_it_is(years):
    values = np.polyval([0.2, -3, 40], years)
    assert smoother(tuple(years), 3) @ values == pytest.approx(values[-3:])


def test_the_smoother_declines_a_survey_that_is_short_or_sparse():
    assert smoother((0, 1, 2, 3), 3) is None
    assert smoother((0, 4, 8, 12, 16, 19, 20), 2) is None


def test_the_growth_factor_needs_two_positive_values():
    smoothed = np.array([[1, -1, -1], [2, 2, 0], [4, 6, 3.0]])
    assert growth_factor(np.arange(3), smoothed) == pytest.approx([2, 3, np.nan], nan_ok=True)
