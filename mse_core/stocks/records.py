"""What a stock's files held besides its series. Each part is optional, in a table of its own."""

from dataclasses import dataclass, field

import pandas as pd

from mse_core.stocks.stock import Stock
from mse_core.stocks.tables import YEAR

HISTORY, LENGTHS = "catch_history", "length_frequencies"
REFERENCE_POINTS, TIMING = "published_reference_points", "survey_timing"
SUMMARY = "assessment_summary"
NAMES = (HISTORY, LENGTHS, REFERENCE_POINTS, TIMING, SUMMARY)


@dataclass(frozen=True)
class Records:
    # Years down. Any of "landings", "discards", "tac" and "advice", in the unit of catch.
    history: pd.DataFrame = field(default_factory=pd.DataFrame)
    lengths: pd.DataFrame = field(default_factory=pd.DataFrame)  # Years down, classes across.
    # By lower-case name, such as "blim" or "fmsy", in the units of whoever published them.
    reference_points: dict[str, float] = field(default_factory=dict)
    timing: dict[str, float] = field(default_factory=dict)  # By index: the share of the year gone.
    # Years down. An assessment's "ssb" and "fbar", where the files gave them.
    summary: pd.DataFrame = field(default_factory=pd.DataFrame)


def read_records(stock: Stock) -> Records:
    def yearly(name: str) -> pd.DataFrame:
        if not stock.has_table(name):
            return pd.DataFrame()
        return stock.table(name).astype({YEAR: int}).set_index(YEAR)

    def latest(name: str) -> dict[str, float]:
        return {str(key): float(values.iloc[-1]) for key, values in yearly(name).items()}

    lengths = yearly(LENGTHS)
    if not lengths.empty:
        lengths = lengths.set_index("length", append=True)["numbers"].unstack(fill_value=0)
    points, timing = latest(REFERENCE_POINTS), latest(TIMING)
    return Records(yearly(HISTORY), lengths, points, timing, yearly(SUMMARY))
