"""Stock-recruit curves, and fitting them to an assessment."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.models.age.kernels import BEVERTON_HOLT, HOCKEY_STICK, RICKER

CURVES = {"beverton_holt": BEVERTON_HOLT, "ricker": RICKER, "hockey_stick": HOCKEY_STICK}


@dataclass(frozen=True)
class Recruitment:
    """A curve, with parameters for each replicate or one pair for all."""

    curve: int
    slope: Array  # Recruits for each unit of spawning biomass, at the origin.
    scale: Array  # The spawning biomass at which the curve bends.

    @classmethod
    def from_steepness(cls, name: str, steepness: Array, unfished: Array) -> "Recruitment":
        """The curve for K = 1, where `unfished` is spawning biomass per recruit with no fishing.

        Steepness h is the share of unfished recruitment left at 0.2 K, and slope = c / `unfished`.
        Beverton-Holt: c = 4h / (1 - h) and scale = 1 / (c - 1).
        Ricker: c = (5h)^1.25 and scale = 1 / log c.
        """
        if CURVES[name] == RICKER:
            compensation = (5 * steepness) ** 1.25
            return cls(RICKER, compensation / unfished, 1 / np.log(compensation))
        compensation = 4 * steepness / np.maximum(1 - steepness, 1e-9)
        return cls(BEVERTON_HOLT, compensation / unfished, 1 / (compensation - 1))

    @classmethod
    def from_plateau(cls, name: str, plateau: float, breakpoint: float) -> "Recruitment":
        """One curve for all replicates, with slope = plateau / breakpoint and scale = breakpoint.

        `plateau` is in recruits, and `breakpoint` is the spawning biomass at which a hockey stick
        reaches it, or Beverton-Holt reaches half of it.
        """
        return cls(CURVES[name], np.array([plateau / breakpoint]), np.array([breakpoint]))

    def times(self, productivity: float) -> "Recruitment":
        """The curve that gives this multiple of the recruits, at any spawning biomass."""
        return replace(self, slope=self.slope * productivity)

    def recruits(self, spawners: Array) -> Array:
        """Expected recruits from spawning biomass B, which broadcasts against the parameters.

        Beverton-Holt: slope B / (1 + B / scale).
        Ricker: slope B exp(-B / scale).
        Hockey stick: slope min(B, scale).
        """
        if self.curve == BEVERTON_HOLT:
            return self.slope * spawners / (1 + spawners / self.scale)
        if self.curve == RICKER:
            return self.slope * spawners * np.exp(-spawners / self.scale)
        return self.slope * np.minimum(spawners, self.scale)

    def equilibrium(self, per_recruit: Array) -> Array:
        """The spawning biomass B that solves B = recruits(B) x `per_recruit` spawning biomass.

        With g = slope x `per_recruit`, it is scale x (g - 1) for Beverton-Holt, scale x log g for
        Ricker and scale x g for a hockey stick. It is 0 where g < 1.
        """
        growth = self.slope * per_recruit
        if self.curve == BEVERTON_HOLT:
            return self.scale * np.maximum(growth - 1, 0)
        if self.curve == RICKER:
            return self.scale * np.log(np.maximum(growth, 1))
        return self.scale * np.where(growth >= 1, growth, 0)


def fit_recruitment(
    name: str,
    spawners: Array,
    recruits: Array,
    plateau: float | None = None,
    breakpoint: float | None = None,
) -> Recruitment:
    """The curve that minimises sum(log(recruits / predicted)^2), so a median and not a mean.

    `spawners` and `recruits` are (pairs,), already matched by the age at recruitment. Whichever of
    `plateau` and `breakpoint` is given stays fixed; see `Recruitment.from_plateau`.
    """

    def residuals(bend: float) -> Array:
        return np.log(recruits / Recruitment.from_plateau(name, 1, bend).recruits(spawners))

    def misfit(log_bend: float) -> float:
        found = residuals(np.exp(log_bend))
        return float(np.square(found - (np.log(plateau) if plateau else found.mean())).sum())

    if breakpoint is None:
        # A hockey stick has a local optimum between each two points, and none outside them.
        edges = np.log(np.unique(spawners))
        if CURVES[name] != HOCKEY_STICK:
            edges = np.linspace(edges[0] - np.log(100), edges[-1] + np.log(100), 12)
        inner = [
            scipy.optimize.minimize_scalar(
                misfit, bounds=pair, method="bounded", options={"xatol": 1e-9}
            ).x
            for pair in pairwise(edges)
        ]
        breakpoint = float(np.exp(min([*edges, *inner], key=misfit)))
    plateau = plateau or float(np.exp(residuals(breakpoint).mean()))
    return Recruitment.from_plateau(name, plateau, breakpoint)
