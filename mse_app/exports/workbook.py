"""The Excel workbook. Text is only ever written as text, so none of it can be a formula."""

import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from mse_app.exports import frames, tables
from mse_app.exports.record import WorkshopRecord
from mse_app.exports.tables import Cell, Table
from mse_app.results.findings import Findings, name
from mse_app.scenario.candidates import Candidate
from mse_app.scenario.file import ScenarioFile
from mse_core import numbers
from mse_core.i18n import _

_TITLE = {"bold": True, "font_size": 13}
_HEAD = {"bold": True, "bottom": 1, "bg_color": "#E7F1FB", "text_wrap": True}
_WRAPPED = {"text_wrap": True, "valign": "top"}
_VERDICTS = {
    True: ("✓ ", {"font_color": "#17663B", "bg_color": "#E3F5EA"}),
    False: ("✗ ", {"font_color": "#A8261E", "bg_color": "#FDEAE8"}),
    None: ("", {}),
}
_NAME_LENGTH = 31


def workbook(findings: Findings, record: WorkshopRecord | None) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        summary = _Sheet(book, _("Summary"), [120])
        summary.passage(
            findings.question(),
            [findings.headline(), *findings.grave_warnings(), *findings.doubts()],
        )
        if record:
            summary.passage(record.title, record.notes)
            summary.passage(_("The decision"), [record.decision] if record.decision else [])
        summary.passage(_("Caveats"), [*findings.caveats()])
        scores = [tables.scorecard(findings), tables.robustness(findings)]
        _Sheet(book, _("Scorecard"), [55, 20]).tables(filter(None, scores))
        if record:
            _Sheet(book, _("Workshop"), [45, 28]).tables(tables.workshop(record))
        _Sheet(book, _("Metrics"), [24, 24, 30, 12]).frame(frames.metrics(findings))
        _Sheet(book, _("By year"), [24, 15]).frame(frames.by_year(findings))
        settings = _Sheet(book, _("Settings"), [55, 55])
        settings.tables([tables.rules(findings), tables.models(findings)])
        settings.passage(_("Scenario file"), ScenarioFile.of(findings.scenario).text().splitlines())
    return content.getvalue()


class _Sheet:
    """Written from the top down."""

    def __init__(self, book: Any, title: str, widths: Sequence[int]) -> None:
        self._book, self._row = book, 0
        self._formats: dict[str, Any] = {}
        self._sheet = book.add_worksheet(title[:_NAME_LENGTH])
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)
        self._sheet.set_column(len(widths) - 1, 40, widths[-1])
        for column, width in enumerate(widths[:-1]):
            self._sheet.set_column(column, column, width)

    def passage(self, title: str, lines: Sequence[str]) -> None:
        self._line([title], _TITLE)
        for line in lines:
            self._line([line], _WRAPPED)
        self._row += 1

    def tables(self, listed: Iterable[Table]) -> None:
        for table in listed:
            self._line([table.title], _TITLE)
            self._line([table.reading], {"italic": True})
            self._line(table.header, _HEAD)
            for row in table.rows:
                self._line(row, _WRAPPED)
            self._row += 1

    def frame(self, frame: pd.DataFrame) -> None:
        self._line(list(frame), _HEAD)
        for row in frame.astype(object).itertuples(index=False):
            self._line(row, {})
        self._sheet.freeze_panes(1, 0)
        self._sheet.autofilter(0, 0, len(frame), frame.shape[1] - 1)

    def _line(self, cells: Sequence[Any], look: dict[str, Any]) -> None:
        for column, cell in enumerate(cells):
            self._write(column, cell, look)
        self._row += 1

    def _write(self, column: int, cell: Any, look: dict[str, Any]) -> None:
        sheet, place = self._sheet, (self._row, column)
        if isinstance(cell, Cell):
            mark, colours = _VERDICTS[cell.is_met]
            look = look | colours | {"align": "right"}
            if cell.notes:
                sheet.write_comment(*place, "\n".join(cell.notes))
            if math.isfinite(cell.value):
                look["num_format"] = (f'"{mark}"' if mark else "") + _digits(cell)
            cell = cell.value if math.isfinite(cell.value) else mark + cell.text
        if (key := repr(look)) not in self._formats:
            self._formats[key] = self._book.add_format(look)
        style = self._formats[key]
        if isinstance(cell, str | Candidate):
            sheet.write_string(*place, cell if isinstance(cell, str) else name(cell), style)
        elif isinstance(cell, bool):
            sheet.write_boolean(*place, cell, style)
        elif cell is not None and math.isinf(cell):
            sheet.write_string(*place, numbers.amount(cell), style)
        elif cell is not None and not math.isnan(cell):
            sheet.write_number(*place, cell, style)


def _digits(cell: Cell) -> str:
    if cell.is_share:
        return "0.0%"
    if float(cell.value).is_integer() or abs(cell.value) >= 100:
        return "#,##0"
    return "0." + "0" * min(2 - math.floor(math.log10(abs(cell.value))), 8)
