"""What a participant keeps of a workshop that has ended: its decision, and nothing else."""

from dash import html
from dash.development.base_component import Component

from mse_app.access.guests import joined_rooms
from mse_app.access.visitor import visitor
from mse_app.exports.record import moment
from mse_app.features.workshop.room import changes, record, rooms
from mse_app.storage.rooms import Room
from mse_app.ui.cards import card
from mse_app.ui.notices import notice
from mse_app.ui.typed_text import read_code
from mse_core.catalogue import is_visible
from mse_core.errors import InputError
from mse_core.i18n import _


def farewell(code: str) -> Component | None:
    """None unless the visitor was in this room when it ended."""
    ended = joined_rooms(visitor().id, is_ended=True)
    if not (room := next((room for room in ended if room.code == read_code(code)), None)):
        return None
    amended = _("This record was reopened or amended after the end.")
    decided = card(
        _("The decision"),
        moment(room.decided_at) if room.decided_at else "",
        html.P(_decision(room), className="finding"),
        html.P(room.reasons, className="reasons"),
        notice(amended, "warning") if changes.is_amended(room) else None,
        look="decided",
    )
    content = [
        html.H1(rooms.question_of(room)),
        html.P(_("This workshop has ended. Thank you for taking part."), className="lead"),
        decided,
        html.A(_("Join another room"), href=rooms.LOBBY),
    ]
    return html.Div(content, className="sheet room entrance")


def _decision(room: Room) -> str:
    """The room no longer lends its stock, which is read here only for the name of the rule."""
    token = is_visible.set(lambda stock_id: stock_id == room.stock)
    try:
        return record.decision(room) or _("No decision was recorded.")
    except InputError:
        return _("The stock is gone, so the chosen rule can no longer be named.")
    finally:
        is_visible.reset(token)
