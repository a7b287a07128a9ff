"""The text of a report, as sections and tables whose columns are found by name."""

import codecs
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mse_core import limits
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.tables.report import shown

MOST_ROWS = 1_000_000
MOST_LABELS = 5_000_000  # Cells of one table that are held as text.
LONGEST_LINE = 100_000
_PREAMBLE = 30_000  # Characters from a section's name to its table's header.

# The number by which starter.ss asks for each section that a refusal may name.
REPORT_NUMBERS = {
    "DEFINITIONS": 1,
    "PARAMETERS": 5,
    "DERIVED_QUANTITIES": 6,
    "TIME_SERIES": 16,
    "SPAWN_RECRUIT": 19,
    "AGE_SELEX": 32,
    "NUMBERS_AT_AGE": 35,
    "CATCH_AT_AGE": 40,
    "Natural_Mortality": 43,
}
_RENAMED = {
    "gender": "sex",
    "year": "yr",
    "submorph": "platoon",
    "sub_morph": "platoon",
    "int_age": "age",
    "name": "fleet_name",
    "yr.s": "time",
    "spawn_bio": "spawnbio",
    "biasadj": "biasadjuster",
    "with_env": "with_regime",
}
_FILLERS = {"XX", "Type", "dead"}  # Versions differ in these, and headers differ from their rows.
_BANNER = re.compile(r"#V[23]\.\d|Stock[_ ]Synthesis[_ ]by", re.IGNORECASE)
_TITLE = re.compile(r"\n[ \t]*([A-Za-z][\w()/=]{4,50})(?=\s)")
_END = re.compile(r"\n[ \t]*(?:\n|#|$)")


def is_report(head: bytes) -> bool:
    """A run's other files have the same banner, but say nothing of convergence."""
    text = _decoded(head)
    return bool(_BANNER.search(text[:600])) and "Convergence_Level" in text


def _decoded(content: bytes) -> str:
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if is_wide else "utf-8-sig", "replace")
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text


def number(cell: str) -> float:
    """NaN for NA, _ and whatever else a compiler prints for no number."""
    try:
        value = float(cell)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


@dataclass(frozen=True)
class Table:
    """Columns of labels, then in some tables a column for each age or length."""

    section: str
    columns: list[str]
    bins: Array
    lines: list[str]

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    @cached_property
    def _labels(self) -> list[list[str]]:
        width = len(self.columns)
        limits.check(_("Cells"), width * len(self.lines), MOST_LABELS)
        rows = (line.split(None, width + 4)[: width + 4] for line in self.lines)
        return [[cell for cell in row if cell not in _FILLERS][:width] for row in rows]

    def words(self, column: str) -> list[str]:
        if column not in self:
            message = _('{section} has no column "{column}". Give the Report.sso unchanged.')
            raise InputError(message.format(section=self.section, column=column))
        at = self.columns.index(column)
        return [row[at] if at < len(row) else "" for row in self._labels]

    def numbers(self, column: str) -> Array:
        return np.array([number(cell) for cell in self.words(column)], float)

    def where(self, column: str, *wanted: str) -> "Table":
        cells = self.words(column)
        lines = [line for line, cell in zip(self.lines, cells, strict=True) if cell in wanted]
        return Table(self.section, self.columns, self.bins, lines)

    def by_bin(self) -> Iterator[Array]:
        """Each row's values by age or length."""
        size = self.bins.size
        for line in self.lines:
            cells = line.rsplit(None, size)
            if len(cells) <= size or len(cells[0].split()) + 3 < len(self.columns):
                message = _('{section} is cut short at "{line}". Give the whole Report.sso.')
                raise InputError(message.format(section=self.section, line=shown(line, 40)))
            try:
                values = np.array(cells[1:], float)
            except ValueError:
                values = np.array([number(cell) for cell in cells[1:]])
            yield np.where(np.isfinite(values), values, np.nan)


class Sections:
    def __init__(self, content: bytes) -> None:
        limits.check(_("Unpacked bytes"), len(content), limits.UNPACKED_BYTES)
        self.text = text = _decoded(content)
        limits.check(_("Rows"), text.count("\n"), MOST_ROWS)
        # The last of each, since a table of contents comes first.
        self._starts = {title[1].lower(): title.start(1) for title in _TITLE.finditer(text)}
        for name in [name for name in self._starts if name.startswith("biology_at_age")]:
            self._starts["biology_at_age_in_endyr"] = self._starts[name]  # 3.24 adds to its name.

    @property
    def version(self) -> str:
        found = re.search(r"V(\d\.\d[\w.]{0,12})", self.text[:600])
        return found[1] if found else ""

    def require(self, *sections: str) -> None:
        if missing := [name for name in sections if name.lower() not in self._starts]:
            raise switched_off(missing)

    def opening(self, section: str) -> str:
        """Its first lines, or nothing if it is switched off."""
        at = self._starts.get(section.lower())
        return "" if at is None else self.text[at : at + _PREAMBLE]

    def stated(self, section: str, label: str) -> list[str]:
        """The rest of the line that starts with `label`, a regular expression."""
        pattern = rf"^[ \t]*(?:{label}):?[ \t]+(\S.*)"
        found = re.search(pattern, self.opening(section), re.IGNORECASE | re.MULTILINE)
        return found[1].split() if found else []

    def table(self, section: str, *columns: str) -> Table | None:
        """The section's first table with these columns, if it has one."""
        at = self._starts.get(section.lower(), 0)
        for line in self.opening(section).split("\n")[:120]:
            at += len(line) + 1
            cells = [cell.lower() for cell in line.split() if cell not in _FILLERS]
            header = [_RENAMED.get(cell, cell) for cell in cells]
            if set(columns) <= set(header):
                return self._table(section, header, at)
        return None

    def needed(self, section: str, *columns: str) -> Table:
        if (table := self.table(section, *columns)) is None or not table.lines:
            raise switched_off([section])
        return table

    def _table(self, section: str, header: list[str], at: int) -> Table:
        end = _END.search(self.text, at - 1)
        lines = self.text[at : end.start() if end else None].splitlines()
        limits.check(_("Rows"), len(lines), MOST_ROWS)
        limits.check(_("Cells"), max(map(len, lines), default=0), LONGEST_LINE)
        columns = [cell for cell in header if math.isnan(number(cell))]
        bins = np.array([number(cell) for cell in header[len(columns) :]])
        if bins.size:  # In 3.24 a note or the next section may follow with no empty line.
            is_row = (len(line.split(None, 3)) > 3 and _has_digit(line) for line in lines)
            lines = lines[: next((n for n, holds in enumerate(is_row) if not holds), None)]
        return Table(section, columns, bins, lines)


def _has_digit(line: str) -> bool:
    return line.split(None, 2)[1].isdigit() or line.split(None, 3)[2].isdigit()


def switched_off(sections: list[str]) -> InputError:
    message = _(
        "This report has no {sections}: it was switched off, or the file is cut short. In "
        "starter.ss set the detailed output to 1, or add {numbers} to its custom list, and run "
        "Stock Synthesis again."
    )
    numbers = ", ".join(str(REPORT_NUMBERS[name]) for name in sections)
    return InputError(message.format(sections=", ".join(sections), numbers=numbers))
