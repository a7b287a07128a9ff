"""The optional tables from which indicators are made, and their checks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.stocks.stock import Stock

_WHOLE = ("year", "age", "survey", "cohort")
_FLAGS = ("young", "fully_selected", "female")
_MOST_DISTINCT = {
    "year": limits.DATA_YEARS,
    "cohort": limits.DATA_YEARS,
    "age": limits.AGES,
    "survey": limits.INDICES,
}


@dataclass(frozen=True)
class Table:
    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    key: tuple[str, ...] = ()  # No two rows may agree in all of these.

    def read(self, stock: Stock) -> pd.DataFrame:
        table = stock.table(self.name)
        for column in self.required:
            if column not in table:
                message = _('{name}.csv needs a column "{column}".')
                raise InputError(message.format(name=self.name, column=column))
        for column in table:
            self._check(str(column), table[column])
        if key := [column for column in self.key if column in table]:
            self._refuse(table.duplicated(key), key[-1], N_("it repeats an earlier row."))
        return table

    def _check(self, column: str, values: pd.Series) -> None:
        if column not in (known := self.required + self.optional):
            message = _('{name}.csv: the column "{column}" is not one of {known}.')
            raise InputError(message.format(name=self.name, column=column, known=", ".join(known)))
        self._refuse((values < 0) | np.isinf(values), column, N_("it must be 0 or more."))
        if column in _WHOLE:
            self._refuse(values % 1 != 0, column, N_("it must be a whole number."))
            limits.check(f"{self.name}.csv, {column}", values.nunique(), _MOST_DISTINCT[column])
        if column in _FLAGS:
            self._refuse(~values.isin([0, 1]), column, N_("it must be 0 or 1."))
        if column == "maturity":
            self._refuse(values > 1, column, N_("it must be a share, from 0 to 1."))

    def _refuse(self, is_wrong: pd.Series, column: str, problem: str) -> None:
        if is_wrong.any():
            message = _('{name}.csv, row {row}, column "{column}": {problem}')
            facts = {"name": self.name, "row": is_wrong.idxmax(), "column": column}
            raise InputError(message.format(problem=_(problem), **facts))


NUMBERS = Table(
    "survey_numbers",
    required=("year", "age", "number"),
    optional=("survey", "weight", "maturity", "young", "fully_selected"),
    key=("survey", "year", "age"),
)
MATURITY = Table("survey_maturity", ("cohort", "mature", "immature"), ("age", "length", "female"))
RECRUITS = Table("survey_recruits", ("year", "spawners", "recruits"), key=("year",))
