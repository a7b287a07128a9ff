"""Agreeing on what a rule must achieve, and locking it."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.workshop.panels import parts
from mse_app.features.workshop.panels.forms import command_button
from mse_app.features.workshop.room import agreed, record
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_app.ui import cards
from mse_app.ui.cards import card
from mse_app.ui.criteria import ordinal
from mse_app.ui.notices import notice
from mse_app.ui.objective_editor import objective_editor
from mse_app.ui.page import View
from mse_core.i18n import _


def layout(meeting: Meeting, view: View) -> Component:
    if meeting.me or meeting.room.locked_at:
        return parts.live("narrow")
    editor = objective_editor(_draft(meeting, view))
    return cards.stack(parts.live(), card(_("Edit the objectives"), "", editor))


def live(meeting: Meeting, view: View) -> list[Any]:
    room = meeting.room
    shown = meeting.scenario if meeting.me or room.locked_at else _draft(meeting, view)
    view.problems |= shown.problems
    items = [
        html.Li([ordinal(position), objective.sentence(shown.stock.unit)])
        for position, objective in enumerate(shown.objectives)
    ]
    if room.locked_at:
        state = parts.received(record.lock_note(meeting))
    elif [*map(str, shown.objectives)] != [*map(str, meeting.scenario.objectives)]:
        state = notice(_("The phones do not show these changes yet."), "warning")
    elif room.hides_results:
        state = notice(_("Results stay hidden until these are agreed and locked."))
    else:
        state = notice(_("These are still open to discussion."))
    listed = html.Ol(items, className="goals") if items else html.P(_("There are none yet."))
    buttons = [] if meeting.me or room.locked_at else _buttons(shown)
    return [card(_("What must a rule achieve?"), "", listed, cards.tools(state, *buttons))]


def _buttons(shown: Scenario) -> list[Component]:
    """They carry the objectives listed beside them, and never an edit that is still on its way."""
    given = {"search": str(Query({"goal": shown.query.all("goal")}))}
    sentences = [objective.sentence(shown.stock.unit) for objective in shown.objectives]
    question = "\n\n".join([_("Lock these objectives? This cannot be undone."), *sentences])
    send = agreed.set_objectives
    return [
        command_button(_("Show on the phones"), send, given | {"lock": False}),
        command_button(_("Agree and lock"), send, given | {"lock": True}, "primary", question),
    ]


def _draft(meeting: Meeting, view: View) -> Scenario:
    """The facilitator's edits are in the link until they are sent to the room."""
    changes = {"goal": view.query.all("goal")} if "goal" in view.query else {}
    return agreed.scenario_of(meeting.room.scenario, changes)
