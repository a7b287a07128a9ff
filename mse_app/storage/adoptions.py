"""The table of what was adopted and advised for each stock. Rows are added, and never changed."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from mse_app.storage.base import Base, now


class RuleEntry(Base):
    """An adoption, a year's advice, or the withdrawal of a rule."""

    __tablename__ = "rule_entries"
    # Of two who write on the strength of the same record, the second must read it again.
    __table_args__ = (UniqueConstraint("stock", "number"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    stock: Mapped[str]  # Its lasting identity; for a folder outside the catalogue, its path.
    number: Mapped[int]  # From 1, within the stock's record.
    kind: Mapped[str]  # "adoption", "advice" or "withdrawal".
    version: Mapped[str] = mapped_column(index=True)  # The id of the stock that it stands on.
    room: Mapped[str] = mapped_column(default="")  # The code of the room that decided it.
    by: Mapped[str]
    by_id: Mapped[str]
    at: Mapped[datetime] = mapped_column(default=now)
    content: Mapped[dict[str, Any]] = mapped_column(JSON)
    # A stock folder as it was tested, zipped, where its owner could edit it afterwards.
    files: Mapped[bytes | None] = mapped_column(deferred=True)
