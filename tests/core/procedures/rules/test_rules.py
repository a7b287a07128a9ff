"""Each rule's TAC on small records, against values worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mse_core as mse
from mse_core.models.block import Outline, Record
from mse_core.procedures.indicators import window_mean, window_slope
from mse_core.procedures.manager import Manager
from mse_core.procedures.registry import choose_procedure, rules, spec_of

NAN = np.nan
FIRST = 2000


def procedure(spec):
    return choose_procedure(mse.load_stock("plaice-3lno"), spec)


def tacs(spec, past=([1.0] * 10,), future=(), last_tac=100.0, catch=80.0, years=None):
    """The TACs from the first year on, and how many decisions gave none."""
    years = years or len(future) + 1
    names = tuple(f"survey {number}" for number in range(len(past)))
    indices = np.array(past, float).T[:, :, None]
    record = Record(FIRST, np.full((len(indices), 1), catch), names, indices, np.array([last_tac]))
    manager = Manager(procedure(spec), Outline(FIRST, names), record, years, 1)
    result = np.empty((years + 1, 1))
    result[0] = last_tac
    for t in range(years):
        manager.decide(FIRST + t, result[t], result[t + 1])
        row = manager.data.index_timeline.future(t)
        row[:, 0] = np.broadcast_to(future[t] if t < len(future) else NAN, len(names))[: len(row)]
    return pytest.approx(result[1:, 0].tolist()), int(manager.held[0])


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("constant_catch", [80, 80, 80]),
        ("constant_catch:start=0.5", [40, 40, 40]),
        ("constant_catch:start=0.5,tac=7", [7, 7, 7]),
        ("step_up:step=10,ceiling=125", [110, 120, 125]),
        ("step_up:step=10,every=2", [110, 110, 120, 120, 130]),
        ("step_up:step=10,interval=2", [110, 110, 120, 120, 130]),
        ("step_up:step=10,every=3,interval=2", [110, 110, 110, 110, 120, 120, 130]),
        ("constant_catch:tac=0,max_change=0.2", [80, 64, 51.2]),
        ("constant_catch:tac=500,max_change=0.2,max_increase=0.5", [150, 225, 337.5]),
        ("constant_catch:tac=0,max_change=0.2,max_decrease=0.5", [50, 25]),
        ("constant_catch:tac=0,max_increase=0.1", [0, 0]),
        ("constant_catch:tac=0,max_change=0.1,change_floor=30", [70, 40, 10, 0]),
        ("constant_catch:tac=500,max_change=0.5,change_ceiling=60", [150, 210]),
        ("constant_catch:tac=500,change_ceiling=60", [160, 220]),
        ("constant_catch:tac=500,max_change=0.1,max_tac=50", [50, 50]),
        ("constant_catch:tac=0,max_change=0.1,min_tac=200", [200, 200]),
        ("constant_catch:tac=0,max_change=0.5,interval=2", [50, 50, 25, 25]),
        ("constant_catch:tac=10,tac@2002=20,max_change@2003=0.1,tac@2003=0", [10, 10, 20, 18]),
    ],
)
def test_rules_without_data_and_their_constraints(spec, expected):
    assert tacs(spec, years=len(expected)) == (expected, 0)


def test_a_closed_fishery_reopens_only_with_a_floor_or_no_limit():
    assert tacs("constant_catch:max_change=0.2", last_tac=0, years=2) == ([0, 0], 0)
    assert tacs("constant_catch:max_change=0.2,change_floor=5", last_tac=0, years=2) == ([5, 10], 0)
    assert tacs("constant_catch", last_tac=0) == ([80], 0)


def test_index_average_cuts_if_any_index_is_below_its_mean():
    steady = [[1.0] * 5] * 2
    assert tacs("index_average", steady, [(2, 2), (3, 0.5), (3, 3)]) == ([80, 88, 70.4, 77.44], 0)


def test_index_average_raises_on_a_flat_index_whatever_the_rounding():
    for level in np.linspace(0.1, 7, 40):
        assert tacs("index_average:adjust_first=true,window=7", [[level] * 7]) == ([88], 0)


def test_index_average_leaves_out_an_index_with_no_newest_value():
    past = [[9, 9, 1, 1, NAN], [1, 1, 1, 1, 2]]
    assert tacs("index_average:adjust_first=true", past, [(NAN, NAN)]) == ([88, 88], 1)


def test_index_slope_averages_the_slopes_of_the_logs():
    past = [np.exp(0.1 * np.arange(5)), 50 * np.exp(-0.3 * np.arange(5))]
    assert tacs("index_slope:adjust_first=true,gain=2", past) == ([80 * (1 - 2 * 0.1)], 0)
    assert tacs("index_slope:adjust_first=true,gain=2,gain_down=3", past) == ([80 * 0.7], 0)
    assert tacs("index_slope:adjust_first=true,gain_down=3,indices=survey%200", past) == ([88], 0)


def test_index_slope_uses_calendar_years_and_needs_two_values():
    gappy = [9, 1, NAN, NAN, NAN, np.exp(0.4)]
    assert tacs("index_slope:adjust_first=true", [gappy], [NAN]) == ([88, 88], 1)


def test_a_tac_is_never_negative():
    assert tacs("index_slope:adjust_first=true,gain=3", [np.exp(-np.arange(5.0))]) == ([0], 0)


@pytest.mark.parametrize(
    ("ratio", "share"), [(1.5, 1), (0.8, 0.5), (0.4, 0.125), (1.15, 0.75), (2.2, 1.5)]
)
def test_the_target_formula(ratio, share):
    flat = 0.5 + 0.5 * (1 - 0.8) / (1.5 - 0.8)
    assert tacs("index_target:window=1", future=[ratio]) == ([80 * flat, 80 * share], 0)


def test_index_target_averages_tacs_and_not_ratios():
    both = [[1.0] * 10] * 2
    assert tacs("index_target:window=1,limit=0,limit@2001=0.8", both, [(0.4, 1.5)]) == (
        [80 * (0.5 + 0.5 / 1.5), 80 * (0.125 + 1) / 2],
        0,
    )


@pytest.mark.parametrize("rule", ["index_slope", "index_average", "index_target"])
def test_the_last_historical_year_is_unseen_under_a_lag_of_two(rule):
    spec = f"{rule}:lag=2" + ("" if rule == "index_target" else ",adjust_first=true")
    rising = [1, 2, 3, 4, 5, 6]
    assert tacs(spec, [[*rising, 0.01]])[0].expected == tacs(spec, [[*rising, 99]])[0]


@given(st.lists(st.one_of(st.just(NAN), st.floats(-50, 50)), min_size=1, max_size=12))
def test_window_summaries_equal_numpy(values):
    series = np.array(values)
    window, seen = series[:, None, None], np.isfinite(series)
    mean = series[seen].mean() if seen.any() else NAN
    slope = np.polyfit(np.flatnonzero(seen), series[seen], 1)[0] if seen.sum() > 1 else NAN
    assert window_mean(window).item() == pytest.approx(mean, nan_ok=True, abs=1e-9)
    assert window_slope(window).item() == pytest.approx(slope, nan_ok=True, abs=1e-9)


@pytest.mark.parametrize(
    "spec",
    [*rules(), "SlpI:gain=1/3,indices=eu+canada_fall,gain@2020=2,max_change@2020=none", "SlpIcap"],
)
def test_an_mp_survives_being_written_as_text(spec):
    assert procedure(spec_of(procedure(spec))) == procedure(spec)


def test_a_typed_start_is_not_masked_by_a_presets_amount():
    assert tacs("no-fishing:start=0.5") == ([40], 0)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("SlpI:gian=1", 'Unknown setting "gian". Did you mean "gain"?'),
        ("slpi", 'Did you mean "SlpI"?'),
        ("SlpI:gain=abc", 'gain must be a number, not "abc"'),
        ("SlpI:gain=nan", "gain must be a finite number"),
        ("SlpI:gain=-1", "gain must be at least 0, not -1"),
        ("SlpI:window=2.5", "window must be a whole number"),
        ("SlpI:window=1", "window must be at least 2"),
        ("SlpI:gain", "should have the form setting=value"),
        ("SlpI:gain=1,gain=2", "gain is given twice"),
        ("SlpI:adjust_first=perhaps", "adjust_first must be true or false"),
        ("SlpI:gain@soon=2", "should be a setting and a year"),
        ("SlpI:gain@2020=-2", "review of 2020: gain must be at least 0"),
        ("cst:lag=2", 'Unknown setting "lag"'),
        ("cst:min_tac=5,max_tac=4", "min_tac (5) must not be above max_tac (4)"),
        ("index_target:limit=2", "limit (2) must be below target (1.5)"),
        ("hockey_stick:lower=1", "lower (1) must not be above upper (0.8)"),
    ],
)
def test_a_bad_mp_is_refused_by_name(spec, message):
    with pytest.raises(mse.InputError) as refusal:
        procedure(spec)
    assert message in str(refusal.value)
