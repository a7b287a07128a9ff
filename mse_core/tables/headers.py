"""A table whose years run down: its header, its body, and the rows that are neither."""

import re
from dataclasses import replace
from itertools import pairwise

from mse_core import limits
from mse_core.i18n import _
from mse_core.tables.cells import is_missing, is_plus_group, time, whole, words
from mse_core.tables.columns import (
    SUMMARIES,
    Column,
    Rows,
    cell_at,
    filled_on,
    filled_width,
    is_data,
    is_key,
    note_unread,
)
from mse_core.tables.report import Report, spans
from mse_core.tables.text import MOST_CELLS, SPACE, Sheet

_MOST_LEVELS = 3
_COUNTERS = {"", "x", "row", "id", "no", "n", "nr", "index", "unnamed 0", "obs", "1", "rownames"}


def columns_below(sheet: Sheet, rows: Rows, at: int, key: int, report: Report) -> list[Column]:
    header = [" ".join(cell.split()) for cell in rows[at][1]]
    if header[0].startswith("#") and (len(header[0]) > 1 or sheet.delimiter == SPACE):
        header[0] = header[0].lstrip("# ")
        if sheet.delimiter == SPACE and not header[0]:
            header, key = header[1:], max(key - 1, 0)
    below = rows[at + 1 :]
    over = _headings(rows[:at], key)
    for _level in range(_MOST_LEVELS):
        if below and _is_subheader(below[0][1], header, key):
            over = over or _spread(header, key)
            header = _merged(header, below.pop(0)[1], key)
    sample = [row for _n, row in below[:5] if any(map(is_data, row))]
    if sample and all(_has_row_name(row, header, key) for row in sample):
        header, key = ["", *header], key + 1  # R writes no header over its row names.
    last = next((n for n, row in reversed(below) if is_data(cell_at(row, key))), 0)
    body: Rows = []
    unread = rows[:at]
    for line, row in below:
        if line < last and not is_data(cell_at(row, key)) and _is_another_header(row, header):
            text = _("Another table starts here. Put it in a file or a sheet of its own.")
            report.problem(sheet.place(line), text)
            break
        (unread if _is_remark(row, key, header, line > last) else body).append((line, row))
    note_unread(sheet, unread, report)
    _check_lengths(sheet, body, len(header), report)
    width = max([filled_width(header), *(filled_width(row) for _n, row in body)])
    limits.check(_("Cells"), width * len(body), MOST_CELLS)
    lines = [line for line, _row in body]
    columns = [
        Column(sheet.name, cell_at(header, c), [cell_at(row, c) for _n, row in body], lines, c + 1)
        for c in range(width)
    ]
    columns = [replace(c, over=over[: c.position][-1]) for c in columns] if over else columns
    columns = [column for column in columns if column.header or any(column.cells)]
    if len(columns) > 2 and columns[0].position <= key and _counts_rows(columns[0]):
        report.note(sheet.name, _("The first column only numbers the rows, and was not read."))
        del columns[0]
    return columns if body else []


def _headings(above: Rows, key: int) -> list[str]:
    """What the rows just above a header say of each column. A title is one cell, and says none."""
    levels: list[list[str]] = []
    for _line, row in reversed(above[-_MOST_LEVELS:]):
        if sum(map(bool, row[key + 1 :])) + bool(cell_at(row, key)) * _has_gaps(row) < 2:
            break
        levels.insert(0, _spread(row, key))
    width = max(map(len, levels), default=0)
    parts = ([level[min(c, len(level) - 1)] for level in levels] for c in range(width))
    return [" ".join(filter(None, names)) for names in parts]


def _has_gaps(row: list[str]) -> bool:
    """As where each of several tables, side by side, has its title over its own years."""
    return not any(left and right for left, right in pairwise(row))


def _spread(row: list[str], key: int) -> list[str]:
    return filled_on("" if is_key(cell) or c < key else cell for c, cell in enumerate(row))


def _is_subheader(row: list[str], header: list[str], key: int) -> bool:
    """As under merged cells, where a header spans the blanks to its right."""
    spanned = any(cell and not cell_at(header, c) for c, cell in enumerate(row) if c > key)
    return spanned and any(header) and not cell_at(row, key) and not any(map(is_data, row))


def _merged(header: list[str], row: list[str], key: int) -> list[str]:
    names, above = [], ""
    for c in range(max(len(header), len(row))):
        above = cell_at(header, c) or (above if cell_at(row, c) and c != key + 1 else "")
        names.append(f"{above} {cell_at(row, c)}".strip())
    return names


def _is_another_header(row: list[str], header: list[str]) -> bool:
    names = [words(cell) for cell in row if cell]
    is_new = len(names) > 1 and names != [words(cell) for cell in header if cell]
    return is_new and any(map(is_key, row)) and any(map(is_key, header))


def _has_row_name(row: list[str], header: list[str], key: int) -> bool:
    return (
        len(row) == len(header) + 1
        and not time(cell_at(row, key))
        and bool(time(cell_at(row, key + 1)))
    )


def _is_remark(row: list[str], key: int, header: list[str], at_foot: bool) -> bool:
    first = next(filter(None, row))
    if is_plus_group(cell_at(row, key)):
        return False
    if first.startswith("#") and not is_missing(first):
        return True
    if is_data(label := cell_at(row, key)) or re.fullmatch(r".?\d.{0,4}", label):
        return False
    if row[: len(header)] == header or set(words(label or first)[:1]) & SUMMARIES:
        return True
    data = sum(map(is_data, row))
    if data and time(label[:4]):  # Such as "1992 (provisional)".
        return False
    wordy = len(re.findall(r"[^\W\d]", label or first)) > 2 or first.startswith("*")
    return not data or (at_foot and wordy and 2 * data <= sum(map(bool, row)))


def _check_lengths(sheet: Sheet, body: Rows, width: int, report: Report) -> None:
    """A cell too many or too few would move its neighbours into the wrong columns."""
    ragged = len({len(row) for _n, row in body}) > 1
    for line, row in body:
        if sheet.delimiter == SPACE and len(row) != width:
            text = _("There are {found} values for {width} columns. Write NA for a missing one.")
        elif sheet.delimiter == "," and len(row) > width and (ragged or any(row[width:])):
            if not any(row[width:]) and not re.search(r",\d{1,3},\d{3}\b", ",".join(row)):
                continue
            text = _("There are {found} values for {width} columns. Is a comma inside a number?")
        else:
            continue
        report.problem(sheet.place(line), text, found=len(row), width=width)
    if sheet.delimiter not in ("", SPACE) and (short := [n for n, r in body if len(r) < width]):
        text = _("Row {rows} ends early, so its last columns are missing.")
        report.note(sheet.name, text, rows=spans(short))


def _counts_rows(column: Column) -> bool:
    if " ".join(words(column.header)) not in _COUNTERS:
        return False
    counts = sorted(n for cell in column.cells if (n := whole(cell)) is not None)
    if len(set(counts)) != len(column.cells):
        return False
    return not column.header or counts[-1] - counts[0] == len(counts) - 1
