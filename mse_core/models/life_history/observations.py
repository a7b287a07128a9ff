"""A stock's real indices and mean lengths, and how well a simulated past agrees with them."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.models.life_history.draws import FIRST_F, MORTALITY, Course
from mse_core.models.life_history.settings import Assumptions
from mse_core.stocks.series import MEAN_LENGTH, Series
from mse_core.stocks.zeros import above_zero

_LEAST_INDEX_SD = 0.05
_LENGTH_SD = 0.03  # Of the log of a year's mean length.
_FIRST_YEARS, _EARLIER_SD = 3, 0.3
_TRUST = 20  # A stated error counts as much as this many residuals.


@dataclass(frozen=True)
class Observed:
    """One series, in the years that have a value."""

    name: str
    rows: Array
    logs: Array
    sd: Array  # Of the log: the least error that each value is taken to have.
    level_sd: float | None = None  # Of log(real / model) on average. None for an unknown scale.

    @property
    def is_length(self) -> bool:
        return self.name == MEAN_LENGTH

    @property
    def level_error(self) -> float:
        """`level_sd`, with the error of the values' own mean."""
        return float(np.sqrt((self.level_sd or 0) ** 2 + 1 / (self.sd**-2).sum()))

    def expected(self, course: Course) -> tuple[Array, Array]:
        """The model's values on the scale of the real ones, (years, replicates), and the log scale.

        That is the mean of log(real / model), weighted by 1 / sd^2. An index may be taken before
        the year's fishing or during it, which matters at a high F: each replicate takes the timing
        that fits better.
        """
        if self.is_length:
            return self._scaled(course.mean_length)
        assert course.opening is not None
        before, during = self._scaled(course.opening), self._scaled(course.exploitable)
        misses = [np.square(self._residuals(model)).sum(axis=0) for model, _s in (before, during)]
        is_before = misses[0] < misses[1]
        return np.where(is_before, before[0], during[0]), np.where(is_before, before[1], during[1])

    def _residuals(self, expected: Array) -> Array:
        return (self.logs[:, None] - np.log(expected[self.rows])) / self.sd[:, None]

    def _scaled(self, model: Array) -> tuple[Array, Array]:
        weights = self.sd[:, None] ** -2 / (self.sd**-2).sum()
        scale = (weights * (self.logs[:, None] - np.log(model[self.rows]))).sum(axis=0)
        return model * np.exp(scale), scale

    def compare(self, course: Course) -> tuple[Array, Array]:
        """The log likelihood, (replicates,), and residuals over their error, (·, replicates)."""
        expected, scale = self.expected(course)
        parts = [_likelihood(self._residuals(expected), len(self.rows) - 1)]
        if self.level_sd is not None:
            parts.append(_likelihood(scale[None] / self.level_error, 1))
        return joined(parts)


def observations(assumed: Assumptions, series: Series) -> list[Observed]:
    """Those that say something: a series on an unknown scale needs two values."""
    found = []
    for name, values in series.indices.items():
        rows = np.flatnonzero(np.isfinite(values))
        if len(rows) > 1 and (values > 0).any():
            stated = series.standard_errors.get(name, np.zeros(len(values)))[rows]
            logs = np.log(above_zero(values)[rows])
            least = max(assumed.cpue_sd, _LEAST_INDEX_SD, scatter(rows, logs))
            found.append(Observed(name, rows, logs, np.fmax(stated, least)))
    if series.mean_length is not None:
        rows, level_sd = np.flatnonzero(np.isfinite(series.mean_length)), assumed.length_level_sd
        if len(rows) > (level_sd is None):
            logs = np.log(series.mean_length[rows])
            sd = np.full(len(rows), max(_LENGTH_SD, scatter(rows, logs)))
            found.append(Observed(MEAN_LENGTH, rows, logs, sd, level_sd))
    return found


def scatter(years: Array, values: Array) -> float:
    """The sd of the noise, whatever the trend: from how far each value lies off the line between
    its neighbours. For weights a and 1 - a on those, the gap has variance sd^2 (1 + a^2 + (1-a)^2).
    """
    if len(values) < 3:
        return 0.0
    a = (years[2:] - years[1:-1]) / (years[2:] - years[:-2])
    gaps = values[1:-1] - a * values[:-2] - (1 - a) * values[2:]
    return float(np.sqrt(np.mean(gaps**2 / (1 + a**2 + (1 - a) ** 2))))


def earlier_fishing(draws: Array, course: Course) -> tuple[Array, Array]:
    """As `Observed.compare`, for the belief that fishing did not plunge just as records began.

    Without it, any rise in an index is explained by a huge stock that recovers from catches of
    which nothing is known. The residual is the log of F before the records over F in their first
    years, each plus M / 10, and counts only above 0. It is Student's t, with 4 degrees of freedom.
    """
    slight = draws[MORTALITY] / 10
    ratio = (draws[FIRST_F] + slight) / (course.f[:_FIRST_YEARS].mean(axis=0) + slight)
    residual = np.maximum(np.log(ratio), 0) / _EARLIER_SD
    return -2.5 * np.log1p(residual**2 / 4), residual[None] / np.sqrt(1 + residual**2 / 4)


def joined(parts: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    """The log likelihood and residuals of independent parts together."""
    likelihoods, residuals = zip(*parts, strict=True)
    return np.sum(likelihoods, axis=0), np.vstack(residuals)


def _likelihood(residuals: Array, freedom: int) -> tuple[Array, Array]:
    """Normal, with the variance raised as far as the residuals call for, and never lowered.

    With S the sum of squares, n the degrees of `freedom` and w = _TRUST, the variance is
    v = max(1, (w + S) / (w + n)), and log L = -((w + n) log v + (w + S) / v) / 2. So a series
    that the model cannot follow weighs less. Also gives residuals / sqrt(v).
    """
    squares = _TRUST + np.square(residuals).sum(axis=0)
    variance = np.maximum(squares / (_TRUST + freedom), 1)
    log_likelihood = -((_TRUST + freedom) * np.log(variance) + squares / variance) / 2
    return log_likelihood, residuals / np.sqrt(variance)
