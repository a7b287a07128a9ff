"""Rules that participants put forward."""

from sqlalchemy import delete, select

from mse_app.features.workshop.room.agreed import check_quick, scenario_of
from mse_app.features.workshop.room.seats import (
    Id,
    command,
    facilitating,
    look_at,
    need_results,
    taking_part,
)
from mse_app.storage.rooms import Participant, Proposal
from mse_app.ui.typed_text import tidy
from mse_core.errors import InputError
from mse_core.i18n import _

MOST_EACH = 5
LONGEST_COMMENT = 400
_LONGEST_SPEC = 1000


@command
def propose(code: str, mp: str, comment: str) -> None:
    """Proposing the same rule again replaces its comment."""
    comment = tidy(comment, _("Comment"), LONGEST_COMMENT)
    mp = tidy(mp, _("Rule"), _LONGEST_SPEC, is_needed=True)
    need_results(room := look_at(code))
    check_quick(scenario_of(room.scenario).study.procedure(mp))
    with taking_part(code) as (session, room, me):
        mine = {p.mp: p for p in session.scalars(select(Proposal).filter_by(participant_id=me.id))}
        if mp not in mine and len(mine) >= MOST_EACH:
            message = _("You have made {count} proposals. Withdraw one first.")
            raise InputError(message.format(count=MOST_EACH))
        proposal = mine.get(mp) or Proposal(participant_id=me.id, mp=mp)
        proposal.comment = comment
        session.add(proposal)


@command
def withdraw(code: str, proposal: Id) -> None:
    with taking_part(code) as (session, _room, me):
        session.execute(delete(Proposal).filter_by(participant_id=me.id, id=proposal))


@command
def set_aside(code: str, proposal: Id) -> None:
    """Off everybody's screen but its author's, and out of the report."""
    with facilitating(code) as (session, room):
        found = select(Proposal).filter_by(id=proposal).join(Participant).filter_by(room_id=room.id)
        for proposed in session.scalars(found):
            proposed.is_set_aside = True
