import numpy as np
import pytest
import scipy

from mse_core.models.age.recruitment import CURVES
from mse_core.models.age.resampling import fit_curves, resampled_counts

SHAPES = {
    "ricker": lambda s, scale: s * np.exp(-s / scale),
    "beverton_holt": lambda s, scale: s / (1 + s / scale),
    "hockey_stick": np.minimum,
}


@pytest.fixture(scope="module")
def pairs():
    random = np.random.default_rng(3)
    spawners = random.uniform(200, 3000, 30)
    recruits = 5 * SHAPES["ricker"](spawners, 2000) * np.exp(0.3 * random.normal(size=30))
    return spawners, recruits, resampled_counts(random.random((30, 25)))


@pytest.mark.parametrize("name", SHAPES)
def test_no_scale_fits_a_resample_better(pairs, name):
    spawners, recruits, counts = pairs
    fits = fit_curves(spawners, recruits, [name], counts)
    for count, slope, scale, sd in zip(counts.T, fits.slope, fits.scale, fits.sd, strict=True):
        s, r = (np.repeat(values, count.astype(int))[:, None] for values in (spawners, recruits))
        assert len(s) == len(spawners)
        scanned = np.log(r / SHAPES[name](s, np.geomspace(100, 1e5, 2000))).std(axis=0)
        assert sd <= scanned.min() + 1e-7
        assert sd == pytest.approx(
            np.sqrt(np.mean(np.log(r / slope / SHAPES[name](s, scale)) ** 2))
        )


def test_each_resample_keeps_its_best_curve(pairs):
    *points, counts = pairs
    best = fit_curves(*points, list(SHAPES), counts)
    each = np.array([fit_curves(*points, [name], counts).sd for name in SHAPES])
    assert len(set(best.curve)) > 1
    assert best.curve.tolist() == [CURVES[list(SHAPES)[row]] for row in each.argmin(axis=0)]
    misses = best.residuals(*points)[:, 0]
    expected = scipy.stats.pearsonr(misses[:-1], misses[1:]).statistic
    assert best.correlation(*points)[0] == pytest.approx(expected)
