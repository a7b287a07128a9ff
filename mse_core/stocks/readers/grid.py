"""Finding the table in a sheet, among titles, notes and blanks, whichever way the years run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from mse_core import limits
from mse_core.i18n import _
from mse_core.stocks.readers.cells import (
    is_missing,
    is_number,
    names_ages,
    names_years,
    time,
    whole,
    words,
)
from mse_core.stocks.readers.report import Report, shown, spans
from mse_core.stocks.readers.text import MOST_CELLS, SPACE, Sheet

Rows = list[tuple[int, list[str]]]

MOST_COLUMNS = 2000
_TITLE_ROWS = 200
_SUMMARIES = {"total", "totals", "totaux", "sum", "somme", "suma", "mean", "average", "moyenne"}
_SUMMARIES |= {"media", "promedio", "grand", "min", "max"}
_COUNTERS = {"", "x", "row", "id", "no", "n", "nr", "index", "unnamed 0", "obs", "1", "rownames"}


@dataclass(frozen=True)
class Strip:
    """A column of the table, or a row where the years run across."""

    file: str
    header: str
    cells: Sequence[str]
    lines: Sequence[int]  # Each cell's row in the file; its column where the years run across.
    position: int
    across: bool = False

    @property
    def name(self) -> str:
        unnamed = _("row {number}") if self.across else _("column {number}")
        return self.header or unnamed.format(number=self.position)

    def place(self, at: int) -> str:
        if self.across:
            form = _('{file}, row {position} ("{name}"), column {line}')
        else:
            form = _('{file}, row {line}, column "{name}"')
        name = shown(self.header) or self.position
        return form.format(file=self.file, line=self.lines[at], position=self.position, name=name)

    def only(self, kept: Sequence[int]) -> "Strip":
        cells, lines = [self.cells[at] for at in kept], [self.lines[at] for at in kept]
        return Strip(self.file, self.header, cells, lines, self.position, self.across)


def find_table(sheet: Sheet, report: Report) -> list[Strip]:
    """The table's columns, or none where the sheet holds no table."""
    rows = list(sheet.filled())
    limits.check(_("Columns"), max((_width(row) for _n, row in rows), default=0), MOST_COLUMNS)
    for at, (_line, row) in enumerate(rows[:_TITLE_ROWS]):
        below = [cells for _n, cells in rows[at + 1 : at + 4]]
        if (start := _first_year_across(row, below)) is not None:
            return _across(sheet, rows, at, start, report)
        if (key := _key_column(row, below)) is not None:
            return _down(sheet, rows, at, key, report)
    for at, (_line, row) in enumerate(rows[:_TITLE_ROWS]):
        numeric = [column for column, cell in enumerate(row) if _is_data(cell)]
        if numeric and 2 * len(numeric) >= sum(not is_missing(cell) for cell in row) > 0:
            key = next((column for column in numeric if time(row[column])), numeric[0])
            if at and sum(map(bool, rows[at - 1][1])) >= max(len(numeric) - 1, 2):
                return _down(sheet, rows, at - 1, key, report)
            if len(numeric) > 1:
                rows.insert(at, (0, [""] * max(len(cells) for _n, cells in rows[at : at + 9])))
                return _down(sheet, rows, at, key, report)
    return []


def _width(row: list[str]) -> int:
    return next((len(row) - back for back, cell in enumerate(reversed(row)) if cell), 0)


def _is_data(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or time(cell) is not None)


def _is_key(cell: str) -> bool:
    return names_years(cell) or names_ages(cell)


def _key_column(row: list[str], below: list[list[str]]) -> int | None:
    """Where `row` is a header: the column of years or ages."""
    keys = [column for column, cell in enumerate(row) if _is_key(cell)]
    for cells in below if keys and sum(map(bool, row)) > 1 else ():
        if any(map(_is_key, cells)) and not any(map(_is_data, cells)):
            return None
        for key in keys:
            shifted = len(cells) == len(row) + 1 and time(cells[key + 1])
            if shifted or (key < len(cells) and _is_data(cells[key].removesuffix("+"))):
                return key
    return None


def _first_year_across(row: list[str], below: list[list[str]]) -> int | None:
    start = next((column for column, cell in enumerate(row) if time(cell)), None)
    if start is None or not below:
        return None
    cells = [cell for cell in row[start:] if cell]
    years = [when.year for cell in cells if (when := time(cell))]
    labelled = any(map(_is_key, row[:start]))
    if len(years) < (2 if labelled else 3) or len(years) < 0.75 * len(cells):
        return None
    runs_down = all(start < len(cells) and time(cells[start]) for cells in below)
    return start if labelled or (start and not runs_down) or len(years) > 5 else None


def _note_unread(sheet: Sheet, rows: Rows, report: Report) -> None:
    if rows := [(line, row) for line, row in rows if line]:
        report.note(
            sheet.name,
            _('Titles, notes and totals were not read as data: row {rows} ("{text}").'),
            rows=spans(line for line, _row in rows),
            text=shown(" / ".join(" ".join(filter(None, row)) for _n, row in islice(rows, 5)), 120),
        )


def _across(sheet: Sheet, rows: Rows, at: int, start: int, report: Report) -> list[Strip]:
    line, head = rows[at]
    width = max(_width(row) for _n, row in rows[at:])
    limits.check(_("Cells"), width * len(rows), MOST_CELLS)
    body = [(n, row + [""] * (width - len(row))) for n, row in rows[at:]]
    unread = [(n, row) for n, row in body if not any(map(_is_data, row[start:]))]
    skipped = {n for n, _row in unread}
    body = [(n, row) for n, row in body if n not in skipped]
    totals = [c for c in range(start, len(head)) if set(words(head[c])[:1]) & _SUMMARIES]
    if totals:
        text = _("Column {columns} sums up the others, and was not read.")
        report.note(sheet.name, text, columns=spans(column + 1 for column in totals))
    kept = [c for c in range(start, width) if c not in totals and any(row[c] for _n, row in body)]
    _note_unread(sheet, rows[:at] + unread, report)
    report.note(sheet.name, _("The years run across, in row {row}."), row=line)
    lines = [column + 1 for column in kept]
    by_age = any(map(names_ages, head[:start])) and not any(map(names_years, head[:start]))
    strips = []
    for n, row in body:
        label = " ".join(filter(None, ["age" * by_age, *row[:start]])) if n != line else "year"
        strips.append(Strip(sheet.name, label, [row[c] for c in kept], lines, n, across=True))
    return strips


def _down(sheet: Sheet, rows: Rows, at: int, key: int, report: Report) -> list[Strip]:
    header = [" ".join(cell.split()) for cell in rows[at][1]]
    if header[0].startswith("#") and (len(header[0]) > 1 or sheet.delimiter == SPACE):
        header[0] = header[0].lstrip("# ")
        if sheet.delimiter == SPACE and not header[0]:
            header, key = header[1:], max(key - 1, 0)
    below = rows[at + 1 :]
    sample = [row for _n, row in below[:5] if any(map(_is_data, row))]
    if sample and all(_has_row_name(row, header, key) for row in sample):
        header, key = ["", *header], key + 1  # R writes no header over its row names.
    last = next((n for n, row in reversed(below) if _is_data(_at(row, key))), 0)
    body: Rows = []
    unread = rows[:at]
    for line, row in below:
        (unread if _is_remark(row, key, header, line > last) else body).append((line, row))
    _note_unread(sheet, unread, report)
    _check_lengths(sheet, body, len(header), report)
    width = max([_width(header), *(_width(row) for _n, row in body)])
    limits.check(_("Cells"), width * len(body), MOST_CELLS)
    lines = [line for line, _row in body]
    strips = [
        Strip(sheet.name, _at(header, c), [_at(row, c) for _n, row in body], lines, c + 1)
        for c in range(width)
    ]
    strips = [strip for strip in strips if strip.header or any(strip.cells)]
    if len(strips) > 2 and strips[0].position <= key and _counts_rows(strips[0]):
        report.note(sheet.name, _("The first column only numbers the rows, and was not read."))
        del strips[0]
    return strips if body else []


def _at(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _has_row_name(row: list[str], header: list[str], key: int) -> bool:
    return len(row) == len(header) + 1 and not time(_at(row, key)) and bool(time(_at(row, key + 1)))


def _is_remark(row: list[str], key: int, header: list[str], at_foot: bool) -> bool:
    first = next(filter(None, row))
    if first.startswith("#") and not is_missing(first):
        return True
    if _is_data(label := _at(row, key)) or re.fullmatch(r".?\d.{0,4}", label):
        return False
    if row[: len(header)] == header or set(words(label or first)[:1]) & _SUMMARIES:
        return True
    data = sum(map(_is_data, row))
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


def _counts_rows(strip: Strip) -> bool:
    if " ".join(words(strip.header)) not in _COUNTERS:
        return False
    counts = sorted(n for cell in strip.cells if (n := whole(cell)) is not None)
    if len(set(counts)) != len(strip.cells):
        return False
    return not strip.header or counts[-1] - counts[0] == len(counts) - 1
