"""A chart says where its axis cuts a band off."""

import numpy as np

from mse_app.figures.fans import cut_off


def test_only_a_band_that_passes_the_top_of_its_axis_gets_a_note():
    low, high = np.array([1, np.nan, 6]), np.array([2, 6.1])
    assert cut_off(6, low) == []
    assert [note["text"] for note in cut_off(6, low, high)] == ["↑ The band goes higher"]
