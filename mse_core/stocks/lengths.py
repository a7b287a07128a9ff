"""What the ICES length indicator takes from length frequencies: years down, classes across."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd

from mse_core.arrays import Array
from mse_core.stocks.records import Records, read_records
from mse_core.stocks.stock import Stock

_USUAL_SHARE = 0.55  # Of Linf: a mean length is well within a factor of 3 of this.


@dataclass(frozen=True)
class Measured(Records):
    """A stock's records, with its mean lengths by year. Read-only."""

    mean_length: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))


@lru_cache(maxsize=64)
def measured(stock: Stock) -> Measured:
    series, records = stock.series, vars(read_records(stock))
    if series is None or series.mean_length is None:
        return Measured(**records)
    return Measured(**records, mean_length=pd.Series(series.mean_length, series.years).dropna())


def usual_length(records: Measured) -> float | None:
    """The mean of all real lengths, if there are any."""
    means = records.mean_length if records.lengths.empty else mean_above(records.lengths, 0)
    return float(means.mean()) if len(means) else None


def length_unit(length: float, linf: float) -> float:
    """The power of 10 that puts `linf` in the unit of a fish's `length`, such as 10 for mm."""
    return float(10.0 ** np.round(np.log10(length / (_USUAL_SHARE * linf))))


def first_capture(classes: Array, numbers: Array) -> float:
    """Lc: the smallest length class that has at least half the `numbers` of the fullest."""
    return float(classes[np.argmax(numbers >= numbers.max() / 2)])


def lc_of(frequencies: pd.DataFrame, is_pooled: bool = True) -> float:
    """Lc of all the years' numbers together, or else the mean of each year's own."""
    classes, numbers = frequencies.columns.to_numpy(float), frequencies.to_numpy(float)
    rows = numbers.sum(axis=0, keepdims=True) if is_pooled else numbers
    return float(np.mean([first_capture(classes, row) for row in rows]))


def mean_above(frequencies: pd.DataFrame, lc: float, includes_lc: bool = True) -> pd.Series:
    """The mean length, by number, of the classes from `lc` up, in each year that has any."""
    classes = frequencies.columns.to_numpy(float)
    counted = (classes >= lc if includes_lc else classes > lc) * frequencies.to_numpy(float)
    has_fish = counted.sum(axis=1) > 0
    means = counted[has_fish] @ classes / counted[has_fish].sum(axis=1)
    return pd.Series(means, frequencies.index[has_fish], float)
