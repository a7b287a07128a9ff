"""What the catch-at-age fit reads. NaN is missing, and numbers x weight is in the catch's unit."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from mse_core.arrays import Array


@dataclass(frozen=True)
class Source:
    """A fleet's catch or a survey's index, with the ages of the fish in it."""

    name: str
    total: Array  # (years,)
    weight: Array  # (years, ages): what a fish adds to the total. 1 for an index in numbers.
    at_age: Array  # (years, ages): numbers or shares. Only the shares are used.
    sd: Array | None = None  # (years,), of the log total, where the data state it.
    aged: Array | None = None  # (years,): the effective number of fish aged, likewise.
    plus_age: int | None = None  # In `at_age`, this age counts the older ones too.

    @property
    def is_aged(self) -> Array:
        """The years that have shares by age."""
        return (np.isfinite(self.at_age).sum(axis=1) > 1) & (np.nansum(self.at_age, axis=1) > 0)


@dataclass(frozen=True)
class Fleet(Source):
    """`total` and `weight` are of all the fish killed. What is landed is not fitted."""

    landed: Array | None = None  # (years, ages): the share, by number.
    landings_weight: Array | None = None
    discards_weight: Array | None = None


@dataclass(frozen=True)
class Survey(Source):
    """`weight` is 0 at the ages that it does not count."""

    timing: float = 0.0  # The share of the year gone.


@dataclass(frozen=True)
class AgeData:
    """Years and ages are consecutive, and the biology is complete, as (years, ages)."""

    years: Array
    ages: Array
    mortality: Array
    maturity: Array
    stock_weight: Array
    f_before: Array  # The share of the year's F that comes before spawning.
    m_before: Array
    fleets: tuple[Fleet, ...]
    surveys: tuple[Survey, ...]
    has_plus_group: bool = True

    @property
    def sources(self) -> tuple[Source, ...]:
        return (*self.fleets, *self.surveys)

    def until(self, year: int) -> "AgeData":
        """Without the years after this one."""
        kept = self.years <= year
        return replace(
            _in_years(self, kept, "ages"),
            fleets=tuple(_in_years(fleet, kept) for fleet in self.fleets),
            surveys=tuple(_in_years(survey, kept) for survey in self.surveys),
        )


_Part = TypeVar("_Part", AgeData, Fleet, Survey)


def _in_years(part: _Part, kept: Array, *others: str) -> _Part:
    arrays = {n: v for n, v in vars(part).items() if isinstance(v, np.ndarray) and n not in others}
    changes: dict[str, Any] = {name: values[kept] for name, values in arrays.items()}
    return replace(part, **changes)
