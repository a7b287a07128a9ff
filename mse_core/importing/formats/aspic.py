"""ASPIC input files, versions 5 and 7 (Prager, User's Guide for ASPIC Suite)."""

import re
from itertools import pairwise

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.importing.formats.contents import Contents
from mse_core.importing.formats.tabular import read_yearly
from mse_core.tables.cells import number, whole
from mse_core.tables.columns import Column
from mse_core.tables.report import Report, shown
from mse_core.tables.text import FORTRAN, Sheet, fields

Lines = list[tuple[int, str]]

_START = re.compile(r"""\s*["']?(FIT|BOT|IRF|ASPIC-V7)["']?\s*(##.*)?(\n|$)""", re.IGNORECASE)
# Fortran skips the rest of a line, so a remark needs no ##. The model's shape then confirms it.
_START_5 = re.compile(r"""(?i)["']?(FIT|BOT|IRF)\b.*\n.*\n\W*(LOGISTIC|FOX|GENFIT|GENGRID)\b""")
_TYPE = re.compile(r"""(["']?)(CC|CE|[BI][012])\1""", re.IGNORECASE)
_COLUMNS = {"CC": ("index", "catch"), "CE": ("effort", "catch")}
# Where the counts of series and of years are, among the lines that are not comments.
_SERIES_LINE, _COUNTS_LINE_7 = 11, 4
_MODEL_LINE_7 = 3


def is_aspic(text: str) -> bool:
    return bool(_START.match(text[:1000]) or _START_5.match(text[:1000].lstrip()))


def read_aspic(name: str, text: str, contents: Contents, report: Report) -> None:
    numbered = enumerate((line.partition("##")[0].strip() for line in text.split("\n")), 1)
    lines = [(row, line) for row, line in numbered if line and not line.startswith("#")]
    starts = [
        at
        for at, ((_row, line), (_next, below)) in enumerate(pairwise(lines))
        if _TYPE.fullmatch(line.split()[0]) and below[0].isdigit()  # A title may look like a type.
    ]
    if not starts or starts[0] <= _COUNTS_LINE_7 + 1:
        raise InputError(_("This ASPIC file has no data series, of a type such as CC or CE."))
    limits.check(_("Indices"), len(starts), limits.INDICES)
    years, series = _counts(lines, starts[0])
    if series != len(starts):
        problem = _("It announces {stated} series, but holds {count}.")
        report.problem(name, problem, stated=series, count=len(starts))
    contents.hints.name = _title(lines[1][1])
    # Only version 7's likelihoods read a CV after the values.
    has_cvs = _is_seven(lines) and bool(re.search(r"(?i)\b(MLE|MAP)\b", lines[_MODEL_LINE_7][1]))
    titles: list[str] = []
    for start, end in zip(starts, [*starts[1:], len(lines) + 1], strict=True):
        title = _title(lines[start - 1][1]) or str(len(titles) + 1)
        titles.append(f"{title} {len(titles) + 1}" if title in titles else title)
        rows = [(row, fields(line)) for row, line in lines[start + 1 : end - 1]]
        rows = [(row, cells) for row, cells in rows if cells and cells[0][:1].isdigit()]
        limits.check(_("Years of data"), len(rows), limits.DATA_YEARS)
        if len(rows) != years:
            problem = _('"{title}" has {count} years, but the file announces {stated}.')
            report.problem(name, problem, title=shown(title), count=len(rows), stated=years)
        kind = lines[start][1].strip("\"'")[:2].upper()
        _read_series(Sheet(name, [], FORTRAN), titles[-1], kind, has_cvs, rows, contents, report)
    note = _("Only the data were read, not ASPIC's settings. A negative value counts as missing.")
    report.note(name, note)


def _title(line: str) -> str:
    return line[1:].partition(line[0])[0].strip() if line[0] in "\"'" else line


def _is_seven(lines: Lines) -> bool:
    return "V7" in lines[0][1].upper()


def _counts(lines: Lines, first_type: int) -> tuple[int, int]:
    """Years in each series, and series."""
    if _is_seven(lines):
        cells = fields(lines[_COUNTS_LINE_7][1])[:2]
    else:
        places = (first_type - 2, _SERIES_LINE)
        cells = [cell for at in places if at < len(lines) for cell in fields(lines[at][1])[:1]]
    counts = [count for cell in cells if (count := whole(cell)) is not None]
    if len(counts) != 2:
        raise InputError(_("This ASPIC file does not say how many years and series it holds."))
    return counts[0], counts[1]


def _read_series(
    sheet: Sheet,
    title: str,
    kind: str,
    has_cvs: bool,
    rows: list[tuple[int, list[str]]],
    contents: Contents,
    report: Report,
) -> None:
    roles = ("year", *_COLUMNS.get(kind, ("index",)))
    for row, cells in rows:
        if len(cells) < len(roles):
            text = _("A row of type {kind} needs {count} values.")
            report.problem(sheet.place(row), text, kind=kind, count=len(roles))
    rows = [(row, cells) for row, cells in rows if len(cells) >= len(roles)]
    if has_cvs:
        roles += ("cv",)
        rows = [(row, cells + [""] * (len(roles) - len(cells))) for row, cells in rows]
    if any(len(cells) > len(roles) for _row, cells in rows):
        text = _('"{title}" has more columns than ASPIC reads. They were not read here either.')
        report.note(sheet.name, text, title=shown(title))
    if kind[1] in "02":
        text = _('"{title}" is for the start or end of a year. It is used as that year\'s index.')
        report.note(sheet.name, text, title=shown(title))
    if kind[0] == "B":
        text = _('"{title}" is absolute biomass. It is used as a relative index.')
        report.note(sheet.name, text, title=shown(title))
    lines = [row for row, _cells in rows]
    transposed = zip(*(cells for _row, cells in rows), strict=False)
    columns = [
        Column(sheet.name, title if role == "index" else f"{title} ({role})", cells, lines, at)
        for at, (role, column) in enumerate(zip(roles, transposed, strict=False), 1)
        if (cells := ["" if (number(cell) or 0) < 0 else cell for cell in column])
    ]
    read_yearly(sheet, columns, contents, report, dict(enumerate(roles, 1)), title)
