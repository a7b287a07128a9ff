"""Shared settings together with a rule's own, and values that lie exactly on a threshold."""

import pytest

from mse_core.procedures.wording import rule_sentence
from tests.core.procedures.running import FLAT, procedure, tacs

CHANGES = "curve:sets=change,at=0+2,gives=0+2,window=1,base_until=1995"


def test_a_curve_of_changes_waits_only_as_long_as_it_is_told():
    assert tacs(CHANGES, [*FLAT, 1.5]) == pytest.approx([150])
    assert tacs(f"{CHANGES},hold_years=1", [*FLAT, 1.5], [1.5]) == pytest.approx([100, 150])


@pytest.mark.parametrize("rule", ["ices_rb:multiplier=1", "ices_two_over_three:cap=0.2"])
@pytest.mark.parametrize(("newest", "tac"), [(2.0, 30), (0.9, 0)])
def test_a_rule_that_follows_the_last_advice_reopens_on_a_rise(rule, newest, tac):
    assert tacs(f"{rule},reopen_tac=30", [*FLAT, newest], last_tac=0.0) == [tac]


@pytest.mark.parametrize(
    ("hold", "expected"),
    [("", [80, 80, 80, 80, 64, 64]), (",hold_years=1", [100, 80, 80, 80, 80, 64])],
)
def test_an_alarm_that_never_sounds_leaves_the_buffer_s_timetable_alone(hold, expected):
    rule = f"ices_two_over_three:buffer=true,buffer_every=3,interval=2{hold}"
    for spec in (rule, f"{rule},exceptional_below=0.01"):
        assert tacs(spec, FLAT, [1.0] * 5) == pytest.approx(expected)


@pytest.mark.parametrize("level", [0.1, 0.7, 1.0, 1.3, 47.0, 100.0, 12345.6])
@pytest.mark.parametrize(("window", "base"), [(5, 10), (3, 10), (10, 3), (7, 6), (1, 7), (6, 1)])
def test_a_flat_survey_is_at_its_base_level_whatever_the_rounding(level, window, base):
    curve, past = f"curve:window={window},base_years={base}", [level] * 12
    assert tacs(f"{curve},at=0+1,gives=5+9,steps=true", past) == [9]
    assert tacs(f"{curve},at=1+1,gives=5+9", past) == [9]
    assert tacs(f"{curve},at=1,gives=5,max_change=0.5,limits_above=1", past) == [50]
    assert tacs(f"{curve},at=1,gives=5,exceptional_below=1,exceptional_cut=1", past) == [5]
    assert tacs("curve:indicator=trend,at=-1+0,gives=5+9,steps=true", past) == [9]


def test_a_start_that_stands_in_for_the_last_advice_is_not_said_to_be_limited():
    assert tacs("ices_rb:tac=1000,multiplier=1,trigger=0.5") == pytest.approx([1000])
    assert "move from the last TAC" not in rule_sentence(procedure("ices_rb:tac=1000"), "t")


def test_rb_takes_the_settings_of_its_family():
    assert tacs("ices_rb:linf=60,growth_rate=0.2,lc=30,trigger=2") == pytest.approx([25])


def test_the_sentences_say_whether_an_agreed_cut_or_a_limit_prevails():
    rule = "curve:at=1,gives=100,window=1,max_decrease=0.1,min_tac=40,missing_cut=0.5"
    assert tacs(rule, FLAT, [float("nan")] * 2) == [100, 50, 40]
    said = rule_sentence(procedure(rule), "t")
    assert "cut by 50%. That cut overrides the limit on cuts. But the lowest TAC still" in said
    assert "overrides" not in rule_sentence(procedure(rule.replace("0.5", "0.05")), "t")
