"""The ranked vote. Ballots leave this module only as a closed vote's count, or to their voter."""

from dataclasses import dataclass
from functools import cached_property

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from mse_app.features.workshop.room.agreed import scenario_of
from mse_app.features.workshop.room.points import choices
from mse_app.features.workshop.room.seats import (
    Id,
    command,
    facilitating,
    need_results,
    taking_part,
)
from mse_app.scenario.candidates import Candidate
from mse_app.storage.base import now
from mse_app.storage.rooms import Ballot, Participant, Room, Vote
from mse_core.decisions.scoring.preferences import Count
from mse_core.errors import InputError
from mse_core.i18n import N_, _, in_a_list

METHOD = N_("Head to head (Copeland's method)")
EXPLANATION = N_(
    "Each rule meets every other, as in a league. The one that more people ranked higher wins "
    "1 point, and a draw gives each a half. The most points wins, and the total margin of votes "
    "breaks a tie. Rules that you leave out share your last place."
)
_OPEN = select(Vote).filter_by(room_id=bindparam("room"), closed_at=None)


@dataclass(frozen=True)
class Round:
    vote: Vote
    voters: set[int]
    own: list[int]  # The visitor's ranking, if they have voted.
    count: Count | None  # None while the vote is open.

    @cached_property
    def rules(self) -> list[Candidate]:
        """As they were when the vote opened."""
        pinned = {rule.spec: rule for rule in scenario_of(self.vote.scenario).pinned}
        if not pinned.keys() >= set(self.vote.options):
            raise InputError(_("The stock has changed, and no longer has this vote's rules."))
        return [pinned[spec] for spec in self.vote.options]

    def outcome(self) -> str:
        assert self.count
        winners = self.count.winners
        names = in_a_list(self.rules[option].label for option in winners)
        if not winners:
            return _("Nobody voted.")
        if len(winners) > 1:
            return _("A tie between: {rules}.").format(rules=names)
        if self.count.beats_all(winners[0]):
            return _("{rule} wins: it beats every other rule head to head.").format(rule=names)
        return _("{rule} comes first, but does not beat every other rule.").format(rule=names)


def rounds(session: Session, room: Room, me: Participant | None) -> list[Round]:
    found = []
    for vote in session.scalars(select(Vote).filter_by(room_id=room.id).order_by(Vote.id)).all():
        cast = select(Ballot.participant_id, Ballot.ranking).filter_by(vote_id=vote.id)
        ballots = {voter: ranking for voter, ranking in session.execute(cast)}  # noqa: C416
        count = Count.of([*ballots.values()], len(vote.options)) if vote.closed_at else None
        found.append(Round(vote, set(ballots), ballots.get(me.id, []) if me else [], count))
    return found


def open_one(session: Session, room: Room) -> Vote | None:
    return session.scalar(_OPEN, {"room": room.id})


@command
def open_vote(code: str) -> None:
    with facilitating(code) as (session, room):
        need_results(room)
        options = list(dict.fromkeys(rule.spec for rule in choices(scenario_of(room.scenario))))
        if len(options) < 2:
            raise InputError(_("A vote needs at least two rules. Pin another first."))
        if not open_one(session, room):
            session.add(Vote(room_id=room.id, scenario=room.scenario, options=options))
        room.step, room.view = "vote", ""


@command
def cast_ballot(code: str, vote: Id, ranking: list[int]) -> None:
    """A later ballot replaces the voter's earlier one."""
    with taking_part(code) as (session, room, me):
        current = open_one(session, room)
        if not current or current.id != vote:
            earlier = session.get(Ballot, (vote, me.id))
            if earlier and earlier.ranking == ranking:
                return  # It was counted, and only our answer was lost.
            raise InputError(_("This vote has closed."))
        if not ranking:
            raise InputError(_("Choose at least one rule."))
        if len(set(ranking) & set(range(len(current.options)))) < len(ranking):
            raise InputError(_("A ballot ranks the rules of its vote, each at most once."))
        session.merge(Ballot(vote_id=vote, participant_id=me.id, ranking=ranking))


@command
def close_vote(code: str, vote: Id) -> None:
    with facilitating(code) as (session, room):
        if (current := open_one(session, room)) and current.id == vote:
            current.closed_at = now()
