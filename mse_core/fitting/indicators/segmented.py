"""The spawning stock below which recruitment falls: a candidate limit reference point."""

from dataclasses import dataclass

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting.indicators.curve import CONFIDENCE
from mse_core.i18n import _

FEWEST_PAIRS = 5


@dataclass(frozen=True, eq=False)
class Segmented:
    """Recruits = plateau x min(1, spawners / breakpoint), with lognormal error."""

    spawners: Array
    recruits: Array
    breakpoint: float
    plateau: float
    low: float  # The breakpoint's 95% profile interval, within the spawners seen.
    high: float
    candidates: Array  # Breakpoints, at which...
    profile: Array  # ...this is the log likelihood, less its maximum.
    cutoff: float  # The profile's value at the ends of the interval.
    warnings: tuple[str, ...]

    def predict(self, spawners: Array) -> Array:
        return self.plateau * np.minimum(1, spawners / self.breakpoint)


def segmented_regression(spawners: Array, recruits: Array) -> Segmented:
    """Fit R = plateau x min(1, S / breakpoint) by least squares on ln R, within the S observed.

    Arguments are (years,); pairs with a zero or a missing value are skipped. For n pairs, the 95%
    interval spans the breakpoints whose sum of squares is at most 1 + F / (n - 2) times the least,
    where F is the 95% point of F(1, n - 2).
    """
    usable = (spawners > 0) & (recruits > 0)
    spawners, recruits = spawners[usable], recruits[usable]
    if len(spawners) < FEWEST_PAIRS or np.ptp(spawners) == 0:
        message = _("A breakpoint needs at least {count} years of differing spawners and recruits.")
        raise InputError(message.format(count=FEWEST_PAIRS))
    order = np.argsort(spawners)
    x, y, count = np.log(spawners[order]), np.log(recruits[order]), len(order)

    # The best breakpoint is an observed value, or where the two segments' own best lines cross.
    crossings = [y[n:].mean() - (y - x)[:n].mean() for n in range(1, count)]
    grid = np.unique(np.clip(np.r_[x, crossings, np.linspace(x[0], x[-1], 500)], x[0], x[-1]))
    plateaus = y - np.minimum(x - grid[:, None], 0)
    variances = np.maximum(plateaus.var(axis=1), 1e-20)
    best = variances.argmin()
    profile = -count / 2 * np.log(variances / variances[best])
    # The F distribution allows for the estimated variance, which matters in short series.
    cutoff = -count / 2 * np.log1p(scipy.stats.f.ppf(CONFIDENCE, 1, count - 2) / (count - 2))
    inside = np.exp(grid[profile >= cutoff])

    warnings = []
    if profile[0] >= cutoff:
        warnings.append(_("Recruitment may not have fallen yet: the breakpoint could be lower."))
    if profile[-1] >= cutoff:
        warnings.append(_("Recruitment may not have levelled off: the breakpoint could be higher."))
    return Segmented(
        spawners,
        recruits,
        float(np.exp(grid[best])),
        float(np.exp(plateaus[best].mean())),
        float(inside[0]),
        float(inside[-1]),
        np.exp(grid),
        profile,
        float(cutoff),
        tuple(warnings),
    )
