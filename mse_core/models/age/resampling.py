"""Stock-recruit curves fitted to many resamples of the same pairs at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age.kernels import BEVERTON_HOLT, HOCKEY_STICK, RICKER
from mse_core.models.age.recruitment import CURVES, Recruitment

_REACH = 100.0  # A smooth curve bends within this factor of the spawners that were seen.
_GRID = 400


@dataclass(frozen=True)
class _Mixed(Recruitment):
    """Each of the last three is 1 / scale for replicates with its curve, and 0 for the others."""

    falls: Array
    levels: Array
    bends: Array

    def recruits(self, spawners: Array) -> Array:
        crowding = np.maximum(1 + self.levels * spawners, self.bends * spawners)
        return self.slope * spawners * np.exp(-self.falls * spawners) / crowding


@dataclass(frozen=True)
class Fits:
    """One curve for each resample, as (resamples,) arrays with the parameters of `Recruitment`."""

    curve: Array
    slope: Array
    scale: Array
    sd: Array  # The root mean square of the log residuals that it was fitted to.

    @property
    def recruitment(self) -> Recruitment:
        """All of them as one, for a population that has a replicate for each."""
        falls, levels, bends = (
            (self.curve == kind) / self.scale for kind in (RICKER, BEVERTON_HOLT, HOCKEY_STICK)
        )
        return _Mixed(-1, self.slope, self.scale, falls, levels, bends)

    def residuals(self, spawners: Array, recruits: Array) -> Array:
        """log(recruits / predicted) of each fit on these pairs, (pairs, resamples)."""
        return np.log(recruits[:, None] / self.recruitment.recruits(spawners[:, None]))

    def correlation(self, spawners: Array, recruits: Array) -> Array:
        """Pearson's correlation of each fit's residuals with the next pair's, (resamples,)."""
        found = self.residuals(spawners, recruits)
        early, late = (part - part.mean(axis=0) for part in (found[:-1], found[1:]))
        spread = np.sqrt(np.square(early).sum(axis=0) * np.square(late).sum(axis=0))
        return (early * late).sum(axis=0) / np.maximum(spread, 1e-12)


def resampled_counts(uniform: Array) -> Array:
    """How often each pair is drawn, with replacement, from deviates on [0, 1).

    Both are (pairs, resamples).
    """
    pairs, resamples = uniform.shape
    cells = (uniform * pairs).astype(int) * resamples + np.arange(resamples)
    return np.bincount(cells.ravel(), minlength=uniform.size).reshape(uniform.shape).astype(float)


def fit_curves(
    spawners: Array,
    recruits: Array,
    names: Sequence[str],
    counts: Array | None = None,
    breakpoint: float | None = None,
) -> Fits:
    """For each resample, whichever of these curves has the least sum(log(recruits / predicted)^2).

    `spawners` and `recruits` are (pairs,), and `counts` is (pairs, resamples): by default, each
    pair once. A `breakpoint` fixes where a hockey stick bends. Each curve is slope x shape(S /
    scale), so that the best log slope at any scale is a mean, and only the scale is searched.
    """
    order = np.argsort(spawners)
    counts = np.ones((len(order), 1)) if counts is None else counts[order]
    shares, biomass = counts / counts.sum(axis=0), spawners[order, None]
    survival = np.log(recruits / spawners)[order, None]
    found = []
    for curve in (CURVES[name] for name in names):
        if curve == HOCKEY_STICK and breakpoint is not None:
            scale = np.full(counts.shape[1], breakpoint)
        else:
            scale = _BEST_SCALE[curve](biomass, survival, shares)
        shape = Recruitment(curve, np.ones(1), scale).recruits(biomass) / biomass
        misses = survival - np.log(np.maximum(shape, 1e-300))
        level = (shares * misses).sum(axis=0)
        sd = np.sqrt((shares * np.square(misses - level)).sum(axis=0))
        found.append([np.full(len(sd), curve), np.exp(level), scale, sd])
    table = np.array(found)
    kinds, *parameters = table[table[:, -1].argmin(axis=0), :, np.arange(table.shape[-1])].T
    return Fits(kinds.astype(int), *map(np.ascontiguousarray, parameters))


def _ricker_scale(biomass: Array, survival: Array, shares: Array) -> Array:
    """log(R / S) = log slope - S / scale is a straight line, which may not rise."""
    centred = biomass - (shares * biomass).sum(axis=0)
    least = (1e-4 * biomass[-1]) ** 2  # Or rounding would set the slope where spawners never vary.
    spread = np.maximum((shares * centred**2).sum(axis=0), least)
    fall = -(shares * centred * survival).sum(axis=0) / spread
    return 1 / np.clip(fall, 1 / (_REACH * biomass[-1]), _REACH / biomass[-1])


def _hockey_stick_scale(biomass: Array, survival: Array, shares: Array) -> Array:
    """Exact. With the break c between two neighbours, log slope is the mean of log(R / S) below it
    and of log R - log c above, so the misfit there is a parabola in log c.

    The break stays within the resample's own spawners, beyond which the data cannot place it.
    """
    x = np.log(biomass)
    y = survival + x
    below, low_sum, low_squares = (np.cumsum(shares * survival**p, axis=0) for p in range(3))
    above, high_sum, high_squares = (
        running[-1] - running for p in range(3) for running in [np.cumsum(shares * y**p, axis=0)]
    )
    free = high_sum / np.maximum(above, 1e-12) - low_sum / np.maximum(below, 1e-12)
    bend = np.clip(np.where(above > 1e-9, free, -np.inf), x, np.vstack([x[1:], x[-1:]]))
    total = low_sum + high_sum - above * bend
    misfit = low_squares + high_squares - bend * (2 * high_sum - above * bend) - total**2
    is_inside = (below > 0) & ((above > 1e-9) | (shares > 0))
    best = np.where(is_inside, misfit, np.inf).argmin(axis=0)
    return np.exp(bend[best, np.arange(len(best))])


def _beverton_holt_scale(biomass: Array, survival: Array, shares: Array) -> Array:
    """The best of a grid of log scales, refined by a parabola through its neighbours."""
    grid = np.linspace(np.log(biomass[0, 0] / _REACH), np.log(biomass[-1, 0] * _REACH), _GRID)
    misses = survival + np.log1p(biomass / np.exp(grid))
    misses -= misses.mean(axis=0)
    misfit = np.square(misses).T @ shares - np.square(misses.T @ shares)
    best = np.clip(misfit.argmin(axis=0), 1, _GRID - 2)
    left, middle, right = (misfit[best + side, np.arange(len(best))] for side in (-1, 0, 1))
    shift = (left - right) / np.maximum(2 * (left - 2 * middle + right), 1e-300)
    return np.exp(grid[best] + np.clip(shift, -1, 1) * (grid[1] - grid[0]))


_BEST_SCALE = {
    RICKER: _ricker_scale,
    HOCKEY_STICK: _hockey_stick_scale,
    BEVERTON_HOLT: _beverton_holt_scale,
}
