"""A stock that the user added: edit it, add a year, export it or delete it."""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.access import own_stocks
from mse_app.features.add import revise
from mse_app.features.add.sharing import sharing_card
from mse_app.ui.cards import heading
from mse_app.ui.notices import notice
from mse_app.ui.page import Page, Slots, View
from mse_core.i18n import N_, _


def layout(view: View) -> Component:
    stock = revise.stock_of(view)
    lead = _("An exported file holds the data, the models and their fits.")
    parts: list[Component | None] = [heading(stock.name, lead, revise.export_button())]
    if own_stocks.may_change(stock):
        parts += [sharing_card(stock), *revise.cards(view, stock)]
    else:
        parts.append(notice(_("Only a stock that you added can be changed or deleted.")))
    return html.Div(parts, className="sheet adding")


def draw(view: View) -> Iterator[Slots]:
    revise.check_entries(view)
    yield {}


page = Page("/manage", N_("Change a stock"), None, layout, draw, revise.KEYS)
