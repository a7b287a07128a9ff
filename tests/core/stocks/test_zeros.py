from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core.fitting.bayesian.observations import observations
from mse_core.fitting.bootstrap.fit import BootstrapFit
from mse_core.fitting.defaults import default_fit
from mse_core.fitting.store import fit_key
from mse_core.stocks.series import read_series
from mse_core.stocks.zeros import above_zero

NAN = np.nan
VALUES = st.lists(st.just(0.0) | st.floats(1e-3, 1e3), min_size=1, max_size=20)


@pytest.mark.parametrize(
    ("index", "counted"),
    [
        ([4, 4, 4, 4, 4, 0, 0], [4, 4, 4, 4, 4, 0.4, 0.4 * 0.1**0.2]),
        ([4, NAN, 1, 0.01, 5], [4, NAN, 1, 0.2, 5]),
        ([0, 3, 6], [0.3, 3, 6]),
        ([0, NAN, 0], [NAN] * 3),
        (0.7 ** np.arange(40), 0.7 ** np.arange(40)),  # A real collapse is left alone.
    ],
)
def test_a_value_counts_as_at_least_a_tenth_of_the_lowest_earlier_mean(index, counted):
    np.testing.assert_allclose(above_zero(index), counted)


@settings(derandomize=True, deadline=None)
@given(VALUES, st.integers(0, 19), st.floats(0, 1))
def test_lowering_a_value_raises_none_and_leaves_earlier_years_alone(values, at, share):
    index, at = np.array([1.0, *values]), 1 + at % len(values)
    lowered = np.where(np.arange(len(index)) == at, share * index, index)
    before, after = above_zero(index), above_zero(lowered)
    assert (after > 0).all() and (after <= before * (1 + 1e-12)).all()
    assert (after[:at] == before[:at]).all()
    np.testing.assert_allclose(above_zero(1000 * index), 1000 * before)


def test_a_zero_is_stored_as_such_and_both_fits_count_it_alike(tmp_path):
    rows = "".join(f"{2000 + t},50,{v}\n" for t, v in enumerate([8, 8, 8, 8, 8, 0, "", 9]))
    (path := tmp_path / "series.csv").write_text("year,catch,a\n" + rows)
    series, counted = read_series(path), [8, 8, 8, 8, 8, 0.8, NAN, 9]
    assert series.indices["a"][5] == 0
    fit = default_fit(series)
    np.testing.assert_allclose(observations(fit, series).values[:, 0], counted)
    np.testing.assert_allclose(BootstrapFit().prepare(series)[1][:, 0], counted)
    blank = replace(series, indices={"a": np.array([8, 8, 8, 8, 8, NAN, NAN, 9])})
    assert fit_key(series, fit) != fit_key(blank, fit)
