"""An assessment's errors in the emulator's terms: exp(bias) x a mean-one AR(1) lognormal."""

import math
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.procedures.assessment_choice import AssessmentError


@dataclass(frozen=True)
class Errors:
    bias: float  # ln of the mean of estimated over true.
    sd: float  # Of its logarithm.
    autocorrelation: float  # From one year to the next, however far apart the assessments are.

    @classmethod
    def of(cls, logs: Array, weights: Array) -> "Errors":
        """From ln(estimated / true), (OMs, years, futures), with NaN where there is none.

        The emulator's log error has mean bias - sd^2 / 2. Departures are from the mean of all
        futures: each future's own would take up its lasting error, and shrink both sd and
        autocorrelation. Errors g years apart have the correlation autocorrelation^g.
        """
        mean = average(logs, weights)
        variance = average((logs - mean) ** 2, weights)
        if not (gap := usual_gap(logs)):
            return cls(mean + variance / 2, math.sqrt(variance), math.nan)
        earlier, later = logs[:, :-gap] - mean, logs[:, gap:] - mean
        apart = _cosine(earlier, later, weights)
        # No yearly correlation gives a negative one over an even gap.
        yearly = math.copysign(abs(apart) ** (1 / gap), apart) if gap % 2 or apart > 0 else 0.0
        return cls(mean + variance / 2, math.sqrt(variance), yearly)

    @property
    def settings(self) -> dict[str, float]:
        """The emulator's, rounded and within their limits. One that has no meaning is 0."""
        found = {}
        for name, value in vars(self).items():
            low, high = AssessmentError.settings()[key := f"assessment_{name}"].limits
            found[key] = float(np.clip(round(np.nan_to_num(value), 3), low, high)) + 0.0
        return found


def average(values: Array, weights: Array) -> float:
    """Over those of (OMs, years, futures) that are known, each with its OM's weight."""
    count = weights @ np.isfinite(values).sum(axis=(1, 2))
    return float(weights @ np.nansum(values, axis=(1, 2)) / count) if count else math.nan


def correlation(first: Array, second: Array, weights: Array) -> float:
    both = 0 * (first + second)
    first, second = (values - average(values + both, weights) for values in (first, second))
    return _cosine(first, second, weights)


def usual_gap(logs: Array) -> int:
    """The commonest number of years from one assessment to the next; 0 if there is only one."""
    years = np.flatnonzero(np.isfinite(logs).any(axis=(0, 2)))
    return int(np.bincount(np.diff(years)).argmax()) if len(years) > 1 else 0


def _cosine(first: Array, second: Array, weights: Array) -> float:
    both = 0 * (first + second)
    scale = math.sqrt(average(first**2 + both, weights) * average(second**2 + both, weights))
    return average(first * second, weights) / scale if scale > 0 else 0.0
