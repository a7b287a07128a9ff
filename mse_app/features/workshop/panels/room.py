"""A room's page: its heading, its steps, and the marks that tell a browser what it is showing."""

from collections.abc import Callable
from typing import Any, NamedTuple

from dash import html
from dash.development.base_component import Component

from mse_app.features.workshop.panels import (
    closed,
    decision,
    game,
    objectives,
    parts,
    priorities,
    rules,
    vote,
    welcome,
)
from mse_app.features.workshop.room import rooms
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.features.workshop.room.rooms import GROUPS, STEP, STEPS
from mse_app.ui.attributes import attrs, data
from mse_app.ui.buttons import edit_button
from mse_app.ui.controls import fold
from mse_app.ui.glossary import terms
from mse_app.ui.page import Slots, View
from mse_app.ui.reading import read_choice
from mse_app.ui.version_notice import version_notice
from mse_core.i18n import _

_SEEN = "room-seen"
_REDRAWS_A_SECOND = 20  # For all of a room's phones together, however fast people send things in.


class Step(NamedTuple):
    layout: Callable[[Meeting, View], Component]
    live: Callable[[Meeting, View], list[Any]]
    needs_results: bool = True
    is_shared: bool = False  # Whether phones show what other people send in.


_STEPS = {
    "join": Step(welcome.layout, welcome.live, needs_results=False),
    "objectives": Step(objectives.layout, objectives.live, needs_results=False),
    "game": Step(game.layout, game.live),
    "rules": Step(rules.layout, rules.live, is_shared=True),
    "points": Step(priorities.layout, priorities.live, needs_results=False, is_shared=True),
    "vote": Step(vote.layout, vote.live),
    "decision": Step(decision.layout, decision.live),
}
_NOT_YET = Step(lambda meeting, view: parts.not_yet(), lambda meeting, view: [])


def room_layout(meeting: Meeting, view: View) -> Component:
    room, me = meeting.room, meeting.me
    name, step = _step(meeting, view)
    corner = html.P([html.Bdi(me.name), " · ", _(GROUPS[me.group])]) if me else None
    code = html.P([html.Small(_("Room code")), welcome.code_text(room.code)], className="corner")
    titles = [
        html.P(_(meeting.scenario.stock.name), className="place-name"),
        html.H1(rooms.question_of(room)),
    ]
    content = [
        html.Div([html.Div([*titles, corner]), None if me else code], className="room-top"),
        _tabs(meeting, name),
        closed.banner() if room.is_ended else None,
        *([] if me else version_notice(room.stock, meeting.scenario.query, rooms.LOBBY)),
        step.layout(meeting, view),
        None if name == "join" else fold(_("Glossary"), [terms()]),
        html.Div(id=_SEEN, hidden=True),
    ]
    look = f"sheet room {'participant' if me else 'facilitator'}" + " ended" * room.is_ended
    return html.Div(content, className=look, **data(room=room.code, revision=room.revision))


def room_slots(meeting: Meeting, view: View) -> Slots:
    _name, step = _step(meeting, view)
    pause = meeting.headcount / _REDRAWS_A_SECOND if meeting.me else 0
    seen = html.Span(**data(activity=meeting.room.activity, pause=pause))
    is_live = step.is_shared or not meeting.me
    return {parts.LIVE: step.live(meeting, view), _SEEN: [seen] if is_live else []}


def _step(meeting: Meeting, view: View) -> tuple[str, Step]:
    name = read_choice(view, STEP, STEPS, meeting.room.step)
    return name, _NOT_YET if _is_shut(meeting, name) else _STEPS[name]


def _is_shut(meeting: Meeting, name: str) -> bool:
    return _STEPS[name].needs_results and meeting.room.hides_results


def _tabs(meeting: Meeting, current: str) -> Component:
    def tab(name: str) -> Component:
        state: dict[str, Any] = attrs(aria_current="step") if name == current else {}
        look = "shut" if _is_shut(meeting, name) else ""
        changes = {STEP: name, "mp": None}
        return edit_button(_(STEPS[name]), changes, look, **state, **data(refocus=name))

    about = attrs(aria_label=_("Steps of the workshop"))
    return html.Div([*map(tab, STEPS)], className="room-steps", role="group", **about)
