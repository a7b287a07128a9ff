"""Tables with their own years and ages, brought to those of the model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mse_core.arrays import Array

_MOST_LACKING = 0.1  # The share of a total that may be in ages without a number.


@dataclass(frozen=True)
class Grid:
    years: Array
    ages: Array
    has_plus_group: bool
    mix: pd.DataFrame  # The fish caught at each age, by which a plus group's biology is averaged.

    def yearly(self, values: pd.Series | None) -> Array | None:
        """None if it has no value above 0."""
        if values is None or not (values.reindex(self.years) > 0).any():
            return None
        return values.reindex(self.years).to_numpy(float)

    def complete(self, table: pd.DataFrame | None, is_weight: bool = False) -> Array:
        """A gap takes the year before, or else the year after. NaN at an age that has no value.

        A weight of 0 means that none were weighed, unless that is so in every year.
        """
        if table is None or table.empty:
            return np.full((len(self.years), len(self.ages)), np.nan)
        table = table.mask((table == 0) & (table > 0).any()) if is_weight else table
        table = table.reindex(table.index.union(self.years.tolist())).ffill().bfill()
        table, oldest = table.loc[self.years], self.ages[-1]
        own = table.reindex(columns=self.ages)
        if len(older := self.mix.columns[self.mix.columns >= oldest]) > 1 and self.has_plus_group:
            values = table.reindex(columns=older)
            values = values.where(values > 0) if is_weight else values
            mix = self.mix[older].reindex(self.years).where(values.notna())
            mean = (values * mix).sum(axis="columns") / mix.sum(axis="columns")
            is_level = values.nunique(axis="columns") <= 1
            own[oldest] = mean.mask(is_level).fillna(own[oldest])
        return np.ascontiguousarray(own.to_numpy(float))

    def numbers(self, table: pd.DataFrame) -> Array:
        """Older fish join the plus group. A year with no fish at all was not sampled."""
        own, oldest = table.reindex(index=self.years, columns=self.ages), self.ages[-1]
        if self.has_plus_group and (is_older := table.columns >= oldest).any():
            own[oldest] = table.loc[:, is_older].sum(axis="columns", min_count=1)
        if own.notna().any().sum() > 1:
            own.loc[~(own > 0).any(axis="columns")] = np.nan
        return np.ascontiguousarray(own.to_numpy(float))


def summed(numbers: Array, weight: Array) -> Array:
    """Over ages. One that lacks a number counts for its usual share, if that is small."""
    mass = numbers * weight
    is_known, total = np.isfinite(mass), np.nansum(mass, axis=1)
    shares = np.nan_to_num(mass)[total > 0] / total[total > 0, None]
    usual = shares.sum(axis=0) / np.maximum(is_known[total > 0].sum(axis=0), 1)
    lacking = ~is_known @ usual / (usual.sum() or 1)
    is_whole = is_known.any(axis=1) & (lacking < _MOST_LACKING)
    return np.where(is_whole, total / (1 - np.minimum(lacking, _MOST_LACKING)), np.nan)


def power_of_ten(ratios: Array, step: int = 1) -> float:
    """That by which two things differ as a rule, in whole steps."""
    logs = np.log10(ratios[np.isfinite(ratios) & (ratios > 0)])
    return 10.0 ** (step * round(float(np.median(logs)) / step)) if logs.size else 1.0
