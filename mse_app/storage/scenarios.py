"""The table of named scenarios."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from mse_app.storage.base import Base, now


class SavedScenario(Base):
    __tablename__ = "saved_scenarios"

    code: Mapped[str] = mapped_column(primary_key=True)  # The end of its short link.
    owner_id: Mapped[str] = mapped_column(index=True)
    name: Mapped[str]
    scenario: Mapped[str]  # As in a URL.
    is_shared: Mapped[bool] = mapped_column(default=False)
    saved_at: Mapped[datetime] = mapped_column(default=now)
