"""What people have stored on the server, whose it is, and how large. Callers check who may know."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from sqlalchemy import Row, select
from sqlalchemy.orm import Session

from mse_app.access.ownership import seeing_all_stocks
from mse_app.storage import Base, transaction
from mse_app.storage.audit import AuditEntry
from mse_app.storage.hosting import StockOwner
from mse_app.storage.rooms import Room
from mse_app.storage.scenarios import SavedScenario
from mse_core.catalogue import stock_name
from mse_core.files import home
from mse_core.fitting.store import FOLDER
from mse_core.stocks.versions import library, user_stocks

Kind = Literal["stock", "room", "scenario", "refit"]
KINDS: tuple[Kind, ...] = ("stock", "room", "scenario", "refit")


@dataclass(frozen=True)
class Holding:
    kind: Kind
    id: str  # A stock's lasting identity, a code, or a refit's key.
    name: str
    owner: str  # A visitor's id. Empty where there is none, as for what a command stored.
    bytes: int
    versions: tuple[str, ...] = ()  # Of a stock, those that this owner has.


def holdings(owner: str | None = None) -> list[Holding]:
    """Everybody's, or one person's. A stock that two people added is listed for each."""
    with transaction(read_only=True) as session, seeing_all_stocks():
        parts = (_stocks, _rooms, _scenarios, _refits)
        return [holding for part in parts for holding in part(session, owner)]


def names() -> dict[str, str]:
    """By id, of those who have changed anything. A cookie has no name."""
    named = select(AuditEntry.actor_id, AuditEntry.actor_name).where(AuditEntry.actor_name != "")
    with transaction(read_only=True) as session:
        return {row.actor_id: row.actor_name for row in session.execute(named.distinct())}


def refit_path(key: str) -> Path:
    return home() / FOLDER / f"{key}.npz"


def _stocks(session: Session, owner: str | None) -> Iterator[Holding]:
    owners: dict[str, list[str]] = {}
    for row in session.scalars(select(StockOwner)):
        owners.setdefault(row.stock, []).append(row.owner_id)
    for identity, history in library().histories.items():
        held: dict[str, list[str]] = {}
        for version in history:
            for person in owners.get(version.id, [""]):
                held.setdefault(person, []).append(version.id)
        for person, ids in held.items():
            if owner in (None, person):
                size = sum(
                    _size(path) for each in ids for path in (user_stocks() / each).rglob("*")
                )
                yield Holding(
                    "stock", identity, stock_name(ids[0]) or ids[0], person, size, (*ids,)
                )


def _rooms(session: Session, owner: str | None) -> Iterator[Holding]:
    """Its size is that of the text in its rows, and in those that refer to it."""
    rooms = Base.metadata.tables[Room.__tablename__]
    theirs = [] if owner is None else [Room.facilitator_id == owner]
    parts = [table for table in Base.metadata.sorted_tables if "room_id" in table.columns]
    for room in session.execute(select(rooms).where(*theirs).order_by(Room.id)).all():
        found = (session.execute(select(part).filter_by(room_id=room.id)) for part in parts)
        size = _text_size([room, *(row for rows in found for row in rows)])
        yield Holding("room", room.code, room.question, room.facilitator_id, size)


def _scenarios(session: Session, owner: str | None) -> Iterator[Holding]:
    theirs = [] if owner is None else [SavedScenario.owner_id == owner]
    table = Base.metadata.tables[SavedScenario.__tablename__]
    for saved in session.execute(select(table).where(*theirs).order_by(SavedScenario.saved_at)):
        yield Holding("scenario", saved.code, saved.name, saved.owner_id, _text_size([saved]))


def _refits(session: Session, owner: str | None) -> Iterator[Holding]:
    """Each counts for whoever the audit log says made it, or was given it, last."""
    made = select(AuditEntry).filter_by(kind="refit").order_by(AuditEntry.id)
    facts: dict[str, dict[str, object]] = {}
    for entry in session.scalars(made):
        facts.setdefault(entry.subject, {}).update(entry.details)
    for path in sorted(refit_path("any").parent.glob("*.npz")):
        known = facts.get(path.stem, {})
        person, stock = str(known.get("to", "")), str(known.get("stock", ""))
        if owner in (None, person):
            yield Holding(
                "refit", path.stem, stock and (stock_name(stock) or stock), person, _size(path)
            )


def _size(path: Path) -> int:
    with suppress(OSError):  # It has just been deleted.
        return path.stat().st_size if path.is_file() else 0
    return 0


def _text_size(rows: Sequence[Row[Any]]) -> int:
    return sum(len(str(value).encode()) for row in rows for value in row)
