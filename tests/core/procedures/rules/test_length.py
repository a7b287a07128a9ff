import numpy as np
import pytest

from mse_core.errors import InputError
from mse_core.models.block import Outline, Record
from mse_core.procedures.manager import Manager, check_procedure
from mse_core.procedures.rules.length import LengthStep, LengthTarget


def first_tac(rule, ratio):
    """The last five years are `ratio` times the mean of the last ten."""
    lengths = 30 * np.repeat([2 - ratio, ratio], 5)[:, None]
    record = Record(2010, np.full((10, 1), 200.0), (), np.empty((10, 0, 1)), np.ones(1), lengths)
    tac = np.empty(1)
    Manager(rule, Outline(2010, has_lengths=True), record, 1, 1).decide(2010, np.ones(1), tac)
    return tac[0]


@pytest.mark.parametrize(("ratio", "tac"), [(1.06, 110), (1.0, 100), (0.97, 90), (0.95, 80)])
def test_a_step_is_a_share_of_recent_catch(ratio, tac):
    assert first_tac(LengthStep(start=0.5, adjust_first=True), ratio) == pytest.approx(tac)


@pytest.mark.parametrize(("ratio", "tac"), [(1.2, 300), (1.05, 200), (0.9, 100), (0.45, 25)])
def test_the_length_target(ratio, tac):
    assert first_tac(LengthTarget(), ratio) == pytest.approx(tac)


@pytest.mark.parametrize("rule", [LengthStep(adjust_first=True), LengthTarget()])
def test_without_lengths_the_tac_stays_or_the_rule_is_refused(rule):
    assert first_tac(rule, np.nan) == 1
    with pytest.raises(InputError, match="mean lengths"):
        check_procedure(rule, Outline(2010), 10)


@pytest.mark.parametrize(("ratio", "tac"), [(0.97, 90), (0.95, 80), (0.93, 70), (0.85, 50)])
def test_the_steps_down_may_go_on(ratio, tac):
    rule = LengthStep(start=0.5, adjust_first=True, most_steps_down=5)
    assert first_tac(rule, ratio) == pytest.approx(tac)


def test_rises_in_a_row_may_be_limited():
    past = np.full((10, 1), 200.0), (), np.empty((10, 0, 1)), np.ones(1), np.ones((10, 1))
    rule, tacs = LengthStep(window=1, most_rises=2), np.ones((7, 1))
    manager = Manager(rule, Outline(2010, has_lengths=True), Record(2010, *past), 6, 1)
    for t in range(6):
        manager.decide(2010 + t, tacs[t], tacs[t + 1])
        manager.data.length_timeline.future(t)[:] = 2
    assert tacs[1:, 0] == pytest.approx([200, 210, 220, 220, 230, 240])


def test_thresholds_must_be_in_order():
    with pytest.raises(InputError, match="down_twice"):
        LengthStep.build({"down_twice": 0.99})
