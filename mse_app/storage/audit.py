"""The table of the audit log. Triggers in the database refuse to change or delete its rows."""

from datetime import datetime

from sqlalchemy import JSON
from sqlalchemy.orm import Mapped, mapped_column

from mse_app.storage.base import Base, now


class AuditEntry(Base):
    """It has no foreign key, since it outlives what it is about."""

    __tablename__ = "audit_log"

    id: Mapped[int] = mapped_column(primary_key=True)
    at: Mapped[datetime] = mapped_column(default=now)
    actor_id: Mapped[str]
    actor_name: Mapped[str]  # Empty for somebody who is known only by a cookie.
    kind: Mapped[str]
    subject: Mapped[str] = mapped_column(index=True)
    action: Mapped[str]
    details: Mapped[dict[str, object]] = mapped_column(JSON)
