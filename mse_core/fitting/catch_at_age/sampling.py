"""Draws from the posterior, by Hamiltonian Monte Carlo (Neal 2011), with many chains in step."""

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.likelihood import cost_and_slopes
from mse_core.fitting.catch_at_age.model import Estimate
from mse_core.i18n import _
from mse_core.progress import Progress

CHAINS, KEPT = 32, 32
_WARM_UP = 40
_PATH = 1.5  # A quarter of an orbit, after which a normal posterior's draw is independent.
_ACCEPTED = 0.8
_MOST_LEAPS = 60


class Chains:
    """They move in the coordinates in which the posterior is standard normal near its mode."""

    def __init__(self, estimate: Estimate, seed: int) -> None:
        self._estimate, self._rng = estimate, np.random.default_rng(seed)
        values, vectors = np.linalg.eigh(estimate.curvature)
        self._root = (vectors / np.sqrt(np.maximum(values, 1e-3))) @ vectors.T
        self._at = np.zeros((len(values), CHAINS))
        self._cost, self._slopes = self._evaluate(self._at)
        self._leap = 0.2
        for _move in range(_WARM_UP):
            self._leap = min(self._leap * np.exp(0.7 * (self._move() - _ACCEPTED)), _PATH / 3)

    def run(self, thinning: int, progress: Progress) -> Array:
        """Every so many moves' points, (parameters, KEPT, CHAINS)."""
        found = []
        for done in range(KEPT):
            progress(done / KEPT, _("Drawing from the posterior"))
            for _move in range(thinning):
                self._move()
            found.append(self._points(self._at))
        return np.stack(found, axis=1)

    def _points(self, at: Array) -> Array:
        points = np.repeat(self._estimate.point[:, None], CHAINS, axis=1)
        points[self._estimate.model.free] += self._root @ at
        return points

    def _evaluate(self, at: Array) -> tuple[Array, Array]:
        model = self._estimate.model
        cost, slopes = cost_and_slopes(model.problem, self._points(at))
        return cost, self._root @ slopes[model.free]

    def _move(self) -> float:
        """Returns the mean chance of its being accepted."""
        # Each chain's own leap varies, so that one in a tight corner can leave it.
        leap = self._leap * self._rng.uniform(0.5, 1.3, CHAINS)
        at, cost, slopes = self._at, self._cost, self._slopes
        speed = self._rng.standard_normal(at.shape)
        before = cost + (speed**2).sum(axis=0) / 2
        with np.errstate(all="ignore"):  # A chain that flies off is refused.
            for _leap in range(min(int(_PATH / self._leap) + 1, _MOST_LEAPS)):
                speed = speed - leap / 2 * slopes
                cost, slopes = self._evaluate(at := at + leap * speed)
                speed = speed - leap / 2 * slopes
            gain = before - cost - (speed**2).sum(axis=0) / 2
            chance = np.nan_to_num(np.exp(np.minimum(gain, 0)))
        is_taken = self._rng.random(CHAINS) < chance
        self._at, self._cost = (
            np.where(is_taken, at, self._at),
            np.where(is_taken, cost, self._cost),
        )
        self._slopes = np.where(is_taken, slopes, self._slopes)
        return float(chance.mean())
