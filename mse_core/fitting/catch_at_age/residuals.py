"""How far each fleet's and survey's data lie from the fit."""

from dataclasses import dataclass

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.model import Estimate, shares_of

FEWEST_TESTED = 8  # Values in which to look for a pattern.


@dataclass(frozen=True)
class Misses:
    """A yearly series beside its fit. `observed` and `residuals` are NaN where there is none."""

    observed: Array
    fitted: Array
    residuals: Array  # In the standard errors that the fit assumes.

    @property
    def seen(self) -> Array:
        return self.residuals[np.isfinite(self.residuals)]

    @property
    def size(self) -> float:
        """The residuals' root mean square, which is about 1 if the assumed errors are right."""
        return float(np.sqrt(np.mean(self.seen**2))) if len(self.seen) else 0.0

    @property
    def pattern_p(self) -> float:
        """The chance that independent errors would show so plain a trend, or such long swings.

        It is twice the lesser of two p-values: of the slope on the years, and of von Neumann's
        (1941) ratio, by the beta distribution with that ratio's mean and variance.
        """
        z, n = self.seen, len(self.seen)
        if n < FEWEST_TESTED or z.var() < 1e-12:
            return 1.0
        shape = ((n**2 - 1) / (n - 2) - 1) / 2
        swings = scipy.special.betainc(
            shape, shape, (np.diff(z) ** 2).mean() * (n - 1) / (4 * n * z.var())
        )
        r = np.corrcoef(np.flatnonzero(np.isfinite(self.residuals)), z)[0, 1]
        trend = scipy.special.betainc(n / 2 - 1, 0.5, max(1 - r**2, 0))
        return float(min(2 * swings, 2 * trend, 1))


@dataclass(frozen=True)
class SourceResiduals:
    name: str
    is_fleet: bool
    total: Misses
    sd: Array  # (years,), of the log total.
    shares: Misses  # (years, ages), with Pearson's residuals.
    aged: Array  # (years,): the effective number of fish aged, or 0.
    mean_age: Misses

    @property
    def is_aged(self) -> bool:
        return bool(self.aged.any())

    @property
    def scatter(self) -> float:
        """The root mean square of log(observed / fitted) totals."""
        logs = self.total.residuals * self.sd
        return float(np.sqrt(np.nanmean(logs**2))) if len(self.total.seen) else 0.0

    @property
    def age_shift(self) -> float:
        """The typical miss in mean age, in standard deviations of the ages in one year's fish."""
        return float(np.sqrt(np.mean(self.mean_age.seen**2 / self.aged[self.aged > 0])))

    @property
    def total_explained(self) -> float:
        """The share of the variance of its log totals that the fit follows. Below 0, a level line
        lies closer to them."""
        is_seen = np.isfinite(self.total.observed)
        if is_seen.sum() < 2:
            return 0.0
        logs, weight = np.log(self.total.observed[is_seen]), self.sd[is_seen] ** -2.0
        whole = weight @ (logs - np.average(logs, weights=weight)) ** 2
        return float(1 - (self.total.seen**2).sum() / max(whole, 1e-9))

    @property
    def ages_explained(self) -> float:
        """The share of the changes in its ages from year to year that the fit follows."""
        is_seen = np.isfinite(self.shares.observed)
        seen, fitted = (
            np.sqrt(np.where(is_seen, shares, 0))
            for shares in (self.shares.observed, self.shares.fitted)
        )
        weight = self.aged[:, None] * is_seen
        usual = (weight * seen).sum(axis=0) / np.maximum(weight.sum(axis=0), 1e-12)
        left, whole = ((weight * (seen - other) ** 2).sum() for other in (fitted, usual))
        return float(1 - left / whole) if whole > 1e-9 else 1.0


def residuals_of(estimate: Estimate) -> list[SourceResiduals]:
    """For each fleet and then each survey."""
    return [_of_source(estimate, row) for row in range(len(estimate.model.data.sources))]


def _of_source(estimate: Estimate, row: int) -> SourceResiduals:
    model, p = estimate.model, estimate.model.problem
    ages, sd, (fitted, expected) = (
        model.data.ages,
        model.sd[row],
        (v[row] for v in estimate.predicted),
    )
    observed = np.where(p.total_precision[row] > 0, np.exp(p.log_total[row]), np.nan)
    total = Misses(observed, fitted, np.log(observed / np.maximum(fitted, 1e-300)) / sd)

    aged = p.sample[row].sum(axis=1)
    size, seen = np.where(aged > 0, aged, np.nan), shares_of(p.sample[row])
    is_bin = (p.counted[row] > 0) & (np.arange(len(ages)) <= p.last_bin[row]) & (aged > 0)[:, None]
    # As in the weighting, one fish at an age where hardly any is expected must not swamp the rest.
    variance = np.maximum(expected * (1 - expected), np.minimum(1 / size, 0.01)[:, None] / 4)
    binned = np.where(is_bin, seen, np.nan)
    shares = Misses(binned, expected, (binned - expected) * np.sqrt(size[:, None] / variance))

    mean, fitted_mean = (np.where(aged > 0, each @ ages, np.nan) for each in (seen, expected))
    spread = np.maximum(expected @ ages**2 - fitted_mean**2, 1e-6)
    mean_age = Misses(mean, fitted_mean, (mean - fitted_mean) * np.sqrt(size / spread))
    name = model.data.sources[row].name
    return SourceResiduals(name, row < p.fleets, total, sd, shares, aged, mean_age)
