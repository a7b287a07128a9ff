"""A stock that somebody adds is theirs alone until they share it, or open a room on it.

A refit is listed nowhere, and is reached only through its stock, so it is as private as that.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from sqlalchemy import ColumnElement, delete, or_, select, update
from sqlalchemy.exc import IntegrityError

from mse_app.access.guests import joined_rooms
from mse_app.access.visitor import visitor
from mse_app.storage import transaction
from mse_app.storage.hosting import StockOwner
from mse_core.catalogue import is_visible

# How the app names what is added through it. One that has lost its owner stays hidden, while a
# folder that an administrator named is for every member.
_ADDED = re.compile(r".*-[0-9a-f]{12}")


@contextmanager
def hiding_others_stocks() -> Iterator[None]:
    """Inside, the catalogue has only what the visitor may see."""
    who = visitor()

    @cache
    def theirs() -> frozenset[str]:
        found = {room.stock for room in joined_rooms(who.id)}
        if who.is_member:
            open_to_them = or_(StockOwner.owner_id == who.id, StockOwner.is_shared)
            with transaction(read_only=True) as session:
                found.update(session.scalars(select(StockOwner.stock).where(open_to_them)))
        return frozenset(found)

    def may_see(stock_id: str) -> bool:
        if who.owns_everything or (who.is_member and not _ADDED.fullmatch(stock_id)):
            return True
        return stock_id in theirs()

    token = is_visible.set(may_see)
    try:
        yield
    finally:
        is_visible.reset(token)


@contextmanager
def seeing_all_stocks() -> Iterator[None]:
    """For storing one: until it has an owner, nobody can see it."""
    token = is_visible.set(lambda stock_id: True)
    try:
        yield
    finally:
        is_visible.reset(token)


def claim(stock_id: str) -> None:
    """Make the visitor an owner, and let the rest of their request see it."""
    with suppress(IntegrityError), transaction() as session:  # They own it already.
        session.add(StockOwner(stock=stock_id, owner_id=visitor().id))
    saw = is_visible.get()
    is_visible.set(lambda other: other == stock_id or saw(other))


def release(stock_id: str) -> bool:
    """Give it up. True if nobody owns it any more."""
    with transaction() as session:
        session.execute(delete(StockOwner).where(*_theirs(stock_id)))
        return session.scalar(select(StockOwner).where(StockOwner.stock == stock_id)) is None


def owns(stock_id: str) -> bool:
    return visitor().owns_everything or bool(_sharing(stock_id))


def is_shared(stock_id: str) -> bool:
    """By this visitor."""
    return any(_sharing(stock_id))


def share(stock_id: str, with_members: bool) -> None:
    claim(stock_id)  # Whoever owns everything may have no record of it yet.
    with transaction() as session:
        session.execute(update(StockOwner).where(*_theirs(stock_id)).values(is_shared=with_members))


def _sharing(stock_id: str) -> list[bool]:
    with transaction(read_only=True) as session:
        return list(session.scalars(select(StockOwner.is_shared).where(*_theirs(stock_id))))


def _theirs(stock_id: str) -> list[ColumnElement[bool]]:
    mine = [] if visitor().owns_everything else [StockOwner.owner_id == visitor().id]
    return [StockOwner.stock == stock_id, *mine]
