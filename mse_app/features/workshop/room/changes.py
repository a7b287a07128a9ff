"""What has changed in a room's record since its workshop first ended.

Each entry keeps the record as it then stood, as plain facts. What an amendment did is the
difference between its facts and the next ones, so no command has to describe itself.
"""

import json
from collections.abc import Iterator
from contextlib import suppress

from sqlalchemy import select
from sqlalchemy.orm import Session

from mse_app.exports.record import Amendment, moment
from mse_app.scenario.candidates import describe
from mse_app.scenario.query import Query
from mse_app.storage import transaction
from mse_app.storage.rooms import Participant, Proposal, Room, RoomEntry, Vote
from mse_core.decisions.scoring.objectives import parse_objective
from mse_core.errors import InputError
from mse_core.files import digest
from mse_core.i18n import N_, _
from mse_core.stocks.stock import Stock

Fact = tuple[str, ...]  # Its kind, then the values for that kind's words.

_ENTRIES = {"end": N_("Ended"), "reopen": N_("Reopened"), "amend": N_("Decision amended")}
_FACTS = {
    "decision": N_("the decision: {rule}"),
    "reasons": N_("the reasons: “{text}”"),
    "rule": N_("a rule on the table: {rule}"),
    "goal": N_("an objective: {text}"),
    "models": N_("the models and the run: {text}"),
    "person": N_("a participant: {text}"),
    "proposal": N_("a proposal by {text}: {rule}. {comment}"),
    "points": N_("the points given by {text}"),
    "vote": N_("the vote closed at {text}"),
}


def facts(session: Session, room: Room) -> Iterator[Fact]:
    """Each is (kind, text, MP, comment). Nobody's points or ballot can be read from them."""
    query = Query.parse(room.scenario)
    if room.decided_at:
        yield "decision", "", room.decision, ""
    if room.reasons:
        yield "reasons", room.reasons, "", ""
    yield from (("rule", "", mp, "") for mp in query.all("pin") if mp)
    yield from (("goal", goal, "", "") for goal in query.all("goal") if goal)
    if run := query.changed(dict.fromkeys(("stock", "mp", "pin", "goal"))).values:
        yield "models", ", ".join(f"{key} = {query.get(key)}" for key in sorted(run)), "", ""
    present = (Participant.room_id == room.id, ~Participant.is_removed)
    for person in session.scalars(select(Participant).where(*present).order_by(Participant.id)):
        yield "person", person.name, "", person.group
        if person.points:
            given = json.dumps(person.points, sort_keys=True)
            yield "points", person.name, "", digest(person.visitor_id, given)
    proposed = select(Proposal, Participant.name).join(Participant).order_by(Proposal.id)
    for proposal, author in session.execute(proposed.where(*present, ~Proposal.is_set_aside)):
        yield "proposal", author, proposal.mp, proposal.comment
    for vote in session.scalars(select(Vote).filter_by(room_id=room.id).order_by(Vote.id)):
        if vote.closed_at:
            yield "vote", moment(vote.closed_at), "", str(vote.id)


def amendments(room: Room, stock: Stock) -> list[Amendment]:
    """Every ending, reopening and amendment, oldest first, with what each changed."""
    with transaction(read_only=True) as session:
        found = select(RoomEntry).filter_by(room_id=room.id).order_by(RoomEntry.id)
        if not (entries := list(session.scalars(found))):
            return []
        states = [[*map(tuple, entry.facts)] for entry in entries] + [[*facts(session, room)]]
    return [
        Amendment(
            _(_ENTRIES[entry.kind]),
            entry.by or _("The facilitator"),
            moment(entry.at),
            entry.why or ("" if entry.kind == "end" else _("No reason was given.")),
            [*_differences(before, after, stock)],
            is_change=entry.kind != "end",
        )
        for entry, before, after in zip(entries, states, states[1:], strict=False)
    ]


def is_amended(room: Room) -> bool:
    with transaction(read_only=True) as session:
        entries = select(RoomEntry.id).filter_by(room_id=room.id).where(RoomEntry.kind != "end")
        return session.scalar(entries.limit(1)) is not None


def _differences(before: list[Fact], after: list[Fact], stock: Stock) -> Iterator[str]:
    for words, one, other in (
        (_("Taken out: {fact}"), before, set(after)),
        (_("Put in: {fact}"), after, set(before)),
    ):
        yield from (words.format(fact=_told(fact, stock)) for fact in one if fact not in other)


def _told(fact: Fact, stock: Stock) -> str:
    kind, text, rule, comment = fact
    with suppress(InputError):  # What no longer makes sense for the stock is told as it was stored.
        rule = describe(stock, rule) if rule else _("No rule was agreed.")
        text = parse_objective(text).sentence(stock.unit) if kind == "goal" else text
    return _(_FACTS[kind]).format(text=text, rule=rule, comment=comment and f"“{comment}”").strip()
