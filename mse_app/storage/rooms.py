"""The tables of a workshop."""

from datetime import datetime

from sqlalchemy import JSON, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from mse_app.storage.base import Base, now


class Room(Base):
    __tablename__ = "rooms"

    id: Mapped[int] = mapped_column(primary_key=True)
    code: Mapped[str] = mapped_column(unique=True)
    facilitator_id: Mapped[str] = mapped_column(index=True)
    question: Mapped[str]
    stock: Mapped[str]
    scenario: Mapped[str]  # As in a URL.
    step: Mapped[str]
    view: Mapped[str] = mapped_column(default="")  # The facilitator's page, if not the room's.
    holds_results: Mapped[bool]  # Until the objectives are locked.
    is_joinable: Mapped[bool] = mapped_column(default=True)
    is_ended: Mapped[bool] = mapped_column(default=False)
    # Screens compare these with what they show: one counts changes for all to see, and the
    # other what participants send in.
    revision: Mapped[int] = mapped_column(default=0)
    activity: Mapped[int] = mapped_column(default=0)
    opened_at: Mapped[datetime] = mapped_column(default=now)
    locked_at: Mapped[datetime | None]
    decided_at: Mapped[datetime | None]
    decision: Mapped[str] = mapped_column(default="")  # An MP; empty if none was agreed.
    reasons: Mapped[str] = mapped_column(default="")

    @property
    def hides_results(self) -> bool:
        return self.holds_results and self.locked_at is None


class RoomEntry(Base):
    """The ending of a workshop, its reopening, or an amendment of its decision."""

    __tablename__ = "room_entries"

    id: Mapped[int] = mapped_column(primary_key=True)
    room_id: Mapped[int] = mapped_column(ForeignKey("rooms.id", ondelete="CASCADE"), index=True)
    kind: Mapped[str]  # "end", "reopen" or "amend".
    by: Mapped[str]
    at: Mapped[datetime] = mapped_column(default=now)
    why: Mapped[str]
    facts: Mapped[list[list[str]]] = mapped_column(JSON)  # The record, as it stood just before.


class Participant(Base):
    __tablename__ = "participants"
    __table_args__ = (UniqueConstraint("visitor_id", "room_id"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    room_id: Mapped[int] = mapped_column(ForeignKey("rooms.id", ondelete="CASCADE"), index=True)
    visitor_id: Mapped[str]
    name: Mapped[str]
    group: Mapped[str]
    points: Mapped[dict[str, int]] = mapped_column(default=dict)  # By criterion.
    is_removed: Mapped[bool] = mapped_column(default=False)
    joined_at: Mapped[datetime] = mapped_column(default=now)


class Proposal(Base):
    __tablename__ = "proposals"
    __table_args__ = (UniqueConstraint("participant_id", "mp"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    participant_id: Mapped[int] = mapped_column(ForeignKey("participants.id", ondelete="CASCADE"))
    mp: Mapped[str]
    comment: Mapped[str]
    is_set_aside: Mapped[bool] = mapped_column(default=False)


class Vote(Base):
    __tablename__ = "votes"

    id: Mapped[int] = mapped_column(primary_key=True)
    room_id: Mapped[int] = mapped_column(ForeignKey("rooms.id", ondelete="CASCADE"), index=True)
    scenario: Mapped[str]  # The room's, when the vote opened.
    options: Mapped[list[str]]
    closed_at: Mapped[datetime | None]


class Ballot(Base):
    __tablename__ = "ballots"

    vote_id: Mapped[int] = mapped_column(
        ForeignKey("votes.id", ondelete="CASCADE"), primary_key=True
    )
    participant_id: Mapped[int] = mapped_column(
        ForeignKey("participants.id", ondelete="CASCADE"), primary_key=True
    )
    ranking: Mapped[list[int]]  # Places in the vote's options, the most preferred first.


class Game(Base):
    __tablename__ = "games"

    id: Mapped[int] = mapped_column(primary_key=True)
    room_id: Mapped[int] = mapped_column(ForeignKey("rooms.id", ondelete="CASCADE"), index=True)
    scenario: Mapped[str]
    seed: Mapped[int]
    tacs: Mapped[list[float]] = mapped_column(default=list)  # The room's, year by year.


class Bid(Base):
    """The TAC that one participant asks for in one turn of a game."""

    __tablename__ = "bids"

    game_id: Mapped[int] = mapped_column(
        ForeignKey("games.id", ondelete="CASCADE"), primary_key=True
    )
    turn: Mapped[int] = mapped_column(primary_key=True)
    participant_id: Mapped[int] = mapped_column(
        ForeignKey("participants.id", ondelete="CASCADE"), primary_key=True
    )
    tac: Mapped[float]
