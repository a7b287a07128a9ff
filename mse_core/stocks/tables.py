"""Reading a stock folder's tables of numbers, however they were saved."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.errors import InputError, located
from mse_core.i18n import _
from mse_core.stocks.roles import named_role
from mse_core.tables import archives
from mse_core.tables.cells import is_missing, is_number, names_ages, names_years, time, whole
from mse_core.tables.columns import Column
from mse_core.tables.grid import find_table
from mse_core.tables.report import Report, shown
from mse_core.tables.text import Sheet, decode, split
from mse_core.tables.values import decimal_mark, numbers, times

YEAR, AGE = "year", "age"


@dataclass(frozen=True)
class Numbers:
    """A column, with the cells that it came from."""

    column: Column
    values: Array


def read_table(path: Path, names: Iterable[str] = ()) -> pd.DataFrame:
    """Floats under their headers, NaN where missing, indexed by row number in the file.

    Rows are in order of year and age. Headers are keys, but for the `names` of indices.
    """
    with listing_problems(path.name) as report:
        columns = read_columns(path, report)
    spellings = {key_of(name): name for name in names}
    for name in list(spellings.values()):
        spellings |= {f"selectivity_{key_of(name)}": f"selectivity_{name}"}
    return pd.DataFrame(
        {spellings.get(name, name): column.values for name, column in columns.items()},
        index=next(iter(columns.values())).column.lines,
    )


def key_of(header: str) -> str:
    """The same for "Mean length" as for "mean_length"."""
    return "_".join(header.lower().split())


@contextmanager
def listing_problems(file: str) -> Iterator[Report]:
    """Ends in one InputError for all that was reported inside."""
    report = Report()
    try:
        with located(file):
            yield report
    except InputError as error:
        report.problems.append(str(error))
    advice = _("Save the file without thousands separators, or with a decimal point.")
    if problems := report.problems + [f"{q.text} {advice}" for q in report.unanswered]:
        raise InputError("\n".join(problems))


def read_columns(path: Path, report: Report) -> dict[str, Numbers]:
    """Columns by the keys of their headers."""
    limits.check(_("Bytes"), path.stat().st_size, limits.UPLOAD_BYTES)
    sheet = _only_sheet(path.name, path.read_bytes(), report)
    columns = _by_header(find_table(sheet, report), report)
    if not columns:
        raise InputError(_("There is no table here. It needs a row of headers, then numbers."))
    limits.check(_("Ages"), sum(map(str.isdigit, columns)), limits.AGES)
    mark = decimal_mark([c for name, c in columns.items() if name != YEAR], sheet.delimiter, report)
    values = {
        name: np.array([when.year if when else np.nan for when in times(column, report)], float)
        if name == YEAR
        else numbers(column, mark, report)
        for name, column in columns.items()
    }
    keys = [name for name in (AGE, YEAR) if name in columns]
    for key in keys:
        for at, cell in enumerate(columns[key].cells):
            if is_missing(cell):
                report.problem(columns[key].place(at), _("This cell is empty. Fill it in."))
    rows = len(next(iter(values.values())))
    order = np.lexsort([np.arange(rows), *(values[key] for key in keys)]).tolist()
    return {
        name: Numbers(column.only(order), values[name][order]) for name, column in columns.items()
    }


def _only_sheet(name: str, content: bytes, report: Report) -> Sheet:
    if content.startswith(archives.XLS_START):
        sheets = archives.xls_sheets(name, content)
    elif archives.is_zip(content) and archives.is_workbook(members := archives.unpack(content)):
        sheets = archives.xlsx_sheets(name, members, report)
    else:
        return split(name, decode(name, content, report))
    filled = [sheet for sheet in sheets if not sheet.is_hidden and any(map(any, sheet.rows))]
    if len(filled) != 1:
        raise InputError(_("The workbook needs exactly one sheet with a table. Save that alone."))
    return filled[0]


def _by_header(columns: list[Column], report: Report) -> dict[str, Column]:
    named: dict[str, Column] = {}
    for column in columns:
        name = key_of(column.header)
        if named_role(name) == "ignore" and _is_words(column) and not _is_seasons(column):
            continue
        if (age := whole(name)) is not None:
            name = str(age)
        elif (names_years(name) or _is_seasons(column)) and YEAR not in named:
            name = YEAR
        elif names_ages(name):
            name = AGE
        if not name:
            first = next((at for at, cell in enumerate(column.cells) if cell), 0)
            report.problem(column.place(first), _("This column has no header. Give it one."))
        elif name in named:
            text = _('Two columns are headed "{name}". Rename or remove one.')
            report.problem(column.file, text, name=shown(column.header))
        else:
            named[name] = column
    return named


def _is_seasons(column: Column) -> bool:
    """As in 2019/20, whatever the header calls them."""
    found = [time(cell) for cell in column.cells if cell]
    return bool(found) and all(when and when.form == "season" for when in found)


def _is_words(column: Column) -> bool:
    """Such as a column of remarks."""
    return not any(map(is_number, column.cells)) and not all(map(is_missing, column.cells))


def as_csv(key: str, keys: Iterable[int], columns: Mapping[str, Array]) -> bytes:
    def text(value: float) -> str:
        return "" if math.isnan(value) else repr(float(value))

    # A header that is quoted, and starts with no sign, stays text in a spreadsheet.
    header = (name if re.fullmatch(r"\w[\w.]*", name) else _guarded(name) for name in columns)
    rows = zip(keys, *columns.values(), strict=True)
    lines = [[key, *header], *([str(at), *map(text, values)] for at, *values in rows)]
    return "".join(",".join(line) + "\n" for line in lines).encode()


def _guarded(name: str) -> str:
    return '"' + "'" * (name[:1] in "=+-@") + name.replace('"', '""') + '"'
