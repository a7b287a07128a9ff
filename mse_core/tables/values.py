"""A table's columns as numbers and years."""

import re
from collections.abc import Sequence

import numpy as np

from mse_core import limits
from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.tables.cells import (
    COMMA,
    MISSING_CODES,
    POINT,
    Stored,
    Time,
    is_missing,
    number,
    time,
)
from mse_core.tables.columns import Column
from mse_core.tables.report import Report, shown
from mse_core.tables.text import FORTRAN

_TIME_NOTES = {
    "season": N_('A season such as "{example}" counts as the year in which it starts.'),
    "decimal": N_('A time such as "{example}" counts as the calendar year in which it falls.'),
    "date": N_('A date such as "{example}" counts as the calendar year in which it falls.'),
}


def decimal_mark(columns: Sequence[Column], delimiter: str, report: Report) -> str:
    """The mark that most numbers show. Where none shows it and it matters, a question."""
    votes = {POINT: 0, COMMA: 0}
    doubts: dict[str, tuple[Column, int]] = {}
    for column in columns:
        for at, cell in enumerate(column.cells):
            if ("," in cell or "." in cell) and not isinstance(cell, Stored):
                point, comma = number(cell), number(cell, COMMA)
                if point is not None and comma is not None:
                    doubts.setdefault("," if "," in cell else ".", (column, at))
                elif point is not None or comma is not None:
                    votes[POINT if comma is None else COMMA] += 1
    if not columns:
        return POINT
    file = columns[0].file
    mark = max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None
    if mark is None and "," not in doubts and not _may_group_with_points(columns, delimiter):
        mark = POINT
    if doubts and (mark != POINT or "," in doubts):
        column, at = doubts.get(",") or doubts["."]
        cell = column.cells[at]
        text = _('{place}: "{cell}" could be {point:g} or {comma:g}. Which is the decimal mark?')
        text = text.format(
            place=column.place(at), cell=cell, point=number(cell), comma=number(cell, COMMA)
        )
        choices = {POINT: _("A point: 1,234.5"), COMMA: _("A comma: 1.234,5")}
        if mark := report.ask(f"decimal:{file}", text, choices, mark):
            report.note(file, _('"{cell}" was read as {x:g}.'), cell=cell, x=number(cell, mark))
    mark = report.given(votes, f"decimal:{file}", "decimal") or mark or POINT
    if mark == COMMA:
        report.note(file, _("The decimal mark is a comma."))
    return mark


def _may_group_with_points(columns: Sequence[Column], delimiter: str) -> bool:
    """Semicolons go with decimal commas; and 987 next to 1.234 suggests thousands."""
    if delimiter in (";", FORTRAN):
        return delimiter == ";" and any("." in cell for c in columns for cell in c.cells)
    return any(
        any("." in cell for cell in column.cells)
        and any(re.fullmatch(r"\d{3}", cell) for cell in column.cells)
        for column in columns
    )


def numbers(column: Column, mark: str, report: Report) -> Array:
    """NaN where a value is missing, or is reported as a problem."""
    values = np.full(len(column.cells), np.nan)
    for at, cell in enumerate(column.cells):
        if not cell:
            continue
        if (value := number(cell, mark)) in MISSING_CODES:
            report.note(column.file, _("{code:g} was read as a missing value."), code=value)
        elif value is not None:
            values[at] = value
        elif number(cell, COMMA if mark == POINT else POINT) is not None:
            text = _('"{cell}" has another decimal mark than the rest. Use one throughout.')
            report.problem(column.place(at), text, cell=cell)
        elif not is_missing(cell):
            report.problem(column.place(at), _('"{cell}" is not a number.'), cell=shown(cell))
    return values


def times(column: Column, report: Report) -> list[Time | None]:
    """None where the cell is empty, or is reported as a problem."""
    found = [time(cell, named=True) for cell in column.cells]
    years = {when.year for when in found if when}
    limits.check(_("Years of data"), len(years), limits.DATA_YEARS)
    middle = sorted(years)[len(years) // 2] if years else 0
    examples: dict[str, str] = {}
    for at, (cell, when) in enumerate(zip(column.cells, found, strict=True)):
        if when and abs(when.year - middle) < limits.DATA_YEARS:
            examples.setdefault(when.form, cell)
        elif not is_missing(cell):
            found[at] = None
            text = _('"{cell}" is not a year. Write it in full, as in 1990.')
            report.problem(column.place(at), text, cell=shown(cell))
    if years and min(years) < 100:
        text = _("Years such as {year} are taken as they stand. Write calendar years in full.")
        report.note(column.file, text, year=min(years))
    for form, text in _TIME_NOTES.items():
        if form in examples:
            report.note(column.file, _(text), example=examples[form])
    return found
