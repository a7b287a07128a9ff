"""What the long run holds at each fishing rate, and the rates that are read off it."""

from dataclasses import dataclass

import numpy as np
import scipy

from mse_core.arrays import Array

LEVELS = (0.05, 0.5, 0.95)
_RANGE_KEEPS = 0.95  # Of the largest yield.
_FINE = 4001
_FEWEST_FITTED = 6
_SMOOTH = 0.005  # Of the largest yield. A cubic that misses by more is being fitted to a cliff.


@dataclass(frozen=True)
class Curves:
    """Over all futures and kept years. The last axis is the fishing rate."""

    f: Array
    risk: Array  # The chance that spawning biomass is below Blim.
    landings: Array  # (LEVELS, ·)
    biomass: Array

    def f_at_risk(self, risk: float) -> float:
        """The lowest F with this risk, by a line between rates that were tried.

        It is 0 where no fishing at all is riskier, and infinite where no rate is as risky.
        """
        reached = np.flatnonzero(self.risk >= risk)
        if not len(reached):
            return np.inf
        pair = slice(max(reached[0] - 1, 0), reached[0] + 1)
        return float(np.interp(risk, self.risk[pair], self.f[pair]))

    def best_rates(self) -> tuple[float, float, float]:
        """The F that maximises median landings, between the ends of the range that keeps 95%.

        An Akima spline joins the rates that were tried: it can peak between two, and does not
        swing at a cliff. On a flat top it would follow the noise, so there the peak is that of a
        cubic fitted to the whole range. A rate that lies past the highest tried is infinite.
        """
        f = np.linspace(0, self.f[-1], _FINE)
        landings = scipy.interpolate.Akima1DInterpolator(self.f, self.landings[1])(f)
        good = np.flatnonzero(landings >= _RANGE_KEEPS * landings.max())
        tried = self.landings[1] >= _RANGE_KEEPS * landings.max()
        if tried.sum() >= _FEWEST_FITTED and landings.argmax() < _FINE - 1:
            top = self.f[tried], self.landings[1, tried]
            cubic = np.polynomial.Polynomial.fit(*top, 3)
            if np.abs(cubic(top[0]) - top[1]).max() < _SMOOTH * landings.max():
                landings = cubic(f)
        f[-1] = np.inf
        return float(f[good[0]]), float(f[good[landings[good].argmax()]]), float(f[good[-1]])

    def at(self, f: float, values: Array, level: float = 0.5) -> float:
        """One of the LEVELS of `landings` or `biomass`, at any rate."""
        spline = scipy.interpolate.Akima1DInterpolator(self.f, values[LEVELS.index(level)])
        return max(float(spline(min(f, self.f[-1]))), 0.0)
