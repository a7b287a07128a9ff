"""Saving a scenario under a name, and the list of those saved."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access import versions
from mse_app.access.levels import Access
from mse_app.config import config
from mse_app.exports.record import moment
from mse_app.features.saved import store
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_app.storage.scenarios import SavedScenario
from mse_app.ui import cards, controls, export_menu
from mse_app.ui.attributes import data
from mse_app.ui.buttons import action_button, icon
from mse_app.ui.cards import card, legend
from mse_app.ui.page import Outcome, View, action, action_name
from mse_core.catalogue import stock_name
from mse_core.i18n import _

LIST = "saved-list"


def saving(scenario: Scenario) -> Component:
    box = dmc.TextInput(
        id=controls.field("name"),
        label=_("Name"),
        value="",
        autoComplete="off",
        inputProps={"maxLength": store.LONGEST_NAME},
    )
    opener = data(**{"open-file": action_name(export_menu.open_file)})
    buttons = cards.tools(
        action_button(_("Save"), save, look="primary"),
        html.Button(_("Open a scenario file…"), className="button", **opener),
    )
    summary = cards.stack(html.Strong(_(scenario.stock.name)), legend(scenario.candidates))
    return card(_("Save the scenario that you have now"), "", summary, box, buttons, look="saving")


def listing() -> Component:
    rows = [_row(scenario) for scenario in store.own_scenarios()]
    listed = html.Ul(rows, className="entries-list") if rows else html.P(_("There are none yet."))
    reading = _("Until you share one, its link opens only for you.")
    if not config().is_hosted:
        reading = _("Links open only on this computer. To send a scenario, download it.")
    return card(_("Your scenarios"), reading, listed)


def _row(scenario: SavedScenario) -> Component:
    code, link = scenario.code, store.short_link(scenario.code)
    stock = Query.parse(scenario.scenario).get("stock")
    known = stock_name(stock)
    about = versions.label(stock, _(known)) if known else _("Its stock is deleted, or not shared")
    facts = [about, moment(scenario.saved_at)]
    state = html.Span(_("Private"), className="verdict")
    sharing = action_button(_("Share"), share, code, "small")
    if scenario.is_shared:
        state = html.Span([icon("check"), _("Shared")], className="verdict met")
        sharing = action_button(_("Stop sharing"), unshare, code, "small")
    question = data(confirm=_("Delete this scenario? Its link will stop working."))
    has_others = config().is_hosted  # On a laptop there is nobody to share with.
    buttons = cards.tools(
        sharing if has_others else None,
        action_button(_("Download"), download, code, "small"),
        action_button(_("Delete"), delete, code, "small", **question),
    )
    name = html.A(scenario.name, href=f"/explore?{scenario.scenario}")
    top = html.Div([name, state if has_others else None], className="top")
    return html.Li([top, html.Small(" · ".join(facts)), html.Code(link, className="link"), buttons])


@action(Access.CHANGE)
def save(view: View) -> Outcome:
    store.save(view.scenario, str(view.form.get("name") or ""))
    return Outcome(slots={LIST: listing()}, message=_("Saved."))


@action(Access.CHANGE)
def share(view: View) -> Outcome:
    store.share(view.argument, True)
    return Outcome(slots={LIST: listing()})


@action(Access.CHANGE)
def unshare(view: View) -> Outcome:
    store.share(view.argument, False)
    return Outcome(slots={LIST: listing()})


@action(Access.CHANGE)
def delete(view: View) -> Outcome:
    store.forget(view.argument)
    return Outcome(slots={LIST: listing()})


@action(Access.VIEW)
def download(view: View) -> Outcome:
    query = Query.parse(store.find(view.argument).scenario)
    return export_menu.download(View(query, view.progress, argument="toml"))
