"""Who may see a user's stock. All access flows from an owner, and none can be passed on.

An owner sees it. While an owner shares it, so does every member. A room lends one version to its
participants, while the room goes on and its facilitator sees that version in one of those two ways.
A refit is listed nowhere, and is reached only through its stock, so it is as private as that.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache

from sqlalchemy import ColumnElement, delete, or_, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from mse_app.access.guests import joined_rooms
from mse_app.access.visitor import visitor
from mse_app.config import config
from mse_app.storage import transaction
from mse_app.storage.adoptions import RuleEntry
from mse_app.storage.hosting import StockOwner
from mse_app.storage.rooms import Room
from mse_core.catalogue import is_visible
from mse_core.stocks.versions import ADDED, history

# The owner of what is shared from the machine itself, where every browser is the same person.
MACHINE = "local"


@contextmanager
def hiding_others_stocks() -> Iterator[None]:
    """Inside, the catalogue has only what the visitor may see.

    An added stock that has lost its owner stays hidden, while a folder that an administrator
    named is for every member.
    """
    who = visitor()

    @cache
    def theirs() -> frozenset[str]:
        found = {room.stock for room in joined_rooms(who.id) if lends(room)}
        if who.is_member:
            open_to_them = or_(StockOwner.owner_id == who.id, StockOwner.is_shared)
            found.update(_stocks(open_to_them))
        return frozenset(found)

    def may_see(stock_id: str) -> bool:
        if who.owns_everything or (who.is_member and not ADDED.fullmatch(stock_id)):
            return True
        return stock_id in theirs()

    token = is_visible.set(may_see)
    try:
        yield
    finally:
        is_visible.reset(token)


@contextmanager
def seeing_all_stocks() -> Iterator[None]:
    token = is_visible.set(lambda stock_id: True)
    try:
        yield
    finally:
        is_visible.reset(token)


def reveal(stock_id: str) -> None:
    """Let the rest of this request see a stock that it has just stored."""
    saw = is_visible.get()
    is_visible.set(lambda other: other == stock_id or saw(other))


def lends(room: Room) -> bool:
    """Whether those who take part in it see its stock now."""
    if room.is_ended:
        return False
    # Where nobody signs in, only the machine's own user can have opened it.
    if not (config().is_hosted and ADDED.fullmatch(room.stock)):
        return True
    rows = owners([room.stock])
    if not rows:  # Likewise where a workshop runs beside a password, and it has no other owner.
        return config().workshop
    return any(row.is_shared or row.owner_id == room.facilitator_id for row in rows)


def may_pass_on(stock_id: str) -> bool:
    """Whether the visitor may export it, or open a room on it: not if a room only lends it."""
    who = visitor()
    if who.owns_everything or not (who.is_member and ADDED.fullmatch(stock_id)):
        return who.is_member
    return any(row.is_shared or row.owner_id == who.id for row in owners([stock_id]))


def open_entries(entries: Sequence[RuleEntry]) -> list[RuleEntry]:
    """Those of a stock's record that the visitor may read.

    Two people who added the same files both own the stock, and each keeps a record of their own.
    """
    added = {entry.version for entry in entries if ADDED.fullmatch(entry.version)}
    if (who := visitor()).owns_everything or not added:
        return list(entries)
    rows = owners(added)
    opened = {row.stock for row in rows if row.is_shared or row.owner_id == who.id}
    apart = {(r.stock, r.owner_id) for r in rows if not (r.is_shared or r.owner_id == who.id)}
    return [
        entry
        for entry in entries
        if entry.version not in added - opened and (entry.version, entry.by_id) not in apart
    ]


def forget_own_entries(session: Session, stock_ids: Collection[str]) -> None:
    """Before giving up a stock that another also owns, who would else come to read them."""
    for row in session.scalars(select(StockOwner).where(*_theirs(stock_ids))).all():
        if not row.is_shared:
            session.execute(delete(RuleEntry).filter_by(version=row.stock, by_id=row.owner_id))


def owners(stock_ids: Collection[str]) -> list[StockOwner]:
    with transaction(read_only=True) as session:
        return list(session.scalars(select(StockOwner).where(StockOwner.stock.in_(stock_ids))))


def owned(stock_ids: Collection[str]) -> set[str]:
    """Those of them that are the visitor's."""
    if visitor().owns_everything:
        return set(stock_ids)
    return set(_stocks(*_theirs(stock_ids)))


def owns(stock_id: str) -> bool:
    return bool(owned([stock_id]))


def is_shared(stock_id: str) -> bool:
    """By this visitor."""
    return bool(_stocks(*_theirs([stock_id]), StockOwner.is_shared.is_(True)))


def claim(session: Session, stock_id: str, owner_id: str, is_shared: bool = False) -> None:
    if not session.get(StockOwner, (stock_id, owner_id)):
        with suppress(IntegrityError), session.begin_nested():  # They asked twice at once.
            session.add(StockOwner(stock=stock_id, owner_id=owner_id, is_shared=is_shared))


def inherit(session: Session, earlier: str, stock_id: str) -> None:
    """Give a new version the owner and the sharing of the one before. Two edits take turns here."""
    session.execute(select(StockOwner).filter_by(stock=earlier).with_for_update()).all()
    for row in session.scalars(select(StockOwner).where(*_theirs([earlier]))).all():
        claim(session, stock_id, row.owner_id, row.is_shared)
    if not ADDED.fullmatch(earlier):
        claim(session, stock_id, MACHINE, is_shared=True)


def release(session: Session, stock_ids: Collection[str]) -> None:
    session.execute(delete(StockOwner).where(*_theirs(stock_ids)))


def share(session: Session, stock_id: str, with_members: bool) -> None:
    """Every version that the visitor owns."""
    for each in owned([version.id for version in history(stock_id)]):
        rows = session.scalars(select(StockOwner).where(*_theirs([each]))).all()
        for row in rows:
            row.is_shared = with_members
        if not rows:  # Whoever owns everything may have no record of it yet.
            claim(session, each, MACHINE, with_members)


def _stocks(*conditions: ColumnElement[bool]) -> list[str]:
    with transaction(read_only=True) as session:
        found = session.connection().execute(select(StockOwner.stock).where(*conditions))
        return list(found.scalars().all())


def _theirs(stock_ids: Collection[str]) -> list[ColumnElement[bool]]:
    mine = [] if visitor().owns_everything else [StockOwner.owner_id == visitor().id]
    return [StockOwner.stock.in_(stock_ids), *mine]
