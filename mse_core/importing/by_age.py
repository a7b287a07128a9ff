"""The files' tables by age, over the years and ages of another."""

from typing import Protocol

import numpy as np
import pandas as pd

from mse_core.i18n import _


class Tabled(Protocol):
    @property
    def at_age(self) -> dict[str, pd.DataFrame]: ...

    @property
    def by_age(self) -> dict[str, pd.Series]: ...


def stated(reading: Tabled, quantity: str, like: pd.DataFrame) -> pd.DataFrame:
    """For the years and ages of `like`. NaN where the files say nothing."""
    table = reading.at_age.get(quantity, like * np.nan).reindex_like(like)
    return table.fillna(reading.by_age[quantity]) if quantity in reading.by_age else table


def filled(table: pd.DataFrame) -> pd.DataFrame:
    """A gap takes the year before, or else the year after, or else the age before."""
    return table.ffill().bfill().ffill(axis="columns").bfill(axis="columns")


def discards(reading: Tabled, like: pd.DataFrame, notes: list[str]) -> dict[str, pd.DataFrame]:
    """Where a Lowestoft set has totals, its plain tables of the catch are the landings."""

    def given(quantity: str) -> pd.DataFrame:
        return stated(reading, quantity, like)

    caught, total = given("catch_numbers"), given("total_catch_numbers")
    landed = given("landed_fraction").fillna(caught / total.where(total > 0))
    discarded = given("discards_numbers") / caught.where(caught > 0)
    landed = landed.fillna(1 - discarded) if "total_catch_numbers" not in reading.at_age else landed
    is_no_share = (given("landed_fraction").median() > 1.5).any()  # Kept, so as to be refused.
    if not ((landed < 1).any(axis=None) or is_no_share):
        return {}
    notes.append(_("Landings are told from discards, so that a TAC can limit either."))
    weights = {name: given(name) for name in ("landings_weight", "discards_weight")}
    if "total_catch_weight" in reading.at_age:
        weights["landings_weight"] = weights["landings_weight"].fillna(given("catch_weight"))
    weighed = {name: table.where(table > 0) for name, table in weights.items()}
    if "landed_fraction" not in reading.at_age | reading.by_age:
        landed = landed.clip(0, 1)  # A ratio of rounded numbers.
    return {"landed_fraction": filled(landed)} | {
        name: table for name, table in weighed.items() if table.notna().any(axis=None)
    }
