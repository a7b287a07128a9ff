"""What every age-structured population offers, whichever kernels step it."""

from abc import abstractmethod

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.lanes import aligned_empty
from mse_core.models.age.dynamics import Dynamics, Sampling
from mse_core.models.age.life import detail_of
from mse_core.models.block import Population


class Aged(Population):
    """Numbers by cell, stepped a year at a time."""

    def __init__(self, dynamics: Dynamics, replicates: int, sampling: Sampling) -> None:
        self.life, self.sampling = dynamics.life, sampling
        self.numbers, self._before = aligned_empty(2, len(dynamics.numbers), replicates)
        self.numbers[:] = dynamics.numbers
        self.fell_short = np.zeros(replicates, bool)
        self._lag = lag = len(dynamics.spawners) - 1
        self._spawners = np.empty((lag + 2, replicates))  # Year t's is in row t, modulo the length.
        self._spawners[np.arange(-lag, 1)] = dynamics.spawners
        self.biomass = self._spawners[0]
        self._f = np.full(replicates, dynamics.last_f, float)  # Of the year just stepped.

    @abstractmethod
    def step_at(self, t: int, f: Array | float, catch: Array) -> None:
        """Fish for year `t` at this F, or the highest there is; fill `catch`; move on a year."""

    def spawners_until(self, t: int) -> Array:
        """`Dynamics.spawners` for a run that starts in year `t`, the next to be stepped."""
        return self._spawners[np.arange(t - self._lag, t + 1) % len(self._spawners)]

    def last_year(self) -> tuple[Array, Array]:
        """The numbers with which the year just stepped began, (cells, replicates), and its F."""
        return self._before, self._f

    def opening(self) -> Array:
        """Numbers with which the year just stepped began, over all groups, (ages, replicates)."""
        return self._by_group(self._before).sum(axis=0)

    def caught(self, t: int) -> Array:
        """Fish killed in year `t`, just stepped, for each unit of its F, (ages, replicates)."""
        detail, n = detail_of(self.life), self._before
        shape = len(detail.steps), *n.shape
        mortality, selectivity = (
            np.broadcast_to(v[min(t, len(v) - 1)], (shape[0] * len(n), n.shape[1])).reshape(shape)
            for v in self.life[:2]
        )
        killed = np.zeros(n.shape)
        for m, s in zip(mortality, selectivity, strict=True):
            z = m + s * self._f
            killed += n * s * (np.exp(-m / 2) if detail.is_pope else -np.expm1(-z) / z)
            n = n * (np.exp(-m) * (1 - s * self._f) if detail.is_pope else np.exp(-z))
        return self._by_group(killed).sum(axis=0)

    def observe_length(self, t: int, out: Array) -> None:
        sample = self.sampling.lengths
        assert sample is not None
        mean = sampled_mean(
            self.caught(t), sample.length, np.ones(1), sample.sd, sample.deviates[t]
        )
        np.multiply(mean, 1 if sample.scale is None else sample.scale, out=out)

    def _by_group(self, cells: Array) -> Array:
        """A view, (groups, ages, replicates)."""
        return cells.reshape(len(detail_of(self.life).entry_step), -1, cells.shape[-1])


def sampled_mean(caught: Array, size: Array, counted: Array, sd: float, deviates: Array) -> Array:
    """sum(p size) / sum(p counted) over ages, (replicates,), from arrays of (ages, ·).

    p is an age's share of those `caught`, times a mean-one lognormal error of log variance
    sd^2 / p, as for the mean length of the whole catch. `counted` is the share of the age's fish
    that count, and `size` is that share times their mean size.
    """
    # Python's sum adds the ages in the same order, however many replicates there are.
    share = np.maximum(caught / np.maximum(sum(caught), 1e-300), 1e-30)
    spread = sd / np.sqrt(share)
    seen = share * np.exp(np.maximum(spread * (deviates - spread / 2), -200))
    return sum(seen * size) / np.maximum(sum(seen * counted), 1e-300)
