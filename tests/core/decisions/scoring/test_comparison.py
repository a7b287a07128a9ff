import math

import numpy as np
import pytest

from mse_core.catalogue import load_stock
from mse_core.decisions.scoring.comparison import Comparison, is_close_call, shortfall
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.scoring.objectives import parse_objective
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize

SAFE, CATCH = parse_objective("risk3.mean<0.1"), parse_measure("mean_catch")


def table(*rows, alike=()):
    values = np.array(rows, float)
    is_alike = values[:, None] == values[None]
    for i, j, column in alike:
        is_alike[i, j, column] = is_alike[j, i, column] = True
    return Comparison([SAFE, CATCH], values, np.zeros_like(values), is_alike)


def test_rules_that_pass_come_first_by_catch_then_the_nearest_misses():
    found = table((0.5, 90), (0.02, 10), (0.12, 80), (0.09, 20))
    assert found.ranked(by=1) == [3, 1, 2, 0]
    assert [found.missed(mp) for mp in range(4)] == [[0], [], [0], []]


def test_a_rule_is_beaten_only_by_one_that_is_no_worse_on_anything():
    found = table((0.05, 10), (0.05, 20), (0.08, 30), (0.05, 20))
    assert [found.beaten_by(mp) for mp in range(4)] == [[1, 3], [], [], []]
    assert found.twins() == [(1, 3)]


def test_a_lead_within_the_noise_beats_nobody():
    found = table((0.05, 10), (0.05, 10.01), alike=[(0, 1, 1)])
    assert found.beaten_by(0) == []
    assert found.close_calls() == {(0, 1): [1]}


def test_shortfall_and_close_calls():
    assert [shortfall(SAFE, value) for value in (0.05, 0.2, math.nan)] == [0, 0.5, 0]
    assert shortfall(parse_objective("years_to_blim.median<5"), math.inf) == 1
    assert is_close_call(SAFE, 0.11, 0.006)
    assert not is_close_call(SAFE, 0.11, 0.004)


@pytest.mark.parametrize("gain", [1.0001, 1.01, 1.5])
def test_two_rules_are_told_apart_by_the_error_of_their_paired_difference(gain):
    study = Study.of(load_stock("plaice-3lno"), size=RunSize(replicates=400))
    pools = [study.pool(study.procedure(mp)) for mp in ("SlpI", f"SlpI:gain={gain}")]
    gaps = pools[0].runs[0].catch.mean(axis=0) - pools[1].runs[0].catch.mean(axis=0)
    assert abs(gaps.mean()) > 2 * gaps.std(ddof=1) / 20
    found = Comparison.of(iter(pools), [parse_measure("mean_catch.mean")])
    assert not found.is_alike[0, 1, 0]
    # Each rule's own error would hide all but the largest of these differences.
    assert (abs(gaps.mean()) < 2 * found.errors[0, 0]) == (gain < 1.5)
