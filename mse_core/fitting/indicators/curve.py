"""The form that most indicators take."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array

CONFIDENCE = 0.95
UPPER_TAIL = (1 + CONFIDENCE) / 2


@dataclass(frozen=True, eq=False)
class Curve:
    """A value for each year, or each cohort's year of birth, with a 95% interval if it has one."""

    years: Array
    values: Array
    low: Array | None = None
    high: Array | None = None

    @classmethod
    def with_margins(cls, rows: Sequence[tuple[float, float, float]]) -> "Curve":
        """From rows of year, value and half the interval's width."""
        years, values, margins = np.reshape(rows, (-1, 3)).T
        return cls(years.astype(int), values, values - margins, values + margins)
