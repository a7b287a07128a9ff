"""The tables of who owns which stock, and of the jobs that workers tell each other about."""

from sqlalchemy import Double, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from mse_app.storage.base import Base

TRANSIENT = {"info": {"transient": True}}  # Not worth a backup.


class StockOwner(Base):
    """A stock is named after its content, so two people who add the same one both own it."""

    __tablename__ = "stock_owners"

    stock: Mapped[str] = mapped_column(primary_key=True)
    owner_id: Mapped[str] = mapped_column(primary_key=True)
    is_shared: Mapped[bool] = mapped_column(default=False)


class PostedJob(Base):
    __tablename__ = "jobs"
    __table_args__ = TRANSIENT

    id: Mapped[str] = mapped_column(primary_key=True)
    owner: Mapped[str] = mapped_column(index=True)
    state: Mapped[str]
    share: Mapped[float] = mapped_column(Double)
    message: Mapped[str]
    count: Mapped[int]
    started_at: Mapped[float] = mapped_column(Double)  # Seconds since 1970.
    posted_at: Mapped[float] = mapped_column(Double)  # It stops advancing if the worker dies.
    # What the other workers say back.
    asks: Mapped[int] = mapped_column(default=0)
    is_cancelled: Mapped[bool] = mapped_column(default=False)


class PostedUpdate(Base):
    __tablename__ = "job_updates"
    __table_args__ = TRANSIENT

    job_id: Mapped[str] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    content: Mapped[bytes]
