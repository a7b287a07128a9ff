"""Finding the table in a sheet, among titles, notes and blanks, whichever way the years run."""

from mse_core import limits
from mse_core.i18n import _
from mse_core.tables.cells import is_missing, names_ages, names_years, time, words
from mse_core.tables.columns import (
    SUMMARIES,
    Column,
    Rows,
    cell_at,
    filled_width,
    is_data,
    is_key,
    note_unread,
)
from mse_core.tables.headers import columns_below
from mse_core.tables.report import Report, spans
from mse_core.tables.text import MOST_CELLS, Sheet

MOST_COLUMNS = 2000
_TITLE_ROWS, _HEADINGS = 200, 10


def find_table(sheet: Sheet, report: Report) -> list[Column]:
    """The table's columns, or none where the sheet holds no table."""
    rows = list(sheet.filled())
    limits.check(
        _("Columns"), max((filled_width(row) for _n, row in rows), default=0), MOST_COLUMNS
    )
    for at, (_line, row) in enumerate(rows[:_TITLE_ROWS]):
        below = [cells for _n, cells in rows[at + 1 : at + 4]]
        start = _first_year_across(row, below)
        if start is not None and not _is_heading(row, rows[at + 1 : at + 1 + _HEADINGS]):
            return _across(sheet, rows, at, start, report)
        if (key := _key_column(row, below)) is not None:
            return columns_below(sheet, rows, at, key, report)
    for at, (_line, row) in enumerate(rows[:_TITLE_ROWS]):
        numeric = [column for column, cell in enumerate(row) if is_data(cell)]
        if numeric and 2 * len(numeric) >= sum(not is_missing(cell) for cell in row) > 0:
            key = next((column for column in numeric if time(row[column])), numeric[0])
            if at and sum(map(bool, rows[at - 1][1])) >= max(len(numeric) - 1, 2):
                return columns_below(sheet, rows, at - 1, key, report)
            if len(numeric) > 1:
                rows.insert(at, (0, [""] * max(len(cells) for _n, cells in rows[at : at + 9])))
                return columns_below(sheet, rows, at, key, report)
    return []


def _key_column(row: list[str], below: list[list[str]]) -> int | None:
    """Where `row` is a header: the column of years or ages."""
    keys = [column for column, cell in enumerate(row) if is_key(cell)]
    for cells in below if keys and sum(map(bool, row)) > 1 else ():
        if any(map(is_key, cells)) and not any(map(is_data, cells)):
            return None
        for key in keys:
            shifted = len(cells) == len(row) + 1 and time(cells[key + 1])
            if shifted or (key < len(cells) and is_data(cells[key].removesuffix("+"))):
                return key
    return None


def _is_heading(row: list[str], below: Rows) -> bool:
    """Years that repeat, above the real header, are a fact about each column."""
    years = [cell for cell in row if time(cell)]
    return 2 * len({*years}) <= len(years) and any(any(map(names_years, r)) for _n, r in below)


def _first_year_across(row: list[str], below: list[list[str]]) -> int | None:
    start = next((column for column, cell in enumerate(row) if time(cell)), None)
    if start is None or not below:
        return None
    cells = [cell for cell in row[start:] if cell and not is_key(cell)]
    years = [when.year for cell in cells if (when := time(cell))]
    labelled = any(map(is_key, row))
    if len(years) < (2 if labelled else 3) or len(years) < 0.75 * len(cells):
        return None
    runs_down = all(start < len(cells) and time(cells[start]) for cells in below)
    return start if labelled or (start and not runs_down) or len(years) > 5 else None


def _across(sheet: Sheet, rows: Rows, at: int, start: int, report: Report) -> list[Column]:
    line, head = rows[at]
    width = max(filled_width(row) for _n, row in rows[at:])
    limits.check(_("Cells"), width * len(rows), MOST_CELLS)
    body = [(n, row + [""] * (width - len(row))) for n, row in rows[at:]]
    unread = [(n, row) for n, row in body if not any(map(is_data, row[start:]))]
    skipped = {n for n, _row in unread}
    body = [(n, row) for n, row in body if n not in skipped]
    filled = [c for c in range(start, width) if any(row[c] for _n, row in body)]
    worded = [c for c in filled if not any(is_data(row[c]) for _n, row in body)]
    naming = [*range(start), *(c for c in worded if is_key(cell_at(head, c)))]
    aside = {c for c in filled if set(words(cell_at(head, c))[:1]) & SUMMARIES} | {*worded}
    kept = [c for c in filled if c not in aside]
    if aside := aside - {*naming}:
        text = _("Column {columns} holds totals or remarks, and was not read.")
        report.note(sheet.name, text, columns=spans(column + 1 for column in aside))
    note_unread(sheet, rows[:at] + unread, report)
    report.note(sheet.name, _("The years run across, in row {row}."), row=line)
    lines = [column + 1 for column in kept]
    by_age = any(map(names_ages, head[:start])) and not any(map(names_years, head[:start]))
    columns = []
    for n, row in body:
        names = ["age" * by_age, *(row[c] for c in naming)] if n != line else ["year"]
        label = " ".join(filter(None, names))
        columns.append(Column(sheet.name, label, [row[c] for c in kept], lines, n, across=True))
    return columns
