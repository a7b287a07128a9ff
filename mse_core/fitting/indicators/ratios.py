"""Indicators that are plain arithmetic on a survey."""

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.indicators.curve import Curve


def is_autumn(timing: float) -> bool:
    """From October on, a survey is taken to show the stock of the next 1 January."""
    return timing >= 0.75


def catch_over_index(years: Array, catch: Array, index: Array, timing: float = 0.0) -> Curve:
    """Catch / index, in each year that has a catch and an index above 0. Arguments are (years,).

    It is proportional to F, for as long as the index's catchability holds steady. `timing` is the
    share of the year gone at the survey: an autumn one is set against the next year's catch.
    """
    if is_autumn(timing):
        index = np.append(np.nan, index[:-1])
    usable = (index > 0) & np.isfinite(catch)
    return Curve(years[usable], catch[usable] / index[usable])


def spawning_index(years: Array, numbers: Array, weight: Array, maturity: Array) -> Curve:
    """An index of spawning biomass by year: the sum over ages of numbers x weight x share mature.

    Each argument has an entry for each year and age. A year with NaN at an age that spawns is left
    out, as its sum would be too low. An age with no entry at all adds nothing.
    """
    spawns = maturity != 0
    listed, row = np.unique(years[spawns], return_inverse=True)
    totals = np.bincount(row, (numbers * weight * maturity)[spawns], len(listed))
    complete = np.isfinite(totals)
    return Curve(listed[complete].astype(int), totals[complete])
