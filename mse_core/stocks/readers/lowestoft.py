"""Lowestoft (VPA suite) files, as FLR and SAM also read them: data, tuning and index files."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePosixPath, PureWindowsPath

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.stocks.readers.at_age import amounts, ask_quantity, keep, named_quantity
from mse_core.stocks.readers.cells import time, whole
from mse_core.stocks.readers.found import Found
from mse_core.stocks.readers.report import Report
from mse_core.stocks.readers.roles import unit_in
from mse_core.stocks.readers.strips import Strip
from mse_core.stocks.readers.tabular import read_yearly
from mse_core.stocks.readers.text import FORTRAN, Sheet, fields
from mse_core.stocks.readers.values import decimal_mark

Line = tuple[int, list[str]]

# By the second number of line 2. FLR adds those above 12, and writes F as 12.
_TOTALS = {1: "landings", 21: "discards", 24: "total catch"}
_KINDS = {2: "catch_numbers", 3: "catch_weight", 4: "stock_weight", 5: "m", 6: "maturity"}
_KINDS |= {7: "f_before_spawning", 8: "m_before_spawning", 11: "f", 12: "numbers", 13: "numbers"}
_KINDS |= {25: "total_catch_numbers", 26: "total_catch_weight", 27: "f", 28: "numbers"}
# SAM ignores that number, so its files are known by their names.
_SAM_USED, _SAM_UNUSED = {"cn", "cw", "sw", "mo", "nm", "pf", "pm"}, {"dw", "lw", "lf"}
_BY_YEAR_AND_AGE, _BY_AGE, _ONE_VALUE, _BY_YEAR = 1, 2, 3, 5


def _lines(text: str) -> Iterator[Line]:
    """All but the title, comments and blank lines."""
    matches = islice(re.finditer(r".*\n?", text), 1, None)
    return ((n, cells) for n, line in enumerate(matches, 2) if (cells := fields(line[0].strip())))


def _head(text: str, count: int) -> list[list[str]]:
    return [cells for _row, cells in islice(_lines(text[:20_000]), count)]


def _wholes(cells: list[str], count: int) -> list[int]:
    """The line's first `count` values, if they are whole and no other number follows."""
    values = [whole(cell) for cell in cells[: count + 1]]
    if len(values) < count or None in values[:count] or any(values[count:]):
        return []
    return [value for value in values[:count] if value is not None]


def _is_span_of_years(cells: list[str]) -> bool:
    return bool(_wholes(cells, 2) and time(cells[0]) and time(cells[1]))


def is_data(text: str) -> bool:
    if len(head := _head(text, 4)) < 4 or time(head[0][0]) or not _is_span_of_years(head[1]):
        return False
    return bool(_wholes(head[0], 2) and _wholes(head[2], 2) and _wholes(head[3], 1))


def is_tuning(text: str) -> bool:
    if len(head := _head(text, 3)) < 3 or not (count := _wholes(head[0], 1)):
        return False
    return 100 < count[0] < 1000 and _is_span_of_years(head[2])


def listed_files(text: str) -> list[str]:
    """The files that an index file names. None if it is no index file."""
    head = _head(text, 50)
    names = [PureWindowsPath(" ".join(cells)).name for cells in head[1:]]
    names = [name for name in names if re.search(r"\w\.[A-Za-z]\w*$", name)]
    return names if head[:1] == [["1"]] and len(names) > len(head) / 3 else []


def title(text: str) -> str:
    return text[:200].partition("\n")[0].strip(" \t,;")


def _span(line: Line, what: str, limit: int) -> range:
    ends = _wholes(line[1], 2)
    if not ends or not 0 <= ends[0] <= ends[1] <= 9999:
        message = _("Row {row} must give the first and the last: {what}.")
        raise InputError(message.format(row=line[0], what=what.lower()))
    limits.check(what, ends[1] - ends[0] + 1, limit)
    return range(ends[0], ends[1] + 1)


def _block(name: str, lines: Iterator[Line], height: int, width: int, report: Report) -> Array:
    """`height` records of `width` values. As in Fortran, a record may run on to the next line."""
    strips: list[Strip] = []
    for _record in range(height):
        row, cells = next(lines, (0, []))
        while len(cells) < width:
            more = next(lines, (0, []))[1]
            if not more or len(cells) + len(more) > width:
                message = _("Row {row} has {count} values, where {width} are needed.")
                if not row:
                    message = _("It ends after {read} of the {height} rows that it announces.")
                facts = {"row": row, "count": len(cells), "width": width, "height": height}
                raise InputError(message.format(read=len(strips), **facts))
            cells = cells + more
        if len(cells) > width:
            report.note(name, _("Values beyond the last age that it announces were not read."))
        strips.append(Strip(name, "", cells[:width], range(1, width + 1), row, across=True))
    mark = decimal_mark(strips, FORTRAN, report)
    return np.array([amounts(strip, mark, report) for strip in strips])


def read_data(name: str, text: str, found: Found, report: Report) -> None:
    lines = _lines(text)
    code = _wholes(next(lines)[1], 2)[1]
    years = _span(next(lines), _("Years of data"), limits.DATA_YEARS)
    ages = _span(next(lines), _("Ages"), limits.AGES)
    row, cells = next(lines)
    layout = _wholes(cells, 1)[0]
    if layout not in (_BY_YEAR_AND_AGE, _BY_AGE, _ONE_VALUE, _BY_YEAR):
        raise InputError(_("Row {row} must give the layout: 1, 2, 3 or 5.").format(row=row))
    height = len(years) if layout in (_BY_YEAR_AND_AGE, _BY_YEAR) else 1
    stem = PurePosixPath(name).stem.lower()
    if code in _TOTALS and stem not in _SAM_USED | _SAM_UNUSED and layout != _BY_AGE:
        _read_total(name, _TOTALS[code], years, list(islice(lines, height)), found, report)
        found.hints.unit = found.hints.unit or unit_in(title(text)[-20:])
    else:
        width = len(ages) if layout in (_BY_YEAR_AND_AGE, _BY_AGE) else 1
        values = np.broadcast_to(
            _block(name, lines, height, width, report), (len(years), len(ages))
        )
        guess = _KINDS.get(code, "ignore")
        if stem in _SAM_USED | _SAM_UNUSED:
            guess = named_quantity(stem) or "ignore"
        elif code == 12 and re.search("mortality|harvest", title(text).lower()):
            guess = "f"
        if quantity := ask_quantity(name, guess, report):
            keep(name, quantity, pd.DataFrame(values, list(years), list(ages)), found, report)
    if extra := next(lines, None):
        text = _(
            "Row {row} and any below it go beyond the layout in the header, and were not read."
        )
        report.note(name, text, row=extra[0])


def _read_total(
    name: str, what: str, years: range, lines: list[Line], found: Found, report: Report
) -> None:
    if len(lines) < len(years) or any(len(cells) > 1 for _row, cells in lines):
        message = _("It must have one total on each of {count} rows, for the years it announces.")
        raise InputError(message.format(count=len(years)))
    rows = [row for row, _cells in lines]
    strips = [
        Strip(name, "year", [str(year) for year in years], rows, 0),
        Strip(name, what, [cells[0] for _row, cells in lines], rows, 1),
    ]
    read_yearly(Sheet(name, [], FORTRAN), strips, found, report, {0: "year", 1: "catch"}, "VPA")


def read_tuning(name: str, text: str, found: Found, report: Report) -> None:
    lines = _lines(text)
    count = _wholes(next(lines)[1], 1)[0] - 100
    limits.check(_("Indices"), count, limits.INDICES)
    for read in range(count):
        if len(head := list(islice(lines, 4))) < 4:
            message = _("It announces {count} surveys, but holds {read}.")
            raise InputError(message.format(count=count, read=read))
        survey = " ".join(head[0][1])
        years = _span(head[1], _("Years of data"), limits.DATA_YEARS)
        # SAM marks a survey of biomass with an age of -1.
        by_age = not head[3][1][0].startswith("-")
        ages = _span(head[3], _("Ages"), limits.AGES) if by_age else range(-1, 0)
        values = _block(name, lines, len(years), len(ages) + 1, report)
        effort = np.where(values[:, :1] > 0, values[:, :1], np.nan)
        survey += f" {read + 1}" * (survey in found.surveys)
        found.surveys[survey] = pd.DataFrame(values[:, 1:] / effort, list(years), list(ages))
    report.note(name, _("Survey numbers were divided by effort. Their timing is not used."))
    if extra := next(lines, None):
        text = _("Row {row} and below come after the {count} announced surveys, and were not read.")
        report.note(name, text, row=extra[0], count=count)
