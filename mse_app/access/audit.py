"""The audit log: who changed a stock, a room, an adoption or an owner, and when."""

import logging
from typing import Literal

from sqlalchemy import event, select
from sqlalchemy.orm import Session

from mse_app.access.visitor import visitor
from mse_app.storage import transaction
from mse_app.storage.audit import AuditEntry

Kind = Literal["stock", "room", "adoption", "owner", "scenario", "refit"]

log = logging.getLogger(__name__)


def record(session: Session, kind: Kind, subject: str, action: str, /, **details: object) -> None:
    """Log what the visitor does, in the transaction that does it: both are kept, or neither.

    `subject` is a room's or a scenario's code, a refit's key, or a stock's id. `action` is a verb,
    such as "delete". `details` must suit JSON. They outlast any deletion, so give no data.
    """
    who = visitor()
    entry = AuditEntry(
        actor_id=who.id,
        actor_name=who.name,
        kind=kind,
        subject=subject,
        action=action,
        details=details,
    )
    session.add(entry)

    def tell(_session: Session) -> None:
        # The entry's number, and not its subject: a room's code would let a reader in.
        log.info("change", extra={"facts": {"kind": kind, "action": action, "entry": entry.id}})

    event.listen(session, "after_commit", tell, once=True)


def entries(subject: str | None = None, last: int | None = None) -> list[AuditEntry]:
    """Oldest first. The caller checks that the visitor may read them."""
    chosen = select(AuditEntry).order_by(AuditEntry.id.desc()).limit(last)
    if subject is not None:
        chosen = chosen.where(AuditEntry.subject == subject)
    with transaction(read_only=True) as session:
        return list(session.scalars(chosen))[::-1]
