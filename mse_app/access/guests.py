"""What joining a room lets somebody see of the rest of the app."""

from sqlalchemy import select

from mse_app.scenario.query import Query
from mse_app.storage import transaction
from mse_app.storage.rooms import Participant, Room

GUEST_PAGES = ("/explore", "/rules", "/compare", "/stock", "/learn", "/present")


def guest_may_view(visitor_id: str, path: str, query: Query) -> bool:
    return path in GUEST_PAGES and any(
        room.stock == query.get("stock") and not room.hides_results
        for room in joined_rooms(visitor_id)
    )


def joined_rooms(visitor_id: str, is_ended: bool = False) -> list[Room]:
    """Those that are still going on, or else those that have ended, the latest first."""
    theirs = select(Room).join(Participant).where(Participant.visitor_id == visitor_id)
    found = theirs.where(~Participant.is_removed, Room.is_ended == is_ended)
    with transaction(read_only=True) as session:
        return list(session.scalars(found.order_by(Room.id.desc())))
