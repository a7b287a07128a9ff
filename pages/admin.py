"""Who has stored what? For the server's administrator."""

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.admin import admin
from mse_app.ui import cards
from mse_app.ui.page import Page, View
from mse_core.i18n import N_, _


def layout(view: View) -> Component:
    lead = _("What people have stored on this server, largest first.")
    listed = html.Div(admin.listing(), id=admin.LIST, className="stack")
    body = cards.stack(admin.receiver(), listed)
    return html.Div([cards.heading(_("Administration"), lead), body], className="sheet room admin")


page = Page("/admin", N_("Administration"), None, layout, access=Access.ADMINISTER)
