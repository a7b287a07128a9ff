"""The one OM that the Stock page describes, and small pieces that its topics share."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.scenario.scenario import Scenario
from mse_app.ui.notices import notice
from mse_core import specs
from mse_core.errors import InputError
from mse_core.fitting.store import StoredFit
from mse_core.i18n import _
from mse_core.models.choose import model_entry
from mse_core.models.model import OperatingModel
from mse_core.models.production.model import Production
from mse_core.stocks.series import Series
from mse_core.stocks.stock import Stock


@dataclass(frozen=True)
class Shown:
    stock: Stock
    om: str  # With any changes.
    model: OperatingModel

    @classmethod
    def of(cls, scenario: Scenario) -> "Shown":
        """Where OMs are pooled, the one with most weight."""
        study = scenario.study
        om = next(om for om, ensemble in study.ensembles.items() if ensemble is study.lead)
        return cls(scenario.stock, om, study.lead.model)

    @property
    def name(self) -> str:
        return specs.split(self.om)[0]

    @property
    def label(self) -> str:
        return model_label(self.stock, self.om)

    @property
    def production(self) -> Production:
        if not isinstance(self.model, Production):
            raise InputError(_("This kind of model is not fitted to the data."))
        return self.model

    @cached_property
    def fit(self) -> StoredFit:
        """The one in use, which may be a refit."""
        return self.production.stored_fit(self.stock)

    def fitted_series(self) -> Series:
        if self.stock.series is None:
            raise InputError(_("This needs the data that were fitted, which this stock lacks."))
        return self.stock.series


def model_label(stock: Stock, om: str) -> str:
    name, changes = specs.split(om)
    label = _(model_entry(stock, name).label) or name
    if "refit" in changes:
        return _("{model}, your refit").format(model=label)
    return _("{model}, with your changes").format(model=label) if changes else label


def part(title: str, reading: Any, *content: Any) -> Component:
    """A heading, a line on how to read what follows, and what follows."""
    top = [html.H2(title), html.P(reading, className="lead") if reading else None]
    return html.Section([html.Div(top), *content], className="part")


def grid(cards: Iterable[Component | None], look: str = "grid") -> Component:
    """Looks: "grid" for two columns, "multiples" for many small charts."""
    return html.Div([card for card in cards if card is not None], className=look)


def warnings(messages: Iterable[str]) -> list[Component]:
    return [notice(message, "warning") for message in dict.fromkeys(messages) if message]


def with_range(figure: str, low: str, high: str) -> Component:
    """A table's cell: a figure, and beside it the interval, unless there is none."""
    spread = None if low == high else html.Span(f" ({low}–{high})", className="spread")
    return html.Span([figure, spread], className="figure")
