"""Where a stock stands today, in a word and a sentence."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from mse_app import results
from mse_app.figures.fans import MEDIAN
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.study import Study
from mse_core.i18n import N_, _
from mse_core.models.ensemble import RunSize
from mse_core.stocks.stock import Stock

_REPLICATES = 1000  # Enough for a median, and quick enough for a page of cards.


class Zone(Enum):
    CRITICAL = N_("Below its limit")
    CAUTIOUS = N_("Low")
    HEALTHY = N_("Healthy")

    @property
    def label(self) -> str:
        return self.value


@dataclass(frozen=True)
class Standing:
    first_year: int
    year: int
    b_bmsy: Array  # The median, by year.
    limit: float
    zone: Zone

    def words(self) -> str:
        words = _("{size} × Bmsy in {year}")
        return words.format(size=numbers.amount(float(self.b_bmsy[-1]), 2), year=self.year)


def of(stock: Stock) -> Standing:
    """Under the stock's leading OM, in the last year of its data."""
    past = results.past(Study.of(stock, size=RunSize(replicates=_REPLICATES, years=1)))
    median = past.fans["b_bmsy"][MEDIAN]
    median = median[: len(median) - len(stock.manifest.projection.known_catches)]
    thresholds = [past.limit, max(past.limit, past.upper_reference)]
    zone = list(Zone)[np.searchsorted(thresholds, median[-1], side="right")]
    return Standing(past.years[0], past.years[len(median) - 1], median, past.limit, zone)
