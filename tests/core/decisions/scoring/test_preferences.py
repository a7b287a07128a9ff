from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core.decisions.scoring.comparison import Comparison
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.scoring.objectives import parse_objective
from mse_core.decisions.scoring.preferences import Count, attainment, places


def earned(criterion, values, alike=()):
    is_alike = np.equal.outer(values, values)
    for pair in alike:
        is_alike[pair] = is_alike[pair[::-1]] = True
    column = np.array(values, float)[:, None]
    return attainment(Comparison([criterion], column, 0 * np.isnan(column), is_alike[..., None]))[
        :, 0
    ]


@pytest.mark.parametrize(
    ("criterion", "values", "shares"),
    [
        (parse_measure("mean_catch"), [2, 3, 6], [0, 0.25, 1]),
        (parse_measure("aav"), [0.1, 0.2, 0.5], [1, 0.75, 0]),
        (parse_measure("aav"), [0.1, 0.1], [1, 1]),
        (parse_measure("aav"), [np.nan, np.nan], [0, 0]),
        (parse_measure("years_to_bmsy"), [5, np.inf], [1, 0]),
        (parse_objective("mean_catch>=4"), [2, 3, 4, 9], [0, 0.5, 1, 1]),
        (parse_objective("risk1<0.1"), [0.5, 0.2], [0, 0.75]),
        (parse_objective("risk1<0.1"), [0.01, 0.09], [1, 1]),
    ],
)
def test_the_share_of_points_that_a_rule_earns(criterion, values, shares):
    assert earned(criterion, values) == pytest.approx(shares)


def test_noise_earns_no_points():
    assert earned(parse_measure("mean_catch"), [3.001, 3.002], alike=[(0, 1)]).tolist() == [1, 1]


def test_equal_scores_share_a_place():
    assert places([0.1 + 0.2, 1, 0.3, 0]) == [2, 1, 2, 4]


def test_the_compromise_beats_the_largest_bloc():
    ballots = [[0, 1, 2, 3]] * 42 + [[1, 2, 3, 0]] * 26 + [[2, 3, 1, 0]] * 15 + [[3, 2, 1, 0]] * 17
    count = Count.of(ballots, 4)
    assert count.scores.tolist() == [0, 3, 2, 1]
    assert count.winners == [1] and count.beats_all(1)


def test_a_cycle_is_settled_by_margins_or_is_a_tie():
    cycle = [[0, 1, 2], [1, 2, 0], [2, 0, 1]]
    assert Count.of(cycle, 3).winners == [0, 1, 2]
    count = Count.of([cycle[0]] * 4 + [cycle[1]] * 2 + [cycle[2]] * 3, 3)
    assert count.margins.tolist() == [4, -2, -2]
    assert count.places == [1, 2, 2] and not count.beats_all(0)
    assert Count.of([], 3).winners == []


@given(st.lists(st.lists(st.integers(0, 4), min_size=1, unique=True), max_size=12))
def test_contests_match_a_count_by_hand(ballots):
    count = Count.of(ballots, 5)
    for one, other in permutations(range(5), 2):
        above = [b for b in ballots if one in b and other not in b[: b.index(one)]]
        assert count.prefer[one, other] == len(above)
    assert count.scores.sum() == 10
