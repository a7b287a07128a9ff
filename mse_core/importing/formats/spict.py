"""SPiCT's data file at stockassessment.org: one observation a row, its kind told by its fleet."""

import math
from collections import defaultdict
from dataclasses import replace

from mse_core import limits
from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents
from mse_core.importing.formats.tabular import read_yearly
from mse_core.tables.cells import Stored, is_missing, whole
from mse_core.tables.columns import Column
from mse_core.tables.report import Report, shown, spans
from mse_core.tables.text import Sheet
from mse_core.tables.values import decimal_mark, numbers

_HEADERS = ("time_start", "time_end", "fleet", "obs")
_FLEETS = {1: "catch", 999: "effort"}  # Any other is an index.
_ROUNDING = 0.02  # Of a year, since months are written as 0.083.


def is_by_fleet(columns: list[Column]) -> bool:
    return {column.header.lower() for column in columns} >= {*_HEADERS}


def read_by_fleet(sheet: Sheet, columns: list[Column], contents: Contents, report: Report) -> None:
    named = {column.header.lower(): column for column in columns}
    start, end, fleet, obs = (named[header] for header in _HEADERS)
    mark = decimal_mark([start, end, obs], sheet.delimiter, report)
    starts, ends = (numbers(column, mark, report).tolist() for column in (start, end))
    rows: dict[int, list[int]] = defaultdict(list)
    for at, cell in enumerate(fleet.cells):
        if (code := whole(cell)) is None:
            report.problem(fleet.place(at), _('"{cell}" is not a number.'), cell=shown(cell))
        elif starts[at] <= ends[at] <= starts[at] + 1 + _ROUNDING:
            rows[code].append(at)
        elif not is_missing(obs.cells[at]):
            report.problem(end.place(at), _("The end must be within a year after the start."))
    limits.check(_("Indices"), len(rows.keys() - _FLEETS), limits.INDICES)
    for code, kept in rows.items():
        role = _FLEETS.get(code, "index")
        clock = start.only(kept)
        if role == "index":
            middles = [Stored(round((starts[at] + ends[at]) / 2, 6)) for at in kept]
            clock = replace(clock, cells=middles)
        elif role == "catch":
            _note_short_years(sheet, [(starts[at], ends[at]) for at in kept], report)
        values = replace(obs.only(kept), header=_FLEETS.get(code, f"fleet {code}"))
        roles = {clock.position: "year", obs.position: role}
        if role == "effort" and rows.keys() - _FLEETS:
            roles[obs.position] = "ignore"
        read_yearly(sheet, [clock, values], contents, report, roles, mark=mark)
    contents.columns[:] = {column.key: column for column in contents.columns}.values()
    if unused := [column.name for column in columns if column.header.lower() not in _HEADERS]:
        names = shown(", ".join(f'"{name}"' for name in unused), 400)
        report.note(sheet.name, _("Not used: {names}."), names=names)


def _note_short_years(sheet: Sheet, periods: list[tuple[float, float]], report: Report) -> None:
    covered: dict[int, float] = defaultdict(float)
    for start, end in periods:
        covered[math.floor(start)] += end - start
    if short := [year for year, share in covered.items() if share < 1 - _ROUNDING]:
        text = _("The catches cover only part of {years}, but count as the whole year's.")
        report.note(sheet.name, text, years=spans(short))
