"""Lowestoft (VPA suite) files, as FLR and SAM also read them: data and index files."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import PurePosixPath, PureWindowsPath

import numpy as np
import pandas as pd

from mse_core import limits
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats import taf
from mse_core.importing.formats.at_age import amounts, ask_quantity, could_be, keep, named_quantity
from mse_core.importing.formats.contents import Contents
from mse_core.importing.formats.tabular import read_yearly
from mse_core.stocks.roles import unit_in
from mse_core.tables.cells import time, whole
from mse_core.tables.columns import Column
from mse_core.tables.report import Report
from mse_core.tables.text import FORTRAN, Sheet, fields
from mse_core.tables.values import decimal_mark

Line = tuple[int, list[str]]

# By the second number of line 2. FLR adds those above 12, and writes F as 12.
_TOTALS = {1: "landings", 21: "discards", 24: "total catch"}
_KINDS = {2: "catch_numbers", 3: "catch_weight", 4: "stock_weight", 5: "m", 6: "maturity"}
_KINDS |= {7: "f_before_spawning", 8: "m_before_spawning", 11: "f", 12: "numbers", 13: "numbers"}
_KINDS |= {22: "discards_numbers", 23: "discards_weight"}
_KINDS |= {25: "total_catch_numbers", 26: "total_catch_weight", 27: "f", 28: "numbers"}
# SAM ignores that number, so its files are known by their names.
_SAM_NAME = re.compile(r"(cn|cw|sw|mo|nm|pf|pm|dw|lw|lf)([_-].*)?")
_BY_YEAR_AND_AGE, _BY_AGE, _ONE_VALUE, _BY_YEAR = 1, 2, 3, 5


def _lines(text: str) -> Iterator[Line]:
    """All but the title, comments and blank lines."""
    matches = islice(re.finditer(r".*\n?", text), 1, None)
    return ((n, cells) for n, line in enumerate(matches, 2) if (cells := fields(line[0].strip())))


def opening(text: str) -> tuple[list[str], Iterator[Line]]:
    """The codes under the title, and the lines below. SAM allows any remark in their place."""
    lines = _lines(text)
    head = list(islice(lines, 3))
    years = next((at for at, line in enumerate(head) if is_span_of_years(line[1])), None)
    # The years come first in a data file, and after a survey's name in a tuning file.
    has_no_codes = bool(head) and head[0][0] > 2 and (years == 0 or whole(head[0][1][0]) is None)
    if has_no_codes or not head:
        return [], chain(head, lines)
    return head[0][1], chain(head[1:], lines)


def _head(text: str, count: int) -> list[list[str]]:
    return [cells for _row, cells in islice(_lines(text[:20_000]), count)]


def wholes(cells: list[str], count: int) -> list[int]:
    """The line's first `count` values, if they are whole and no other number follows."""
    values = [whole(cell) for cell in cells[: count + 1]]
    if len(values) < count or None in values[:count] or any(values[count:]):
        return []
    return [value for value in values[:count] if value is not None]


def is_span_of_years(cells: list[str]) -> bool:
    return bool(wholes(cells, 2) and time(cells[0]) and time(cells[1]))


def is_data(text: str) -> bool:
    code, lines = opening(text[:20_000])
    head = [cells for _row, cells in islice(lines, 3)]
    if len(head) < 3 or (code and time(code[0])) or not is_span_of_years(head[0]):
        return False
    return bool(wholes(head[1], 2) and wholes(head[2], 1))


def listed_files(text: str) -> list[str]:
    """The files that an index file names. None if it is no index file."""
    head = _head(text, 50)
    names = [PureWindowsPath(" ".join(cells)).name for cells in head[1:]]
    names = [name for name in names if re.search(r"\w\.[A-Za-z]\w*$", name)]
    return names if head[:1] == [["1"]] and len(names) > len(head) / 3 else []


def title(text: str) -> str:
    return text[:200].partition("\n")[0].strip(" \t,;")


def span(line: Line, what: str, limit: int) -> range:
    ends = wholes(line[1], 2)
    if not ends or not 0 <= ends[0] <= ends[1] <= 9999:
        message = _("Row {row} must give the first and the last: {what}.")
        raise InputError(message.format(row=line[0], what=what.lower()))
    limits.check(what, ends[1] - ends[0] + 1, limit)
    return range(ends[0], ends[1] + 1)


def block(name: str, lines: Iterator[Line], height: int, width: int, report: Report) -> Array:
    """`height` records of `width` values. As in Fortran, a record may run on to the next line."""
    columns: list[Column] = []
    for _record in range(height):
        row, cells = next(lines, (0, []))
        while len(cells) < width:
            more = next(lines, (0, []))[1]
            if not more or len(cells) + len(more) > width:
                message = _("Row {row} has {count} values, where {width} are needed.")
                if not row:
                    message = _("It ends after {read} of the {height} rows that it announces.")
                facts = {"row": row, "count": len(cells), "width": width, "height": height}
                raise InputError(message.format(read=len(columns), **facts))
            cells = cells + more
        if len(cells) > width:
            report.note(name, _("Values beyond the last age that it announces were not read."))
        columns.append(Column(name, "", cells[:width], range(1, width + 1), row, across=True))
    mark = decimal_mark(columns, FORTRAN, report)
    return np.array([amounts(column, mark, report) for column in columns])


def read_data(name: str, text: str, contents: Contents, report: Report) -> None:
    codes, lines = opening(text)
    code = (wholes(codes, 2) or [0])[-1]
    years = span(next(lines), _("Years of data"), limits.DATA_YEARS)
    ages = span(next(lines), _("Ages"), limits.AGES)
    row, cells = next(lines)
    layout = wholes(cells, 1)[0]
    if layout not in (_BY_YEAR_AND_AGE, _BY_AGE, _ONE_VALUE, _BY_YEAR):
        raise InputError(_("Row {row} must give the layout: 1, 2, 3 or 5.").format(row=row))
    height = len(years) if layout in (_BY_YEAR_AND_AGE, _BY_YEAR) else 1
    stem = PurePosixPath(name).stem.lower()
    sam_name = _SAM_NAME.fullmatch(stem)
    named = taf.quantity_in(stem, contents) or named_quantity(stem)
    titled = named_quantity(re.sub(r"\(units.*", "", title(text)))
    is_miscoded = layout == _BY_YEAR_AND_AGE and named == titled not in (None, "catch_numbers")
    if code in _TOTALS and not sam_name and layout != _BY_AGE and not is_miscoded:
        totals = _totals(list(islice(lines, height)), len(years), len(ages), layout)
        _read_total(name, _TOTALS[code], years, totals, contents, report)
        unit = unit_in(re.sub(r"units : ?(NA)?", "", title(text)[-30:]))  # As FLR writes it.
        contents.hints.unit = contents.hints.unit or unit
    else:
        width = len(ages) if layout in (_BY_YEAR_AND_AGE, _BY_AGE) else 1
        values = np.broadcast_to(block(name, lines, height, width, report), (len(years), len(ages)))
        guess = _KINDS.get(code, "ignore") if code else named
        if sam_name:
            guess = named_quantity(sam_name[1]) or "ignore"
        elif code == 12 and (stem == "f" or re.search("mortality|harvest", title(text).lower())):
            guess = "f"
        elif code in (*_KINDS, *_TOTALS):
            is_plain = bool(re.search(r"(?i)stock|population|catch", title(text)))
            guess = _best_attested(guess, named, titled, is_plain, values)
        if quantity := ask_quantity(name, guess, report, values):
            table = pd.DataFrame(values, list(years), list(ages))
            if fleet := _fleet_of(name, contents.files):
                contents.fleets.setdefault(fleet, {})[quantity] = table
            else:
                keep(name, quantity, table, contents, report)
                contents.has_discards_apart |= quantity == _KINDS.get(code) == "discards_numbers"
    if extra := next(lines, None):
        text = _(
            "Row {row} and any below it go beyond the layout in the header, and were not read."
        )
        report.note(name, text, row=extra[0])


def add_discards(contents: Contents) -> None:
    """Beside FLR's table of discards, the plain tables are landings. Their sum may be lacking."""
    tables = contents.at_age
    landed = tables.get("catch_numbers")
    if not contents.has_discards_apart or landed is None or "total_catch_numbers" in tables:
        return
    thrown = tables["discards_numbers"].reindex_like(landed).fillna(0)
    if not thrown.any(axis=None):
        return
    total = tables["total_catch_numbers"] = landed + thrown
    if (weight := tables.get("catch_weight")) is not None:
        lighter = tables.get("discards_weight", weight).reindex_like(weight)
        share = (thrown / total.where(total > 0)).reindex_like(weight).fillna(0)
        mixed = (1 - share) * weight + share * lighter.where(lighter > 0, weight)
        tables.setdefault("total_catch_weight", mixed)


def _fleet_of(name: str, files: tuple[str, ...]) -> str:
    """SAM keeps several fleets as cn_A.dat, cw_A.dat, cn_B.dat and so on, with no cn.dat."""
    stems = [PurePosixPath(file).stem.lower() for file in files]
    fleets = [stem[3:] for stem in stems if re.fullmatch(r"cn[_-].+", stem)]
    own = re.fullmatch(r"(?i)(cn|cw|dw|lw|lf)[_-](.+)", PurePosixPath(name).stem)
    is_one_of_many = own and own[2].lower() in fleets and len(fleets) > 1 and "cn" not in stems
    return f"fleet {own[2].upper()}" if own and is_one_of_many else ""


def _best_attested(
    coded: str | None, named: str | None, titled: str | None, is_plain: bool, values: Array
) -> str | None:
    """Files are often copied from others, code and all. None where the witnesses conflict."""
    others = [q for q in (named, titled) if q not in (None, "survey", "ignore", coded)]
    others = [quantity for quantity in others if could_be(quantity, values)]
    if coded != "ignore" and could_be(coded, values):
        # "Numbers" and "weights" alone do not say whether they are the stock's or the catch's.
        kin = coded not in ("f", "m") and (coded or "").rpartition("_")[2] in (named or "")
        is_outvoted = len(others) == 2 and named == titled and "spawning" not in (coded or "")
        return (
            named
            if is_outvoted and (not kin or (is_plain and "total" not in (coded or "")))
            else coded
        )
    return others[0] if len({*others}) == 1 else None if others else coded


def _totals(lines: list[Line], years: int, ages: int, layout: int) -> list[Line]:
    """A line for each year."""
    if layout == _ONE_VALUE:
        return lines * years
    cells = [(row, [cell]) for row, values in lines for cell in values]
    values = [cell for _row, cell in cells]
    # FLR's writeVPA fills a table of years and ages by going through the totals again and again.
    return (
        cells[:years] if layout == _BY_YEAR_AND_AGE and values == values[:years] * ages else lines
    )


def _read_total(
    name: str, what: str, years: range, lines: list[Line], contents: Contents, report: Report
) -> None:
    if len(lines) < len(years) or any(len(cells) > 1 for _row, cells in lines):
        message = _("It must have one total on each of {count} rows, for the years it announces.")
        raise InputError(message.format(count=len(years)))
    rows = [row for row, _cells in lines]
    columns = [
        Column(name, "year", [str(year) for year in years], rows, 0),
        Column(name, what, [cells[0] for _row, cells in lines], rows, 1),
    ]
    read_yearly(Sheet(name, [], FORTRAN), columns, contents, report, {0: "year", 1: "catch"}, "VPA")
