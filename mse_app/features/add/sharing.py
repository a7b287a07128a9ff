"""Letting other members see a stock that the user added."""

from dash import html
from dash.development.base_component import Component

from mse_app.access import own_stocks, ownership
from mse_app.access.levels import Access
from mse_app.config import config
from mse_app.features.add.revise import stock_of
from mse_app.ui.buttons import action_button
from mse_app.ui.cards import card
from mse_app.ui.page import Outcome, View, action
from mse_core.i18n import _
from mse_core.stocks.stock import Stock


def sharing_card(stock: Stock) -> Component | None:
    if not config().is_hosted:
        return None
    return card(_("Who can see it"), "", html.Div(_state(stock), id="sharing", className="tools"))


@action(Access.CHANGE)
def share_stock(view: View) -> Outcome:
    own_stocks.share(stock := stock_of(view), view.argument == "yes")
    return Outcome(slots={"sharing": _state(stock)})


def _state(stock: Stock) -> list[Component]:
    if ownership.is_shared(stock.id):
        words = _("Every member can use and export it. Only you can change it.")
        button = action_button(_("Stop sharing"), share_stock, "no")
    else:
        words = _("Only you, and the people in any workshop that you hold on it.")
        button = action_button(_("Share with all members"), share_stock, "yes")
    return [html.P(words, role="status"), button]
