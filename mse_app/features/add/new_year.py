"""One more year of a stock's data, as typed. The URL holds `next.SERIES=TEXT` and `next_tac`."""

import math

from dash import html
from dash.development.base_component import Component

from mse_app.adoption.record import Record
from mse_app.ui import controls
from mse_app.ui.page import View
from mse_app.ui.reading import typed_amount
from mse_core import numbers
from mse_core.errors import InputError
from mse_core.i18n import _, captioned
from mse_core.stocks.series import CATCH, MEAN_LENGTH, Series
from mse_core.stocks.stock import Stock

NEXT, NEXT_TAC = "next", "next_tac"


class NewYear:
    def __init__(self, view: View, stock: Stock, series: Series) -> None:
        self.view, self.year = view, int(series.years[-1]) + 1
        columns = {CATCH: (_("Catch ({unit})").format(unit=stock.unit), series.catch)}
        columns |= {name: (stock.index_label(name), v) for name, v in series.indices.items()}
        if series.mean_length is not None:
            columns[MEAN_LENGTH] = (_("Mean length"), series.mean_length)
        self.columns = columns
        self.problems: list[str] = []
        record = Record.of(stock)
        self.recorded = {f"{NEXT}.{n}": v for n, v in record.values_in(self.year).items()}
        if self.year in record.tacs:
            self.recorded[NEXT_TAC] = record.tacs[self.year]
        self.values = {
            name: self._read(f"{NEXT}.{name}", label, name != MEAN_LENGTH)
            for name, (label, _values) in columns.items()
        }
        self.tac_label = _("TAC in {year} ({unit})").format(year=self.year, unit=stock.unit)
        self.tac = self._read(NEXT_TAC, self.tac_label, True)

    def fields(self) -> Component:
        boxes = []
        for name, (label, values) in self.columns.items():
            last = values[-1]
            value = numbers.NO_VALUE if math.isnan(last) else numbers.formatted(last, ".7g")
            before = captioned(self.year - 1, value)
            boxes.append(self._box(f"{NEXT}.{name}", label, before))
        tac = self._box(NEXT_TAC, self.tac_label, _("The last catch stands in for it, if not set"))
        return html.Div([*boxes, tac], className="fields narrow")

    def _box(self, key: str, label: str, help: str) -> Component:
        if key in self.recorded:
            value = numbers.formatted(self.recorded[key], ".7g")
            help = _("Left empty, it is {value}, as recorded with the advice").format(value=value)
        return controls.text(key, label, self.view.query.get(key), help)

    def _read(self, key: str, label: str, may_be_zero: bool) -> float | None:
        try:
            text = self.view.query.get(key).strip()
            return typed_amount(text, may_be_zero) if text else self.recorded.get(key)
        except InputError as error:
            self.view.problems[key] = str(error)
            self.problems.append(captioned(label, error))
            return None
