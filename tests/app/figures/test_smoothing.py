import numpy as np

from mse_app.figures.smoothing import smoothed
from mse_core.decisions.scoring.measures import parse_measure

AXES = [parse_measure("risk1.mean"), parse_measure("mean_catch.median")]


def test_a_staircase_becomes_the_curve_that_it_was_sampled_from():
    risk = np.linspace(0.02, 1, 50)
    best = np.column_stack([risk, np.sqrt(risk)])
    short = best[:-1] + np.array([0.019, 0.001])  # Unbeaten, but only for want of a better search.
    found = smoothed(np.vstack([best, short]), AXES)
    np.testing.assert_allclose(found[::-1], best)


def test_a_frontier_that_really_bends_inwards_keeps_its_shape():
    risk = np.linspace(0, 1, 50)
    across, up = smoothed(np.column_stack([risk, risk**3]), AXES)[::-1].T
    assert np.interp(0.5, across, up) < 0.15
