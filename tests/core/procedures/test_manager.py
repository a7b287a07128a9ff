"""What every rule gets: holding, reopening, transfers, this year's survey and agreed actions."""

from dataclasses import replace

import numpy as np
import pytest

import mse_core as mse
from mse_core.decisions.study import Study
from mse_core.models.age.population import population_of
from mse_core.models.ensemble import RunSize
from mse_core.simulation.execution import project
from tests.core.procedures.running import FLAT, tacs

NAN = np.nan
PLAICE = mse.load_stock("plaice-3lno")
FOLLOWS = "curve:at=0+10,gives=0+1000,window=1"  # 100 for each unit of the survey.
CLOSES = "curve:at=0.5+1,gives=0+100,window=1"
MULTIPLIES = "curve:sets=change,at=0.5+1+2,gives=0+1+2,window=1"


@pytest.mark.parametrize(
    ("spec", "future", "expected"),
    [
        (f"{FOLLOWS},hold_years=3", [2, 2, 3, 4], [100, 100, 100, 300, 400]),
        (f"{FOLLOWS},hold_years=1,interval=2,tac=7", [2, 3, 4], [7, 200, 200, 400]),
        ("index_average:hold_years=2", [1, 1, 1], [80, 80, 88, 96.8]),
        ("step_up:step=5,hold_years=2", [1, 1], [100, 100, 105]),
        # A limit on rises keeps a fishery shut, until it is told where to reopen.
        (f"{CLOSES},max_increase=0.2", [0.1, 1, 1], [100, 0, 0, 0]),
        (f"{CLOSES},max_increase=0.2,reopen_tac=30", [0.1, 0.1, 1, 1], [100, 0, 0, 30, 36]),
        (f"{CLOSES},max_increase=0.2,reopen_tac=30", [0.1, 0.55], [100, 0, 10]),
        (f"{MULTIPLIES},reopen_tac=30", [0.1, 0.9, 2, 2], [100, 0, 0, 30, 60]),
        (f"{FOLLOWS},missing_cut=0.2,max_change=0.1", [NAN, NAN, 1], [100, 80, 64, 70.4]),
        (f"{FOLLOWS},missing_cut=0.2,min_tac=70", [NAN, NAN], [100, 80, 70]),
        ("index_average:missing_cut=0", [1, NAN], [80, 88, 88]),
        ("constant_catch:missing_cut=0.5,missing_years=2", [NAN, NAN, 1], [80, 80, 40, 80]),
        # An exceptional survey brings the decision forward, and frees it in one direction.
        (f"{FOLLOWS},interval=9,max_change=0.1,exceptional_below=0.5", [0.6, 0.4], [100, 100, 40]),
        (f"{FOLLOWS},interval=9,exceptional_below=0.5", [0.2, 0.4, 3], [100, 20, 20, 20]),
        (f"{FOLLOWS},max_change=0.1,exceptional_above=2", [1.5, 3], [100, 110, 300]),
        (f"{FOLLOWS},hold_years=5,exceptional_below=0.5", [0.9, 0.3, 1], [100, 100, 30, 30]),
        ("constant_catch:exceptional_below=0.5,exceptional_cut=0.25", [0, 0, 1], [80, 60, 45, 80]),
    ],
)
def test_the_tacs_by_hand(spec, future, expected):
    assert tacs(spec, FLAT, future) == pytest.approx(expected)


def run(mp, om="base", years=6):
    study = Study.of(PLAICE, [om], RunSize(replicates=30, years=years))
    return project(study.lead, study.procedure(mp), keep_data=True)


def test_the_fleet_banks_and_borrows_in_turn_and_the_tac_is_untouched():
    result = run("constant_catch:tac=0.1,transfer=0.1", years=4)
    assert (result.tac == 0.1).all()
    assert np.median(result.catch, axis=1) == pytest.approx([0.09, 0.12, 0.08, 0.12])


def test_with_no_lag_the_tac_follows_the_survey_of_its_own_year():
    spec = "curve:at=0+1000,gives=0+10,window=1,indices=eu,lag="
    now, late = run(f"{spec}0"), run(f"{spec}1")
    column = Study.of(PLAICE, ["base"], RunSize(replicates=1)).lead.outline.indices.index("eu")
    per_survey = late.tac[1, 0] / late.indices[0, column, 0]
    assert now.tac == pytest.approx(per_survey * now.indices[:, column])


def test_a_spring_survey_is_taken_under_last_years_fishing():
    study = Study.of(mse.load_stock("sole-north-sea"), ["forecast"], RunSize(replicates=8, years=3))
    block = study.lead.futures(0).block
    population = population_of(block.dynamics, 8, replace(block.sampling, timing=(0.3,)))
    catch, early, late = np.empty((3, 8))
    population.step_at(0, 0.4, catch)
    population.observe_early(1, 0, early)
    population.step_at(1, 0.4, catch)
    population.observe_index(1, 0, late)
    assert early == pytest.approx(late) and (early > 0).all()


@pytest.mark.parametrize(
    ("stock", "mp", "message"),
    [
        ("generic", "index_slope:lag=0", "too late"),
        ("generic", "length_step:lag=0", "only a survey"),
        ("plaice-3lno", "hockey_stick:assessment=fitted,lag=0", "only a survey"),
    ],
)
def test_no_lag_is_refused_where_the_data_come_too_late(stock, mp, message):
    with pytest.raises(mse.InputError, match=message):
        mse.evaluate(mse.load_stock(stock), [mp], replicates=5, years=2)


def test_a_run_says_how_often_an_agreed_action_was_taken():
    mps = ["constant_catch:tac=1,missing_cut=0.5"]
    found = mse.evaluate(PLAICE, mps, ["base", "base:survey_every=2"], replicates=20, years=4)
    assert [result.pool.binding.acted for result in found.results] == [0, 1]
    assert "action_taken" in {doubt.code for doubt in found.results[1].warnings}
    assert not found.results[1].pool.binding.decisions
