from itertools import combinations

import numpy as np
import pytest

from mse_app.figures.line_letters import places

YEARS = range(2011, 2031)


@pytest.mark.parametrize("ends", [[1, 1, 1], [1, 0.99, 0, 0.01], [0] * 9, [0.3, 0.1, 0.32, 0.9]])
def test_each_letter_is_on_its_line_and_clear_of_the_others(ends):
    found = places([(YEARS, np.linspace(0.5, end, 20)) for end in ends], 19, 1)
    for (x, y), end in zip(found, ends, strict=True):
        assert y == pytest.approx(0.5 + (end - 0.5) * (x - 2011) / 19)
    for (x, y), (other_x, other_y) in combinations(found, 2):
        assert abs(x - other_x) > 0.06 * 19 or abs(y - other_y) > 0.08


def test_letters_with_room_stay_at_the_ends():
    lines = [(YEARS, np.full(20, level)) for level in (8, 2, 5)]
    assert places(lines, 19, 10) == [(2030, 8), (2030, 2), (2030, 5)]


@pytest.mark.parametrize("lost", [np.nan, 50])
def test_a_letter_keeps_to_the_part_of_its_line_that_is_seen(lost):
    [(x, y)] = places([(YEARS, np.array([1.0] * 10 + [lost] * 10))], 19, 1)
    assert 2019 < x <= 2020 and y == 1
