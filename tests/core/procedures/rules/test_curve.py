"""The curve against NumPy, against the rules that it can imitate, and as text."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mse_core as mse
from mse_core import specs
from mse_core.decisions.search.space import choose_ranges
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.procedures.curves import on_curve
from mse_core.procedures.registry import choose_procedure, spec_of
from mse_core.simulation.execution import project
from tests.core.procedures.running import FLAT, on_a_known_stock, procedure, tacs

PLAICE = mse.load_stock("plaice-3lno")
places = st.lists(st.integers(-50, 50), min_size=1, max_size=6, unique=True).map(sorted)


@given(places, st.integers(0, 1000))
def test_lines_are_numpys_and_steps_hold_the_last_point(at, seed):
    gives = np.random.default_rng(seed).integers(0, 3, len(at)) * 0.7
    x = np.array([*np.linspace(-60, 60, 37), *at, np.nan])
    assert on_curve(x, at, gives)[:-1] == pytest.approx(np.interp(x[:-1], at, gives), abs=1e-12)
    held = gives[np.maximum(np.searchsorted(at, x[:-1], side="right") - 1, 0)]
    assert on_curve(x, at, gives, steps=True)[:-1].tolist() == held.tolist()
    assert on_curve(np.array(at), at, gives, bend=3).tolist() == gives.tolist()
    assert np.isnan(on_curve(x, at, gives)[-1])


def test_two_points_at_one_place_make_a_jump():
    found = on_curve(np.array([0.99, 1, 1.5]), (1, 1, 2), (0, 10, 20))
    assert found.tolist() == [0, 10, 15]


RISEN = [1.0] * 10 + [2.0]  # The base years' mean is 1.1, and the last five years' 1.2.


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("at=0.5+1.5,gives=0+5000", 5000 * (1.2 / 1.1 - 0.5)),
        ("at=0.5+1.5,gives=0+5000,scale=0.5,base_until=1995", 2500 * 0.7),
        ("at=0.5+1.5,gives=10+5000,steps=true", 10),
        ("at=0+4,gives=0+4,indicator=mean_length,window=1,sets=start", 100 * 2 / 1.1),
        ("at=0+4,gives=0+4,indicator=index_change,window=2,base_years=3,sets=catch", 80 * 1.5),
        ("at=0+1,gives=1+2,indicator=trend,window=2,sets=change", 169.3147),
    ],
)
def test_each_indicator_and_output_by_hand(settings, expected):
    assert tacs(f"curve:{settings}", RISEN) == pytest.approx([expected])


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("indicator=b_bmsy,sets=f,at=0+1,gives=0+1", 0.6 * 0.2 * 300),
        ("indicator=depletion,at=0.2+0.4,gives=0+50", 50 / 4),
        ("indicator=biomass,at=200+400,gives=0+50", 25),
        ("sets=f,at=0+2,gives=0+1", 0.5 * 0.2 * 300),
    ],
)
def test_each_assessed_indicator_by_hand(settings, expected):
    tac, _notes = on_a_known_stock(f"curve:{settings}", 300, bmsy=500, fmsy=0.2, k=1200)
    assert tac == pytest.approx(expected)


@pytest.mark.parametrize(
    ("curve", "rule"),
    [
        ("canada", "hockey_stick"),
        (
            "curve:indicator=trend,sets=change,at=-1+100,gives=0+101,from_last_tac=false,"
            "adjust_first=false",
            "index_slope",
        ),
        ("curve:sets=effort,at=1,gives=0.7,interval=4", "constant_effort:multiplier=0.7"),
    ],
)
def test_a_curve_can_be_one_of_the_older_rules(curve, rule):
    study = Study.of(PLAICE, ["base"], RunSize(replicates=40, years=10))
    first, second = (project(study.lead, study.procedure(mp)) for mp in (curve, rule))
    assert first.tac == pytest.approx(second.tac, rel=1e-6)


def test_effort_moves_within_its_limits_and_is_held_between_decisions():
    study = Study.of(PLAICE, ["base"], RunSize(replicates=20, years=6))
    rule = study.procedure("curve:sets=effort,at=1,gives=0.1,max_change=0.2,interval=2")
    run = project(study.lead, rule)
    efforts = np.repeat([0.8, 0.64, 0.512], 2)[:, None]
    assert run.f == pytest.approx(efforts * run.f_before, rel=1e-5)


def test_a_survey_with_no_base_level_gives_no_tac():
    assert tacs("curve:base_until=1995", [np.nan] * 6 + FLAT[:4]) == [100]


@pytest.mark.parametrize(
    "spec",
    [
        "curve",
        "curve:indicator=trend,at=-0.1+0+1e-7,gives=0+1e22+3",
        "curve:indicator=biomass,gives_2=7,gives_1@2030=3,at@2025=1+2",
        "albacore:indicator=depletion,at=0.4+1",
        "swordfish:sets=f",
        "albacore:limits_above=none",
    ],
)
def test_a_curve_is_the_same_from_its_text_on_any_stock(spec):
    rule = procedure(spec)
    other = mse.load_stock("redfish-3ln")
    assert choose_procedure(other, spec_of(rule)) == rule


@given(st.text(",=%+:@ 2C5a<&", min_size=1, max_size=12).map(str.strip).filter(bool))
def test_a_name_survives_as_text(name):
    rule = procedure("index_slope").changed({"name": name})
    assert procedure(spec_of(rule)).name == name


def test_a_name_may_be_typed_as_it_is():
    typed = specs.join("SlpI", {"name": "Cut 15%, then hold + review"})
    assert procedure(typed).name == "Cut 15%, then hold + review"


def test_points_are_left_behind_with_their_axis():
    rule = procedure("curve:at=0.2+0.9+1,gives=0+4000+5000").changed({"sets": "f"})
    assert (rule.at, rule.gives) == ((0.2, 0.9, 1), (0, 0.5, 1))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("at=1+2+3,gives=1+2", "at has 3 and gives has 2"),
        ("at=2+1", "1 follows 2"),
        ("gives=-1+2", "at least 0"),
        ("at=1+x", "must be a number"),
        ("at=1+nan", "finite"),
        ("at=-1+2", "never below 0"),
        ("gives_3=1", "gives_2"),
        ("gives_0=1", "Unknown setting"),
        ("indicator=trend,window=1", "at least 2 years"),
    ],
)
def test_points_that_make_no_curve_are_refused(settings, message):
    with pytest.raises(mse.InputError, match=message):
        procedure(f"curve:{settings}")


def test_a_point_is_searched_between_its_neighbours_and_past_its_height():
    rule = procedure("curve:at=0.5+1+1.5,gives=0+10+5000")
    middle, *heights = choose_ranges(PLAICE, rule, ["at_2", "gives"])
    assert (middle.low, middle.high) == (0.5, 1.5)
    assert [(span.name, span.high) for span in heights] == [(f"gives_{n}", 1e4) for n in (1, 2, 3)]


def test_tuning_a_point_is_tuning_the_height_of_a_line_from_zero():
    def tuned(vary):
        mp, until = "curve:at=0.5+1.5,gives=0+4", "mean_catch.median=1"
        return mse.tune(PLAICE, mp, vary=vary, until=until, oms=["base"], replicates=50, years=5)

    point, height = tuned("gives_2").point.procedure, tuned("scale").point.procedure
    assert point.gives[1] != 4
    assert point.gives[1] == pytest.approx(height.heights[1], rel=0.02)
    with pytest.raises(mse.InputError, match="gives_1, gives_2"):
        tuned("gives")
