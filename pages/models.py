"""Models of one's own: keep one under a name, and choose which count and how much."""

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.models.keeping import keeping_card
from mse_app.features.models.uses import uses_card
from mse_app.ui.cards import heading
from mse_app.ui.page import Page, View
from mse_app.ui.version_notice import version_notice
from mse_core.i18n import N_, _


def layout(view: View) -> Component:
    scenario = view.scenario
    title = _("Models of {stock}").format(stock=_(scenario.stock.name))
    lead = _("Each is one way that the stock might really be.")
    cards = [keeping_card(scenario), uses_card(scenario)]
    parts = [
        heading(title, lead),
        *version_notice(scenario.stock.id, view.query),
        *(cards if scenario.om_changes else reversed(cards)),
    ]
    return html.Div(parts, className="sheet adding")


page = Page("/models", N_("Models"), None, layout, access=Access.CHANGE)
