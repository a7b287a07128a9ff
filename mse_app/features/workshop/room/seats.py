"""Who the visitor is in a room. Everything that reads or changes a room starts here."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Annotated, Any, TypeVar

from pydantic import Field, validate_call
from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from mse_app.access import audit
from mse_app.access.network import Refused
from mse_app.access.visitor import visitor
from mse_app.storage import transaction
from mse_app.storage.rooms import Participant, Room
from mse_app.ui.typed_text import read_code
from mse_core.errors import InputError
from mse_core.i18n import _

F = TypeVar("F", bound=Callable[..., Any])
Id = Annotated[int, Field(ge=0, lt=2**31)]

COMMANDS: dict[str, Callable[..., Any]] = {}

# The command being run, with those of its arguments that the audit log may keep for good. Those
# leave out what people wrote, and their ballots and points.
_running: ContextVar[tuple[str, dict[str, Any]]] = ContextVar("command", default=("change", {}))
_LOGGED = {"mp", "person", "proposal", "vote", "game", "lock", "is_open", "is_ended", "by"}

# Built once: every poll runs it, and building it costs more than running it.
_IS_MINE = (Participant.room_id == Room.id) & (Participant.visitor_id == bindparam("visitor"))
_SEAT = (
    select(Room, Participant).outerjoin(Participant, _IS_MINE).where(Room.code == bindparam("code"))
)


class NotInRoom(Refused):
    """The same whether or not the room exists, so that it is no help in guessing codes."""

    def __init__(self) -> None:
        super().__init__(_("You are not in this room, or its workshop has ended."))


def command(function: F) -> F:
    """Let browsers call it with a room's code. They repeat a call whose answer was lost."""
    name, checked = function.__name__, validate_call(function)

    @wraps(function)
    def run(*arguments: Any, **given: Any) -> Any:
        token = _running.set((name, {key: given[key] for key in _LOGGED & given.keys()}))
        try:
            return checked(*arguments, **given)
        finally:
            _running.reset(token)

    COMMANDS[name] = run
    return function


def seat(session: Session, code: str) -> tuple[Room, Participant | None]:
    """The room, and the visitor as a participant; None for its facilitator."""
    asked = {"code": read_code(code), "visitor": visitor().id}
    room, me = session.execute(_SEAT, asked).first() or (None, None)
    if room and me and not (me.is_removed or room.is_ended):
        return room, me
    if room and not me and visitor().is_member and visitor().owns(room.facilitator_id):
        return room, None
    raise NotInRoom


def locked(session: Session, code: str) -> Room | None:
    """A room's changes take turns, so that no ballot slips in as its vote closes."""
    return session.scalar(select(Room).where(Room.code == read_code(code)).with_for_update())


@contextmanager
def facilitating(
    code: str, redraws: bool = True, even_if_ended: bool = False
) -> Iterator[tuple[Session, Room]]:
    """What needs no redraw, such as the page on show, is no change to the room, nor logged."""
    with transaction() as session:
        locked(session, code)
        room, me = seat(session, code)
        if me:
            raise Refused(_("Only the facilitator can do that."))
        if room.is_ended and not even_if_ended:
            message = _("This workshop has ended, and its record is closed. Reopen it first.")
            raise InputError(message)
        room.revision += redraws
        yield session, room
        if redraws:
            _log(session, room)


@contextmanager
def taking_part(code: str) -> Iterator[tuple[Session, Room, Participant]]:
    with transaction() as session:
        locked(session, code)
        room, me = seat(session, code)
        if not me:
            raise Refused(_("Only participants can do that. Join on another device."))
        room.activity += 1
        yield session, room, me
        _log(session, room, participant=me.id)


def _log(session: Session, room: Room, **more: Any) -> None:
    name, given = _running.get()
    audit.record(session, "room", room.code, name, **given, **more)


def look_at(code: str) -> Room:
    """For checks that are too slow to make while others wait."""
    with transaction(read_only=True) as session:
        return seat(session, code)[0]


def need_results(room: Room) -> None:
    if room.hides_results:
        raise Refused(_("The objectives must be agreed and locked first."))
