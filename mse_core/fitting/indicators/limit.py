"""Where the latest survey puts the spawners, against a limit in the same units."""

from dataclasses import dataclass

import numpy as np

from mse_core.fitting.indicators.curve import Curve
from mse_core.fitting.indicators.segmented import Segmented


@dataclass(frozen=True)
class SurveyStatus:
    year: int
    spawners: float
    limit: float
    # The share at each end of a fitted limit's 95% interval. It leaves out the survey's own error.
    interval: tuple[float, float] | None = None

    @property
    def share(self) -> float:
        return self.spawners / self.limit


def survey_status(spawners: Curve, limit: float | Segmented) -> SurveyStatus | None:
    """The latest of `spawners` over a chosen limit, or over a fitted breakpoint."""
    if not (known := np.isfinite(spawners.values)).any():
        return None
    latest = spawners.years[known].argmax()
    year, value = int(spawners.years[known][latest]), float(spawners.values[known][latest])
    if isinstance(limit, Segmented):
        return SurveyStatus(year, value, limit.breakpoint, (value / limit.high, value / limit.low))
    return SurveyStatus(year, value, limit)
