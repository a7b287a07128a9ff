"""What the readers find for a fit by age, each part over its own years and ages."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

CATCH = "catch"  # The name of an only fleet.
BIOLOGY = ("m", "maturity", "stock_weight", "f_before_spawning", "m_before_spawning")


@dataclass
class Sampled:
    """A fleet or a survey. Tables have years down and ages across. None is not stated."""

    at_age: pd.DataFrame = field(default_factory=pd.DataFrame)  # Numbers, or their shares.
    total: pd.Series | None = None
    weight: pd.DataFrame | None = None
    sd: pd.Series | None = None  # Of the log total.
    aged: pd.Series | None = None
    has_plus_group: bool | None = None
    timing: float | None = None
    # Of a survey's total: "numbers", "biomass", "spawners", "fishable" or "recruits".
    follows: str | None = None
    counted: range | None = None  # The ages in that total, where `at_age` does not show them.
    selected: pd.Series | None = None  # By age, for a survey that has no ages.
    discarding: dict[str, pd.DataFrame] = field(default_factory=dict)  # landed_fraction, weights.
    fit: dict[str, Any] = field(default_factory=dict)  # As in `SourceFit`.


@dataclass
class AgeInputs:
    biology: dict[str, pd.DataFrame]  # Any of BIOLOGY. A year's values hold until the next's.
    fleets: dict[str, Sampled]
    surveys: dict[str, Sampled]
    catch: pd.Series | None = None  # Of all fleets, where they have no totals of their own.
    has_plus_group: bool = True
    fbar_ages: tuple[int, int] | None = None
    notes: list[str] = field(default_factory=list)


def are_shares(table: pd.DataFrame) -> bool:
    """Whether every year adds up to the same, but for rounding: 1, 100, or the fish aged."""
    sums = table.sum(axis="columns")
    sums = sums[sums > 0]
    is_whole = (np.isclose(sums, whole, rtol=0.03).mean() > 0.9 for whole in (1, 100))
    is_sample = sums.nunique() == 1 and len(table.round(6).drop_duplicates()) > 2
    return table.shape[1] > 1 and len(sums) > 2 and (is_sample or any(is_whole))


def log_sd(cv: pd.Series) -> pd.Series:
    return pd.Series(np.sqrt(np.log1p(cv.where(cv > 0) ** 2)))
