"""A stock that the user added: edit it, add a year, see its versions, export it or delete it."""

from collections.abc import Iterator
from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from mse_app.access import own_stocks, ownership, versions
from mse_app.features.add import history, revise
from mse_app.features.add.sharing import sharing_card
from mse_app.ui.buttons import page_link
from mse_app.ui.cards import heading
from mse_app.ui.notices import notice
from mse_app.ui.page import Page, Slots, View
from mse_app.ui.version_notice import version_notice
from mse_core.catalogue import stock_name
from mse_core.errors import InputError
from mse_core.i18n import N_, _


def layout(view: View) -> Component:
    try:
        parts = _parts(view)
    except InputError as damage:  # Its owner must still be able to delete it.
        stock_id = view.query.get("stock")
        if not (versions.history(stock_id) and ownership.owns(stock_id)):
            raise
        name = stock_name(stock_id) or stock_id
        parts = [heading(name), notice(str(damage), "error"), history.deleting_card(stock_id, name)]
    return html.Div(parts, className="sheet adding")


def draw(view: View) -> Iterator[Slots]:
    with suppress(InputError):  # The layout has said why.
        revise.check_entries(view)
    yield {}


def _parts(view: View) -> list[Component | None]:
    stock = revise.stock_of(view)
    lead = _("An exported file holds the data, the models and their fits.")
    tools = [revise.export_button()] if ownership.may_pass_on(stock.id) else []
    if tools:
        tools.insert(0, page_link(_("Models"), "/models", "button"))
    newer = version_notice(stock.id, view.query)
    top = [heading(stock.name, lead if tools else "", *tools), *newer]
    if not own_stocks.may_change(stock):
        return [*top, notice(_("Only a stock that you added can be changed or deleted."))]
    return [
        *top,
        *([history.earlier_card(stock)] if newer else revise.cards(view, stock)),
        history.versions_card(stock),
        sharing_card(stock),
        history.deleting_card(stock.id, stock.name),
    ]


page = Page("/manage", N_("Change a stock"), None, layout, draw, revise.KEYS)
