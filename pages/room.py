"""A workshop's room, on the facilitator's projector or on a participant's phone."""

from collections.abc import Iterator

from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.workshop.panels import lobby
from mse_app.features.workshop.panels.room import room_layout, room_slots
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.features.workshop.room.rooms import PATH
from mse_app.features.workshop.room.seats import NotInRoom
from mse_app.ui.page import Page, Slots, View
from mse_core.i18n import N_


def layout(view: View) -> Component:
    try:
        meeting = view.kept["meeting"] = Meeting.of(view.query.get("room"))
        return room_layout(meeting, view)
    except NotInRoom as error:
        return lobby.entrance(view.query.get("room"), str(error))


def draw(view: View) -> Iterator[Slots]:
    try:
        yield room_slots(view.kept.get("meeting") or Meeting.of(view.query.get("room")), view)
    except NotInRoom:
        yield {}


page = Page(PATH, N_("Room"), None, layout, draw, options=("room",), access=Access.JOIN)
