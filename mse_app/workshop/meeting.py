"""All that one visitor may know of a room, read at one moment."""

from dataclasses import dataclass
from functools import cached_property

from sqlalchemy import select

from mse_app.scenario import Scenario
from mse_app.storage import transaction
from mse_app.storage.rooms import Game, Participant, Proposal, Room
from mse_app.workshop import games, votes
from mse_app.workshop.agreed import scenario_of
from mse_app.workshop.seats import seat


@dataclass(frozen=True)
class Meeting:
    room: Room
    me: Participant | None  # None for the facilitator.
    people: list[Participant]
    proposals: list[tuple[Proposal, Participant]]
    rounds: list[votes.Round]
    game: Game | None
    bids: dict[int, float]

    @classmethod
    def of(cls, code: str) -> "Meeting":
        with transaction(read_only=True) as session:
            room, me = seat(session, code)
            present = select(Participant).filter_by(room_id=room.id, is_removed=False)
            people = {p.id: p for p in session.scalars(present.order_by(Participant.id))}
            proposed = select(Proposal).where(Proposal.participant_id.in_(people))
            proposals = [
                (proposal, people[proposal.participant_id])
                for proposal in session.scalars(proposed.order_by(Proposal.id))
                if not proposal.is_set_aside or people[proposal.participant_id] is me
            ]
            game = games.latest(session, room)
            bids = games.bids(session, game) if game else {}
            rounds = votes.rounds(session, room, me)
        return cls(room, me, list(people.values()), proposals, rounds, game, bids)

    @cached_property
    def scenario(self) -> Scenario:
        return scenario_of(self.room.scenario)

    @property
    def last_round(self) -> votes.Round | None:
        return self.rounds[-1] if self.rounds else None
