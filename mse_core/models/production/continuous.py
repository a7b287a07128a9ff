"""Surplus production in continuous time, as in the bootstrap fit: one area only."""

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.bootstrap.dynamics import HIGHEST_F, fish, mean_under
from mse_core.models.block import Population
from mse_core.models.production.yearly import REMNANT, Dynamics


class ContinuousPopulation(Population):
    """A stock that cannot supply its catch is fished at the highest F, and falls short."""

    def __init__(self, dynamics: Dynamics) -> None:
        self.dynamics = dynamics
        self.biomass, self.fell_short = dynamics.biomass[0].copy(), dynamics.fell_short.copy()
        self._k = dynamics.k[0]
        self._mean = self.biomass  # Over the year last stepped, which is what the surveys see.

    @property
    def by_area(self) -> Array:
        return self.biomass[None]

    def step(self, t: int, intended: Array, catch: Array, f: Array) -> None:
        """Take year `t` under dB/dt = r B (1 - B/K) - F B, at the lowest F that gives the catch.

        The catch is F x the year's mean biomass. Prager (1994), Fishery Bulletin 92: 374-389.
        Any process error multiplies the biomass at the end of the year.
        """
        p, r = self._state(t)
        f[:], mean, after = fish(p, r, intended / self._k)
        catch[:] = intended
        if (fails := np.isnan(f)).any():
            f[fails], after[fails] = HIGHEST_F, REMNANT
            mean[fails] = mean_under(p[fails], r[fails], f[fails])
            catch[fails] = HIGHEST_F * mean[fails] * self._k[fails]
            self.fell_short |= fails
        self._mean, self.biomass = mean * self._k, after * self._k * self.dynamics.luck[t]

    def catch_at(self, t: int, f: Array) -> Array:
        """F x the year's mean biomass under that F, (replicates,), with F capped at HIGHEST_F."""
        f = np.minimum(f, HIGHEST_F)
        return f * mean_under(*self._state(t), f) * self._k

    def observe_index(self, t: int, index: int, out: Array) -> None:
        """Fill `out` with q x error x the mean biomass of year `t`."""
        np.multiply(self._mean, self.dynamics.surveys[index][1][t], out)

    def _state(self, t: int) -> tuple[Array, Array]:
        p, r, crowding = self.biomass / self._k, self.dynamics.r[t], self.dynamics.crowding
        # A copy, so that the kernels meet one type of array and compile once.
        return p, r.copy() if crowding is None else np.where(p > 1, crowding, r)
