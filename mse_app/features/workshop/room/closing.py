"""Ending a room closes its record. Reopening or amending it is an entry: who, when and why."""

from sqlalchemy.orm import Session

from mse_app.access.visitor import visitor
from mse_app.features.workshop.room import agreed, changes
from mse_app.features.workshop.room.seats import command, facilitating
from mse_app.storage.rooms import Room, RoomEntry
from mse_app.ui.typed_text import tidy
from mse_core.errors import InputError
from mse_core.i18n import _

LONGEST_NAME = 80
LONGEST_WHY = 400


@command
def set_ended(code: str, is_ended: bool) -> None:
    """Participants lose their access, and the record stays.

    Programs for release 0.1.0 also reopen a room by it. The report then says that nobody said why.
    """
    _set_ended(code, is_ended, visitor().name, "")


@command
def reopen(code: str, by: str, why: str) -> None:
    _set_ended(code, False, *_signed(by, why))


@command
def amend(code: str, mp: str, reasons: str, by: str, why: str) -> None:
    """Change the decision of an ended room, without letting anybody back in."""
    reasons, (by, why) = agreed.read_reasons(reasons), _signed(by, why)
    with facilitating(code, even_if_ended=True) as (session, room):
        if not room.is_ended:
            raise InputError(_("This workshop is still open. Record the decision in it."))
        if not room.decided_at or (mp, reasons) != (room.decision, room.reasons):
            _enter(session, room, "amend", by, why)
            agreed.set_decision(room, mp, reasons)


def _set_ended(code: str, is_ended: bool, by: str, why: str) -> None:
    with facilitating(code, even_if_ended=True) as (session, room):
        if room.is_ended != is_ended:
            _enter(session, room, "end" if is_ended else "reopen", by, why)
            room.is_ended = is_ended


def _signed(by: str, why: str) -> tuple[str, str]:
    return (
        tidy(by, _("Your name"), LONGEST_NAME, is_needed=True),
        tidy(why, _("Why"), LONGEST_WHY, is_needed=True),
    )


def _enter(session: Session, room: Room, kind: str, by: str, why: str) -> None:
    facts = [*map(list, changes.facts(session, room))]
    session.add(RoomEntry(room_id=room.id, kind=kind, by=by, why=why, facts=facts))
