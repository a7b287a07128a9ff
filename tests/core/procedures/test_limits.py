"""Limits that override a rule: lifting them, counting them and telling of them."""

import numpy as np
import pytest

import mse_core as mse
from mse_app.figures.small import rule_shape
from mse_core.procedures.wording import rule_sentence
from tests.core.procedures.rules.test_rules import procedure, tacs

RISING, FALLING = (np.exp(slope * np.arange(10))[None] for slope in (0.1, -0.3))
SLOPE = "index_slope:adjust_first=true,max_change=0.15"
STICK = "hockey_stick:assessment_sd=0"


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("", 85),
        (",limits_above=-0.2", 70),
        (",limits_above=-0.4", 85),
        (",limits_above=-0.2,min_tac=75", 75),
    ],
)
def test_limits_on_change_hold_only_while_the_indicator_is_high_enough(settings, expected):
    assert tacs(f"{SLOPE},tac=100{settings}", FALLING) == ([expected], 0)


@pytest.mark.parametrize("rule", [SLOPE, "index_average:adjust_first=true"])
@pytest.mark.parametrize("closed", [0, 1e-9])
def test_the_floor_reopens_a_closed_fishery_only_when_the_rule_calls_for_a_rise(rule, closed):
    spec = f"{rule},tac={closed},change_floor=2"
    assert tacs(spec, RISING, [np.e], last_tac=closed) == ([2, 2.2], 0)
    assert tacs(spec, FALLING, last_tac=closed)[0] == [closed * (0.7 if rule == SLOPE else 0.8)]


def test_the_floor_forces_no_rise_on_an_open_fishery():
    assert tacs(f"{SLOPE},tac=1,change_floor=2", RISING, last_tac=1) == ([1.1], 0)


def result(mp):
    run = mse.evaluate(mse.load_stock("generic"), [mp], ["very-depleted"], replicates=200, years=30)
    codes = {doubt.code for doubt in run.results[0].warnings}
    return run.as_json()["results"][0], codes, run.results[0].pool.runs[0]


def test_fishing_on_below_the_closing_level_is_counted_and_can_be_stopped():
    found, codes, run = result(f"{STICK},max_change=0.15")
    is_closing = run.b_bmsy < 0.4
    assert found["limits_bound"]["kept_open"] == is_closing.any(axis=0).mean() > 0.5
    assert "limit_kept_open" in codes
    found, codes, run = result(f"{STICK},max_change=0.15,limits_above=0.8")
    assert not run.tac[run.b_bmsy < 0.4].any()
    assert "limit_kept_open" not in codes


def test_a_tac_stuck_at_zero_is_counted_and_can_be_freed():
    found, codes, run = result(f"{STICK},max_increase=0.15")
    assert found["limits_bound"]["kept_shut"] >= (run.tac[-1] == 0).mean() > 0.5
    assert "limit_kept_shut" in codes
    for way_out in ("limits_above=0.8", "change_floor=100"):
        assert np.median(result(f"{STICK},max_increase=0.15,{way_out}")[2].tac[-1]) > 300
    assert "tac_stuck" in result("index_slope:tac=0")[1]
    assert "tac_stuck" not in result("index_slope:tac=0,change_floor=10")[1]


def test_the_share_of_decisions_leaves_out_the_years_between():
    found, *_ = result("constant_catch:tac=10,max_tac=1,interval=2")
    assert found["limits_bound"] == {"decisions": 1, "kept_open": 0, "kept_shut": 0, "acted": 0}
    # From 1, the limit holds the TAC to 2, 4 and 8, at 3 of the 15 decisions.
    found, *_ = result("constant_catch:tac=1,interval=2,tac@2012=10,max_increase=1")
    assert found["limits_bound"]["decisions"] == pytest.approx(3 / 15)


def test_a_limit_that_equals_the_rules_own_step_never_binds():
    found, codes, _run = result("index_average:max_increase=0.1,increase=0.1,start=0.5")
    assert found["limits_bound"]["decisions"] == 0
    assert not any(code.startswith("limit") for code in codes)


def test_the_sentence_and_the_picture_show_the_limits():
    rule = procedure("index_slope:max_change=0.1,limits_above=-0.2,max_tac=9,max_tac@2030=none")
    sentence = rule_sentence(rule, "kt")
    assert all(part in sentence for part in ("than 10%", "below -20%", "above 9", "From 2030"))
    figure = rule_shape(rule, "kt")
    drawn = figure["data"][-1]
    shown = np.interp([-0.25, -0.15, 0.05, 0.25], drawn["x"], drawn["y"])
    assert shown == pytest.approx([0.75, 0.9, 1.05, 1.1])
    assert "±10%" in figure["layout"]["annotations"][0]["text"]


def advice(mp, last_tac, survey=None):
    """On a stock whose surveys are falling, unless their newest value is given."""
    data = survey and {"year": [2010], "eu": [survey]}
    return mse.advise(mse.load_stock("plaice-3lno"), mp, data, last_tac=last_tac, replicates=20)


def test_advice_shows_a_lifted_limit_and_a_reopening():
    lifted = advice("index_slope:max_change=0.01,limits_above=0", 10)
    working = " ".join(lifted.steps)
    assert lifted.tac < 9.5 and "lifted" in working and "at most" not in working
    reopened = advice(f"{SLOPE},change_floor=1", 0, survey=1e6)
    assert reopened.tac == 1 and "reopens" in " ".join(reopened.steps)


@pytest.mark.parametrize(
    ("mp", "last_tac", "tac", "code"),
    [
        (f"{SLOPE},change_floor=1", 0, 0, "not_reopened"),
        (SLOPE, 0, 0, "tac_stays_stuck"),
        ("constant_catch:max_increase=0.15", 0, 0, "limit_keeps_shut"),
        ("constant_catch:tac=0,max_decrease=0.15", 10, 8.5, "limit_keeps_open"),
    ],
)
def test_advice_says_why_a_fishery_stays_shut_or_open(mp, last_tac, tac, code):
    given = advice(mp, last_tac)
    assert given.tac == tac and code in {doubt.code for doubt in given.warnings}
