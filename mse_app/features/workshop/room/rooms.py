"""Opening a room, joining it, and leading it."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from mse_app.access import audit
from mse_app.access.guests import GUEST_PAGES
from mse_app.access.rates import guessing
from mse_app.access.visitor import visitor
from mse_app.features.workshop.room import agreed
from mse_app.features.workshop.room.seats import Id, command, facilitating, locked
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_app.storage import transaction
from mse_app.storage.adoptions import RuleEntry
from mse_app.storage.rooms import Ballot, Bid, Participant, Proposal, Room, Vote
from mse_app.ui.typed_text import new_code, read_code, tidy
from mse_core.errors import InputError, look_up
from mse_core.i18n import N_, _
from mse_core.stocks.versions import identity_of

LOBBY, PATH, STEP = "/workshop", "/room", "room.step"
GROUPS = {
    "industry": N_("Industry"),
    "science": N_("Science"),
    "ngo": N_("NGO"),
    "government": N_("Government"),
}
STEPS = {
    "join": N_("Welcome"),
    "objectives": N_("Objectives"),
    "game": N_("Game"),
    "rules": N_("Rules"),
    "points": N_("Priorities"),
    "vote": N_("Vote"),
    "decision": N_("Decision"),
}
CODE_LENGTH = 6
WRONG_CODES = "20/minute"
MOST_PEOPLE = 300
MOST_ROOMS = 200  # For one facilitator.
LONGEST_NAME = 40
LONGEST_QUESTION = 160
USUAL_QUESTION = N_("Which harvest rule should we adopt?")


def question_of(room: Room) -> str:
    """Unless the facilitator has written another, each person reads it in their own language."""
    return _(USUAL_QUESTION) if room.question == USUAL_QUESTION else room.question


def open_room(scenario: Scenario, question: str, holds_results: bool) -> str:
    """The new room's code."""
    question = USUAL_QUESTION if question == _(USUAL_QUESTION) else question
    room = Room(
        code=new_code(CODE_LENGTH),
        facilitator_id=visitor().id,
        question=tidy(question, _("The question"), LONGEST_QUESTION, is_needed=True),
        stock=scenario.stock.id,
        scenario=agreed.spelt_out(scenario),
        step="join",
        holds_results=holds_results,
    )
    if len(own_rooms()) >= MOST_ROOMS:
        raise InputError(_("You have {count} rooms. Delete one first.").format(count=MOST_ROOMS))
    with transaction() as session:
        while locked(session, room.code):
            room.code = new_code(CODE_LENGTH)
        session.add(room)
        audit.record(session, "room", room.code, "open", stock=room.stock)
    return room.code


def own_rooms() -> list[Room]:
    rooms = select(Room).order_by(Room.id.desc())
    if not visitor().owns_everything:
        rooms = rooms.where(Room.facilitator_id == visitor().id)
    with transaction(read_only=True) as session:
        return list(session.scalars(rooms))


def address(code: str, step: str = "") -> str:
    return f"{PATH}?{Query({'room': [code]} | ({STEP: [step]} if step else {}))}"


@command
def join(code: str, name: str, group: str) -> str:
    """Joining again changes the name and the group, while newcomers are let in."""
    name = tidy(name, _("Your name"), LONGEST_NAME, is_needed=True)
    if group not in GROUPS:
        raise InputError(_("Choose your group."))
    with guessing("room code", WRONG_CODES), transaction(read_only=True) as session:
        if not session.scalar(select(Room.id).where(Room.code == read_code(code))):
            raise InputError(_("No room has this code. Check it against the screen."))
    with transaction() as session:
        room = locked(session, code)
        if not room or room.is_ended:
            raise InputError(_("This workshop has ended."))
        people = list(session.scalars(select(Participant).filter_by(room_id=room.id)))
        me = next((person for person in people if person.visitor_id == visitor().id), None)
        if me and me.is_removed:
            raise InputError(_("The facilitator has removed you from this room."))
        if room.facilitator_id == visitor().id or (me and not room.is_joinable):
            return address(room.code, room.step)
        others = [p.name.casefold() for p in people if p is not me and not p.is_removed]
        if not room.is_joinable or len(others) >= MOST_PEOPLE:
            raise InputError(_("This room is closed to newcomers. Ask the facilitator."))
        if name.casefold() in others:
            raise InputError(_("Somebody here has that name. Add an initial to yours."))
        me = me or Participant(room_id=room.id, visitor_id=visitor().id)
        me.name, me.group = name, group
        session.add(me)
        room.activity += 1
        session.flush()
        audit.record(session, "room", room.code, "join", participant=me.id, name=name)
    return address(room.code, room.step)


@command
def show(code: str, path: str, search: str) -> None:
    """Take the followers to the facilitator's page, if it is one that they may see."""
    query = agreed.read_query(search)
    with facilitating(code, redraws=False, even_if_ended=True) as (_session, room):
        if room.is_ended:  # Its facilitator may look around, and nobody follows.
            return
        if path == PATH:
            look_up(_("step"), step := query.get(STEP, room.step), STEPS)
            if step != "join":  # The facilitator goes back there only to let a latecomer in.
                room.view, room.step = "", step
        elif path in GUEST_PAGES and query.get("stock") == room.stock and not room.hides_results:
            room.view = f"{path}?{agreed.with_locked_goals(room, query).changed({'room': None})}"


@command
def set_door(code: str, is_open: bool) -> None:
    with facilitating(code) as (_session, room):
        room.is_joinable = is_open


@command
def remove_person(code: str, person: Id) -> None:
    """With all that they sent, but for ballots in closed votes, whose counts must stand."""
    with facilitating(code) as (session, room):
        found = session.scalar(select(Participant).filter_by(room_id=room.id, id=person))
        if not found:
            raise InputError(_("There is no such person in this room."))
        found.is_removed, found.points = True, {}
        is_open = Ballot.vote_id.in_(select(Vote.id).filter_by(room_id=room.id, closed_at=None))
        session.execute(delete(Ballot).filter_by(participant_id=person).where(is_open))
        session.execute(delete(Bid).filter_by(participant_id=person))
        session.execute(delete(Proposal).filter_by(participant_id=person))


@command
def delete_room(code: str) -> str:
    with facilitating(code, even_if_ended=True) as (session, room):
        if _is_in_force(session, room):
            raise InputError(_("This room decided the rule in force, so it is kept while that is."))
        session.delete(room)
    return LOBBY


def _is_in_force(session: Session, room: Room) -> bool:
    rules = select(RuleEntry.room).filter_by(stock=identity_of(room.stock))
    latest = rules.where(RuleEntry.kind != "advice").order_by(RuleEntry.number.desc()).limit(1)
    return session.scalar(latest) == room.code
