"""Named scenarios, with their short links."""

from dash import html
from dash.development.base_component import Component

from mse_app.access.visitor import visitor
from mse_app.config import config
from mse_app.features.saved import saved
from mse_app.features.saved.store import find
from mse_app.ui import cards
from mse_app.ui.cards import heading
from mse_app.ui.notices import notice
from mse_app.ui.page import Page, View
from mse_core.errors import InputError
from mse_core.i18n import N_, _


def layout(view: View) -> Component:
    lead = _("A scenario is a stock with its models, rules, objectives and seed.")
    listing = html.Div(saved.listing(), id=saved.LIST)
    body = cards.columns(saved.saving(view.scenario), listing)
    content = [heading(_("Saved scenarios"), lead), _broken_link(view), body, _about_the_server()]
    return html.Div(content, className="sheet room")


def _about_the_server() -> Component | None:
    if visitor().is_appointed:
        return html.P(html.A(_("Administration"), href="/admin"))
    if not (config().password or config().open):
        return None
    words = _("If you lose your stocks or rooms with a browser, give the administrator this id:")
    return html.P([words, " ", html.Code(visitor().id)], className="help")


def _broken_link(view: View) -> Component | None:
    try:
        if "link" in view.query:
            find(view.query.get("link"))
    except InputError as error:
        return notice(str(error), "error")
    return None


page = Page("/saved", N_("Saved"), None, layout, options=("link",))
