"""No chosen setting is ignored in silence."""

import pytest

import mse_core as mse
from mse_core.decisions.idle_settings import UNUSED
from mse_core.decisions.study import Study

PLAICE = mse.load_stock("plaice-3lno")


def idle(warnings):
    return sorted(doubt.sentence.split()[0] for doubt in warnings if doubt.code == UNUSED)


@pytest.mark.parametrize(
    ("mp", "names"),
    [
        ("ices_rb:max_change=0.05,lc=30", ["lc", "max_change"]),
        ("curve:limits_above=0.5,tac=3", ["limits_above", "tac"]),
        ("curve:limits_above=0.5,scale@2020=2", ["limits_above"]),
        ("curve:limits_above=0.5,max_change@2020=0.1", []),
        ("curve:limits_above@2020=0.5", ["limits_above@2020"]),
        ("index_slope:start@2020=2,hold_years@2020=2", ["hold_years@2020", "start@2020"]),
        ("index_target:start@2020=2", []),
        (f"curve:hold_years=2,hold_years@{Study.of(PLAICE).lead.years[2]}=4", []),
        ("SlpI:tac=2", []),
    ],
)
def test_a_run_and_advice_both_name_what_has_no_effect(mp, names):
    assert idle(mse.evaluate(PLAICE, [mp], ["base"], replicates=4).warnings) == names
    assert idle(mse.advise(PLAICE, mp, oms=["base"], replicates=4).warnings) == names
