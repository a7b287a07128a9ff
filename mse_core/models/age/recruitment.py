"""Stock-recruit curves, and fitting them to an assessment."""

from dataclasses import dataclass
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
        """The curve for K = 1, where `unfished` is spawning biomass per recruit with no fishing."""
        if CURVES[name] == RICKER:
            compensation = (5 * steepness) ** 1.25
            return cls(RICKER, compensation / unfished, 1 / np.log(compensation))
        compensation = 4 * steepness / np.maximum(1 - steepness, 1e-9)
        return cls(BEVERTON_HOLT, compensation / unfished, 1 / (compensation - 1))

    @classmethod
    def from_plateau(cls, name: str, plateau: float, breakpoint: float) -> "Recruitment":
        """Beverton-Holt's breakpoint is where recruitment is half of the plateau."""
        return cls(CURVES[name], np.array([plateau / breakpoint]), np.array([breakpoint]))

    def recruits(self, spawners: Array) -> Array:
        if self.curve == BEVERTON_HOLT:
            return self.slope * spawners / (1 + spawners / self.scale)
        if self.curve == RICKER:
            return self.slope * spawners * np.exp(-spawners / self.scale)
        return self.slope * np.minimum(spawners, self.scale)

    def equilibrium(self, per_recruit: Array) -> Array:
        """The spawning biomass that lasts where each recruit gives `per_recruit` of it."""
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
    """Least squares on log recruits, for whichever of the two parameters is not given."""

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
