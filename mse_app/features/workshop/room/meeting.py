"""All that one visitor may know of a room."""

from dataclasses import dataclass
from functools import cached_property

from sqlalchemy import bindparam, func, select

from mse_app.features.workshop.room import games, votes
from mse_app.features.workshop.room.agreed import scenario_of
from mse_app.features.workshop.room.seats import seat
from mse_app.scenario.scenario import Scenario
from mse_app.storage import transaction
from mse_app.storage.rooms import Game, Participant, Proposal, Room

_IS_PRESENT = (Participant.room_id == bindparam("room")) & ~Participant.is_removed
_PEOPLE = select(Participant).where(_IS_PRESENT).order_by(Participant.id)
_HEADCOUNT = select(func.count()).where(_IS_PRESENT)
_PROPOSALS = (
    select(Proposal, Participant).join(Participant).where(_IS_PRESENT).order_by(Proposal.id)
)


@dataclass(frozen=True)
class Meeting:
    room: Room
    me: Participant | None  # None for the facilitator.
    headcount: int
    proposals: list[tuple[Proposal, Participant]]
    rounds: list[votes.Round]
    game: Game | None
    bids: dict[int, float]

    @classmethod
    def of(cls, code: str) -> "Meeting":
        with transaction(read_only=True) as session:
            room, me = seat(session, code)
            headcount = session.execute(_HEADCOUNT, {"room": room.id}).scalar_one()
            proposals = [
                (proposal, author)
                for proposal, author in session.execute(_PROPOSALS, {"room": room.id})
                if not proposal.is_set_aside or author is me
            ]
            game = games.latest(session, room)
            bids = games.bids(session, game) if game else {}
            rounds = votes.rounds(session, room, me)
        return cls(room, me, headcount, proposals, rounds, game, bids)

    @cached_property
    def people(self) -> list[Participant]:
        """Read apart: when a vote opens, every phone wants a page, and none needs them."""
        with transaction(read_only=True) as session:
            return list(session.scalars(_PEOPLE, {"room": self.room.id}))

    @cached_property
    def scenario(self) -> Scenario:
        return scenario_of(self.room.scenario)

    @property
    def last_round(self) -> votes.Round | None:
        return self.rounds[-1] if self.rounds else None
