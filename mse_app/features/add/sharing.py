"""Who can see a stock that the user added, and letting other members do so."""

from dash import html
from dash.development.base_component import Component

from mse_app.access import dependents, own_stocks, ownership, versions
from mse_app.access.levels import Access
from mse_app.config import config
from mse_app.features.add.check import bullets
from mse_app.features.add.revise import stock_of
from mse_app.ui.buttons import action_button
from mse_app.ui.cards import card, stack, tools
from mse_app.ui.page import Outcome, View, action
from mse_core.i18n import _
from mse_core.stocks.stock import Stock


def sharing_card(stock: Stock) -> Component | None:
    if config().is_local:
        return None
    return card(_("Who can see it"), "", html.Div(_state(stock), id="sharing"))


@action(Access.CHANGE)
def share_stock(view: View) -> Outcome:
    own_stocks.share(stock := stock_of(view), view.argument == "yes")
    return Outcome(slots={"sharing": _state(stock)})


def _state(stock: Stock) -> list[Component]:
    if ownership.is_shared(stock.id):
        words = _(
            "Every member can use and export it, and hold workshops on it. Only you can change "
            "it. If you stop sharing, their workshops lose it too."
        )
        button = action_button(_("Stop sharing"), share_stock, "no")
    else:
        words = _("Only you, and the people in any workshop that you hold on it.")
        button = action_button(_("Share with all members"), share_stock, "yes")
    parts = [tools(html.P(words, role="status"), button if config().is_hosted else None)]
    if loans := dependents.loans([version.id for version in versions.history(stock.id)]):
        title = html.P(_("These people see it until their workshop ends:"))
        parts += [title, bullets([loan.words() for loan in loans])]
    return [stack(*parts)]
