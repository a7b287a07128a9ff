"""The columns of a table, and the tests of rows and cells that finding them takes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from mse_core.i18n import _
from mse_core.tables.cells import is_number, names_ages, names_years, time
from mse_core.tables.report import Report, shown, spans
from mse_core.tables.text import Sheet

Rows = list[tuple[int, list[str]]]

SUMMARIES = {"total", "totals", "totaux", "sum", "somme", "suma", "mean", "average", "moyenne"}
SUMMARIES |= {"media", "promedio", "grand", "min", "max"}


@dataclass(frozen=True)
class Column:
    """A column of the table, or a row where the years run across."""

    file: str
    header: str
    cells: Sequence[str]
    lines: Sequence[int]  # Each cell's row in the file; its column where the years run across.
    position: int
    across: bool = False
    over: str = ""  # The heading that spans this column, in a stacked header.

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

    def only(self, kept: Sequence[int]) -> "Column":
        cells, lines = [self.cells[at] for at in kept], [self.lines[at] for at in kept]
        return replace(self, cells=cells, lines=lines)


def filled_width(row: list[str]) -> int:
    return next((len(row) - back for back, cell in enumerate(reversed(row)) if cell), 0)


def is_data(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or time(cell) is not None)


def is_key(cell: str) -> bool:
    return names_years(cell) or names_ages(cell)


def note_unread(sheet: Sheet, rows: Rows, report: Report) -> None:
    if rows := [(line, row) for line, row in rows if line]:
        report.note(
            sheet.name,
            _('Titles, notes and totals were not read as data: row {rows} ("{text}").'),
            rows=spans(line for line, _row in rows),
            text=shown(" / ".join(" ".join(filter(None, row)) for _n, row in islice(rows, 5)), 120),
        )


def filled_on(cells: Iterable[str]) -> list[str]:
    """A merged cell is saved as its text, and then blanks."""
    last = ""
    return [last := cell or last for cell in cells]


def cell_at(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""
