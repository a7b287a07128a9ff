"""Enough about a room for a screen to tell whether it must be drawn again."""

import threading
from typing import Any

from cachetools import TTLCache, cached
from sqlalchemy import select
from sqlalchemy.orm import Session

from mse_app.access.visitor import visitor
from mse_app.features.workshop.room.rooms import address
from mse_app.features.workshop.room.seats import seat
from mse_app.features.workshop.room.votes import open_one
from mse_app.storage import transaction
from mse_app.storage.rooms import Participant, Room
from mse_app.ui.typed_text import read_code

Status = dict[str, Any]

FRESH_SECONDS = 0.3  # A room's phones share one look at the database for this long.


def latest(code: str) -> Status:
    present, status = _for_participants(read_code(code))
    if visitor().id in present:
        return status
    with transaction(read_only=True) as session:
        room, me = seat(session, code)
        return _status(session, room, leads=not me)


def forget() -> None:
    _for_participants.cache_clear()


@cached(TTLCache(256, FRESH_SECONDS), lock=threading.Lock())
def _for_participants(code: str) -> tuple[set[str], Status]:
    with transaction(read_only=True) as session:
        room = session.scalar(select(Room).where(Room.code == code, ~Room.is_ended))
        if room is None:
            return set(), {}
        seated = (Participant.room_id == room.id, ~Participant.is_removed)
        present = set(session.scalars(select(Participant.visitor_id).where(*seated)))
        return present, _status(session, room, leads=False)


def _status(session: Session, room: Room, leads: bool) -> Status:
    page = address(room.code, room.step)
    return {
        "revision": room.revision,
        "activity": room.activity,
        "page": page,
        "view": room.view or page,
        "ballot": address(room.code, "vote") if open_one(session, room) else None,
        "leads": leads,
        "stock": room.stock,
        "scenario": room.scenario,
        "hidden": room.hides_results,
        "ended": room.is_ended,
    }
