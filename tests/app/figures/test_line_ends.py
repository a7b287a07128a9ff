import numpy as np
import pytest

from mse_app.figures.line_ends import apart


@pytest.mark.parametrize("heights", [[5, 5, 5], [10, 9.9, 0, 0.1], [0] * 9, [3, 1, 3.2, 9]])
def test_letters_keep_their_order_and_a_gap_within_the_axis(heights):
    placed = apart(np.array(heights, float), 10)[np.argsort(heights, kind="stable")]
    assert np.diff(placed).min() >= 1 - 1e-9
    assert placed[0] >= 0 and placed[-1] <= 10


def test_letters_with_room_stay_at_their_lines():
    assert apart(np.array([8.0, 2.0, 5.0]), 10) == pytest.approx([8, 2, 5])
    assert apart(np.array([]), 10).size == 0
