"""The new data, as typed or uploaded. The URL holds `new.SERIES=YEAR:VALUE,YEAR:VALUE`."""

import re
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote, unquote

import numpy as np
import pandas as pd

from mse_app.adoption.new_data import table_in
from mse_app.adoption.words import series_label
from mse_app.features.advice.basis import basis
from mse_app.scenario.query import Changes
from mse_app.scenario.scenario import NEW_DATA
from mse_app.ui.page import View
from mse_app.ui.reading import for_any_reader, typed_amount
from mse_core import limits
from mse_core.decisions.advice.data import given_values, real_data
from mse_core.decisions.advice.extras import is_extra, laid_over, length_class
from mse_core.decisions.advice.for_rule import real_outline, with_series_for
from mse_core.errors import InputError, unknown
from mse_core.i18n import _
from mse_core.models.samples import ABOVE_LC
from mse_core.procedures.procedure import Procedure
from mse_core.stocks.series import CATCH, MEAN_LENGTH
from mse_core.stocks.tables import YEAR
from mse_core.tables.cells import is_missing

KEY = NEW_DATA
MOST_CHARACTERS = 15_000  # Of the link. The server takes 20,000, and the scenario may yet grow.

Cells = dict[str, dict[int, str]]  # The text, by series and year.


class Entries:
    """A cell keeps its text even when it cannot be read, so that nothing typed is lost."""

    def __init__(self, view: View) -> None:
        self.view, self.force = view, (force := basis(view).force)
        self.study = force.study if force else view.scenario.study
        self.known = real_data(self.study, force.table() if force else None)
        first = self.study.lead.years[0]
        self.first_year = force.first_without_data() if force else first
        self.years = range(int(self.known.table.index[0]), first + limits.PROJECTION_YEARS)
        self.cells: Cells = {}
        self._further = pd.DataFrame()
        for series, text in view.query.under(KEY).items():
            try:
                self.cells[series] = self._read_column(series, text)
            except InputError as error:
                view.problems[f"{KEY}.{series}"] = str(error)
        self.values = self._read_cells()

    @property
    def series(self) -> list[str]:
        """Those that go on being measured, and any other that has an entry."""
        current = {CATCH, MEAN_LENGTH, *self.study.lead.outline.indices, *self.cells}
        if ABOVE_LC in self._further and self.held(MEAN_LENGTH).isna().all():
            current.discard(MEAN_LENGTH)
        own = [name for name in self.known.table.columns if name in current]
        typed = [name for name in self.cells if length_class(name) is None]
        return list(dict.fromkeys([*own, *map(str, self._further), *typed]))

    def ask_for(self, procedure: Procedure) -> None:
        """Add the further series that this rule reads, with their known values."""
        outline = real_outline(self.study, self.known, self.study.lead.years[0])
        # Entered length classes have no cells of their own, so their mean shows as known.
        classes = [name for name in self.values if length_class(str(name)) is not None]
        records, table = laid_over(self.known.records, self.values[classes]), self.known.table
        wider = table.reindex(table.index.union(self.values.index))
        with suppress(InputError):  # The advice says what the rule lacks.
            known = replace(self.known, table=wider, records=records)
            found = with_series_for(procedure, outline, known, self.study).table
            self._further = found.drop(columns=table.columns)

    def held(self, series: str) -> pd.Series:
        """What is known of a series before any entry."""
        tables = self.known.table, self._further, self.known.extras, self.known.records.history
        return next((table[series] for table in tables if series in table), pd.Series(dtype=float))

    @property
    def entered_years(self) -> list[int]:
        return sorted({year for column in self.cells.values() for year in column})

    def table(self) -> pd.DataFrame | None:
        """The values that could be read, as `give_advice` takes them."""
        return None if self.values.empty else self.values.rename_axis(YEAR).reset_index()

    def merged(self) -> pd.DataFrame:
        """The stock's data with the entries laid over them."""
        typed = self.table()
        return real_data(self.study, self.force.table(typed) if self.force else typed).whole

    def label(self, series: str) -> str:
        return series_label(self.study.stock, series)

    def with_file(self, name: str, content: bytes) -> Changes:
        """The edit that lays a file's values over the entries."""
        given = self._read_file(name, content)
        cells = {series: dict(column) for series, column in self.cells.items()}
        count = 0
        for series in given.columns:
            column = cells.setdefault(series, {})
            for year, value in given[series].dropna().items():
                # What the stock already holds would only lengthen the link.
                is_held = year < self.first_year and value == self.held(series).get(year)
                if not is_held or year in column:
                    column[year] = for_any_reader(float(value))
                    count += 1
        if not count:
            raise InputError(_("The table has no value that this stock's data lack."))
        changes = {f"{KEY}.{series}": _write(column) for series, column in cells.items() if column}
        if len(str(self.view.query.changed(changes))) > MOST_CHARACTERS:
            message = _(
                "These {count:,} new values are more than a link can hold. Keep only the years "
                "that the rule reads, or give the file to `mse advise --data`."
            )
            raise InputError(message.format(count=count))
        return changes

    def _read_file(self, name: str, content: bytes) -> pd.DataFrame:
        limits.check(_("Bytes"), len(content), limits.UPLOAD_BYTES)
        with tempfile.TemporaryDirectory() as folder:
            # The name appears in messages, and its ending tells how the file is laid out.
            plain = re.sub(r"[^\w .\-]", "_", name)[-60:].strip(" .")
            (path := Path(folder) / (plain or "table")).write_bytes(content)
            given = given_values(self.study, table_in(path, self.study))
        # A length frequency that the stock already has would fill the link.
        own, classes = self.known.records, [n for n in given if length_class(n) is not None]
        laid = laid_over(own, given).lengths
        for year in own.lengths.index.intersection(given.index):
            if np.allclose(laid.loc[year], own.lengths.loc[year].reindex(laid.columns).fillna(0)):
                given.loc[year, classes] = np.nan
        if given.index.min() < self.years[0]:
            message = _("The stock's data begin in {year}. Remove the rows before that.")
            raise InputError(message.format(year=self.years[0]))
        return given

    def _read_column(self, series: str, text: str) -> dict[int, str]:
        if series not in self.known.table and not is_extra(series):
            raise unknown(_("series"), series, self.known.table.columns)
        column = {}
        for part in filter(None, text.split(",")):
            year, _colon, cell = part.partition(":")
            if not (re.fullmatch(r"\d{1,4}", year) and int(year) in self.years):
                message = _('"{text}" in the link should be YEAR:VALUE, from {first} to {last}.')
                first, last = self.years[0], self.years[-1]
                raise InputError(message.format(text=part[:80], first=first, last=last))
            column[int(year)] = unquote(cell).strip()
        return column

    def _read_cells(self) -> pd.DataFrame:
        values: dict[str, dict[int, float]] = {}
        for series, column in self.cells.items():
            for year, text in column.items():
                try:
                    if not is_missing(text):
                        value = typed_amount(text, may_be_zero=series != MEAN_LENGTH)
                        values.setdefault(series, {})[year] = value
                except InputError as error:
                    self.view.problems[cell_key(series, year)] = str(error)
        return pd.DataFrame(values).sort_index()


def cell_key(series: str, year: int) -> str:
    return f"{KEY}.{series}.{year}"


def _write(column: dict[int, str]) -> str:
    return ",".join(f"{year}:{quote(column[year], safe='')}" for year in sorted(column))
