"""A stock folder's tables by year and age."""

import numpy as np
import pandas as pd

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.stocks.stock import Stock

BIOLOGY = "biology"
# Each is a column of biology.csv, or a table of its own where it changes with the year.
YEARLY = {
    "m": "natural_mortality",
    "maturity": "maturity",
    "stock_weight": "stock_weights",
    "catch_weight": "catch_weights",
    "f_before_spawning": "f_before_spawning",
    "m_before_spawning": "m_before_spawning",
    "landed_fraction": "landed_fraction",
    "landings_weight": "landings_weights",
    "discards_weight": "discards_weights",
}


def keyed(stock: Stock, name: str, key: str) -> pd.DataFrame:
    table = stock.table(name)
    if key not in table:
        raise InputError(_('{name}.csv needs a column "{column}".').format(name=name, column=key))
    if (wrong := table[key].duplicated() | (table[key] % 1 != 0)).any():
        message = _('{name}.csv, row {row}: each "{key}" must be a whole number, given once.')
        raise InputError(message.format(name=name, row=wrong.idxmax(), key=key))
    return table.drop(columns=key).set_axis(table[key].astype(int).to_numpy())


def age_columns(table: pd.DataFrame) -> dict[int, str]:
    return {int(age): name for name in table.columns if (age := name.rstrip("+")).isdecimal()}


def grid(stock: Stock, name: str, years: Array, ages: Array) -> Array:
    table = keyed(stock, name, "year")
    by_age = table.rename(columns={name: age for age, name in age_columns(table).items()})
    return by_age.loc[:, ~by_age.columns.duplicated()].reindex(index=years, columns=ages).to_numpy()


def complete(name: str, values: Array, years: Array, ages: Array) -> Array:
    for row, column in np.argwhere(~(np.isfinite(values) & (values >= 0))):
        message = _("{name}.csv needs a number, 0 or more, for age {age} in {year}.")
        raise InputError(message.format(name=name, age=ages[column], year=years[row]))
    return values
