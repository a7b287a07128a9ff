"""A stock's yearly catches and observations."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mse_core import limits
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.stocks.tables import YEAR, Numbers, as_csv, key_of, listing_problems, read_columns
from mse_core.tables.cells import MISSING_CODES, is_missing, number, words
from mse_core.tables.report import Report, shown, spans

CATCH, MEAN_LENGTH = "catch", "mean_length"
ERROR_PREFIX, AREA_PREFIX = "se.", "catch."
_CATCH_WORDS = {"catch", "catches", "capture", "captures", "captura", "capturas", "prises"}
_UNIT_WORDS = {"t", "kt", "kg", "mt", "tonnes", "tons", "toneladas", "total"}


@dataclass(frozen=True)
class Series:
    """One value for each of `years`, which are consecutive. NaN is missing; no catch is.

    An index of 0 is a survey that found nothing: zeros.py says how it enters a logarithm.
    """

    years: Array
    catch: Array
    indices: dict[str, Array] = field(default_factory=dict)
    standard_errors: dict[str, Array] = field(default_factory=dict)  # Of the log, by index.
    area_catches: dict[str, Array] = field(default_factory=dict)  # Used as shares of `catch`.
    mean_length: Array | None = None

    def until(self, last_year: int) -> "Series":
        """The series as it stood at the end of `last_year`."""
        kept = self.years <= last_year

        def cut(columns: dict[str, Array]) -> dict[str, Array]:
            return {name: values[kept] for name, values in columns.items()}

        return Series(
            self.years[kept],
            self.catch[kept],
            cut(self.indices),
            cut(self.standard_errors),
            cut(self.area_catches),
            None if self.mean_length is None else self.mean_length[kept],
        )


def read_series(path: Path, names: Iterable[str] = ()) -> Series:
    """Read `year`, `catch` and one column per index; also `se.INDEX`, `catch.AREA` and
    `mean_length`. An index that is among `names` takes its letter case from there."""
    with listing_problems(path.name) as report:
        columns = read_columns(path, report)
        year, catch = _take_year_and_catch(columns)
        errors, areas = _take(columns, ERROR_PREFIX), _take(columns, AREA_PREFIX)
        length = columns.pop(MEAN_LENGTH, None)
        limits.check(_("Indices"), len(columns), limits.INDICES)
        _check_years(year, report)
        _check_catch(catch, report)
        for column in (catch, *areas.values(), *errors.values(), *columns.values()):
            _refuse(column, column.values < 0, _("{value} is negative."), report)
        if length:
            text = _("{value} is not above zero. Leave the cell empty if nothing was measured.")
            _refuse(length, length.values <= 0, text, report)
        for name in errors.keys() - columns.keys():
            text = _('There are standard errors for "{name}", but no index of that name.')
            report.problem(path.name, text, name=shown(name))
    spelt = {name: column.column.header for name, column in columns.items()}
    spelt |= {key_of(name): name for name in names}
    return Series(
        years=year.values.astype(np.int64),
        catch=catch.values,
        indices={spelt[name]: column.values for name, column in columns.items()},
        standard_errors={spelt[name]: column.values for name, column in errors.items()},
        area_catches={spelt.get(name, name): column.values for name, column in areas.items()},
        mean_length=length.values if length else None,
    )


def series_csv(series: Series) -> bytes:
    columns = {CATCH: series.catch, **series.indices}
    columns |= {ERROR_PREFIX + name: values for name, values in series.standard_errors.items()}
    columns |= {AREA_PREFIX + name: values for name, values in series.area_catches.items()}
    columns |= {} if series.mean_length is None else {MEAN_LENGTH: series.mean_length}
    return as_csv(YEAR, series.years, columns)


def _take_year_and_catch(columns: dict[str, Numbers]) -> tuple[Numbers, Numbers]:
    others = (name for name in columns if set() < set(words(name)) - _UNIT_WORDS <= _CATCH_WORDS)
    catch = CATCH if CATCH in columns else next(others, CATCH)
    for name in (YEAR, catch):
        if name not in columns:
            message = _('There is no "{name}" column. The headers are: {headers}.')
            raise InputError(message.format(name=name, headers=shown(", ".join(columns), 200)))
    return columns.pop(YEAR), columns.pop(catch)


def _take(columns: dict[str, Numbers], prefix: str) -> dict[str, Numbers]:
    names = [name for name in columns if name.startswith(prefix)]
    return {name.removeprefix(prefix): columns.pop(name) for name in names}


def _check_years(year: Numbers, report: Report) -> None:
    steps = np.diff(year.values)
    for at in np.flatnonzero(steps == 0).tolist():
        text = _("{year:.0f} is also in row {row}. Keep one row for each year.")
        facts = {"year": year.values[at], "row": year.column.lines[at]}
        report.problem(year.column.place(at + 1), text, **facts)
    for at in np.flatnonzero(steps > 1).tolist():
        text = _("There is no row for {years}. Every year needs a catch.")
        gap = range(int(year.values[at]) + 1, int(year.values[at + 1]))
        report.problem(year.column.place(at + 1), text, years=spans(gap))


def _check_catch(catch: Numbers, report: Report) -> None:
    for at in np.flatnonzero(np.isnan(catch.values)).tolist():
        if (
            is_missing(cell := catch.column.cells[at])
            or number(cell.replace(",", ".")) in MISSING_CODES
        ):
            text = _("The catch is missing. Give it, or 0 if there was none.")
            report.problem(catch.column.place(at), text)


def _refuse(column: Numbers, wrong: Array, text: str, report: Report) -> None:
    for at in np.flatnonzero(wrong).tolist():
        report.problem(column.column.place(at), text, value=column.column.cells[at])
