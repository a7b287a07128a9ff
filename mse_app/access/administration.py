"""Handing over and deleting what others have stored. Only for an administrator."""

import re
from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import delete as remove_rows
from sqlalchemy import update
from sqlalchemy.orm import Session

from mse_app.access import audit, own_stocks, ownership
from mse_app.access.dependents import dependents
from mse_app.access.holdings import Holding, holdings, refit_path
from mse_app.access.identity import id_of_user
from mse_app.access.visitor import acting_as, visitor
from mse_app.config import config
from mse_app.storage import transaction
from mse_app.storage.hosting import StockOwner
from mse_app.storage.reserve import using_reserve
from mse_app.storage.rooms import Room
from mse_app.storage.scenarios import SavedScenario
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.stocks.versions import history, identity_of
from mse_core.tables.report import shown

_ID = re.compile(rf"[0-9a-f]{{32}}|user-[0-9a-f]{{40}}|{ownership.MACHINE}")


def person(text: str) -> str:
    """The id for an id, or for a single-sign-on name."""
    if _ID.fullmatch(text := text.strip()):
        return text
    if not text or config().password or config().open:
        message = _('"{text}" is not a person\'s id. Each finds theirs on the Saved page.')
        raise InputError(message.format(text=shown(text)))
    return id_of_user(text)


def find(what: str, owner: str | None = None) -> list[Holding]:
    """The thing with this id or code; or, for a person, all that they have."""
    stored = [each for each in holdings() if owner in (None, each.owner)]
    if found := [each for each in stored if each.id in (identity_of(what), what.upper())]:
        if len(found) > 1 and owner is None:
            message = _("{what} has several owners: {owners}. Choose one with --owner.")
            owners = ", ".join(each.owner or '""' for each in found)
            raise InputError(message.format(what=what, owners=owners))
        return found
    if what and (found := [each for each in stored if each.owner in (what, id_of_user(what))]):
        return found
    message = _('Nothing stored has the id, code or owner "{what}". See "mse admin list".')
    raise InputError(message.format(what=shown(what)))


def give(things: Sequence[Holding], to: str) -> None:
    """All of them, or none."""
    with transaction() as session:
        for thing in things:
            if thing.kind == "stock":
                _give_stock(session, thing, to)
            elif thing.kind == "room":
                session.execute(update(Room).filter_by(code=thing.id).values(facilitator_id=to))
            elif thing.kind == "scenario":
                session.execute(update(SavedScenario).filter_by(code=thing.id).values(owner_id=to))
            audit.record(session, thing.kind, thing.id, "give", earlier=thing.owner, to=to)


def needs(things: Sequence[Holding]) -> list[str]:
    """A line for each thing that would stop opening if these were deleted."""
    with acting_as(replace(visitor(), owns_everything=True)):
        return dependents([version for thing in things for version in thing.versions])


def delete(thing: Holding) -> None:
    """A stock that somebody else has added too stays theirs."""
    versions = [version.id for version in history(thing.id)] if thing.kind == "stock" else []
    if versions and all(row.owner_id == thing.owner for row in ownership.owners(versions)):
        with acting_as(replace(visitor(), owns_everything=True)), ownership.seeing_all_stocks():
            own_stocks.delete(thing.id)
        return
    with using_reserve(), transaction() as session:
        if thing.kind == "stock":
            theirs = StockOwner.stock.in_(thing.versions), StockOwner.owner_id == thing.owner
            session.execute(remove_rows(StockOwner).where(*theirs))
        elif thing.kind == "room":
            session.execute(remove_rows(Room).filter_by(code=thing.id))
        elif thing.kind == "scenario":
            session.execute(remove_rows(SavedScenario).filter_by(code=thing.id))
        else:
            refit_path(thing.id).unlink(missing_ok=True)
        audit.record(session, thing.kind, thing.id, "delete", owner=thing.owner)


def _give_stock(session: Session, stock: Holding, to: str) -> None:
    for version in stock.versions if to != stock.owner else ():
        row = session.get(StockOwner, (version, stock.owner))
        ownership.claim(session, version, to, is_shared=bool(row and row.is_shared))
        if row:
            session.delete(row)
