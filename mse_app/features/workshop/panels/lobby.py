"""Outside any room: opening one, joining one, and going back to one."""

from collections.abc import Sequence

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access import own_stocks, quota
from mse_app.access.guests import joined_rooms
from mse_app.access.levels import Access
from mse_app.access.visitor import visitor
from mse_app.exports.record import moment
from mse_app.features.workshop.panels import welcome
from mse_app.features.workshop.panels.farewell import farewell
from mse_app.features.workshop.panels.forms import command_button
from mse_app.features.workshop.room import agreed, rooms
from mse_app.scenario.scenario import Scenario
from mse_app.storage.rooms import Room
from mse_app.ui import cards, controls, panels
from mse_app.ui.buttons import action_button, page_link
from mse_app.ui.cards import card, legend
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, View, action
from mse_core.i18n import _


def entrance(code: str, problem: str = "") -> Component:
    if ended := farewell(code):
        return ended
    content = [
        html.H1(_("Take part in a workshop")),
        notice(problem, "warning") if problem else None,
        joined(),
        welcome.join_form(code),
    ]
    return html.Div(content, className="sheet room entrance")


def joined() -> Component | None:
    return room_list(_("Rooms that you have joined"), joined_rooms(visitor().id))


def opening(scenario: Scenario) -> Component:
    question = _(rooms.USUAL_QUESTION)
    box = dmc.TextInput(
        id=controls.field("question"),
        label=_("The question"),
        value=question,
        inputProps={"maxLength": rooms.LONGEST_QUESTION},
    )
    hold = dmc.Checkbox(value="yes", label=_("Hide all results until the objectives are locked"))
    tick = dmc.CheckboxGroup([hold], id=controls.field("hold"), value=["yes"])
    rules = agreed.scenario_of(agreed.spelt_out(scenario)).pinned if not scenario.problems else []
    return card(
        _("Open a room"),
        _("It starts from the scenario that you have now: its models, rules and objectives."),
        panels.stock_choice(scenario),
        legend(rules),
        page_link(_("Change them on the Compare page"), "/compare"),
        box,
        tick,
        cards.tools(action_button(_("Open the room"), open_room, look="primary")),
        look="opening",
    )


def room_list(title: str, listed: Sequence[Room], is_own: bool = False) -> Component | None:
    def row(room: Room) -> Component:
        question = _("Delete this room, with its points, votes and decision, for good?")
        delete = command_button(
            _("Delete"), rooms.delete_room, {"code": room.code}, "small", question
        )
        link = html.A(rooms.question_of(room), href=rooms.address(room.code))
        facts = [room.code, moment(room.opened_at), *[_("Ended")] * room.is_ended]
        top = html.Div([link, delete if is_own else None], className="top")
        return html.Li([top, html.Small(" · ".join(facts))])

    rows = html.Ul([*map(row, listed)], className="entries-list")
    return card(title, "", rows) if listed else None


@action(Access.CHANGE)
def open_room(view: View) -> Outcome:
    quota.check()
    question, holds_results = str(view.form.get("question") or ""), bool(view.form.get("hold"))
    own_stocks.lend(view.scenario.stock)
    code = rooms.open_room(view.scenario, question, holds_results)
    return Outcome({"stock": view.scenario.stock.id, "room": code}, rooms.PATH)
