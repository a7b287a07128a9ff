"""What stands on a stock's versions, and who sees them through it. Only for their owner."""

from collections.abc import Collection
from dataclasses import dataclass

from sqlalchemy import false, func, or_, select

from mse_app.access import ownership
from mse_app.access.visitor import visitor
from mse_app.scenario.query import Query
from mse_app.storage import transaction
from mse_app.storage.adoptions import RuleEntry
from mse_app.storage.rooms import Participant, Room
from mse_app.storage.scenarios import SavedScenario
from mse_core.i18n import _, ngettext


@dataclass(frozen=True)
class Loan:
    """A room through which people see a stock now."""

    room: Room
    people: list[str]

    def words(self) -> str:
        names = ", ".join(self.people) or _("nobody has joined yet")
        return _("{label}: {value}").format(label=_room_words(self.room), value=names)


def loans(stock_ids: Collection[str]) -> list[Loan]:
    lending = [room for room in _rooms(stock_ids) if ownership.lends(room)]
    seated = select(Participant.name).where(~Participant.is_removed)
    seated = seated.order_by(func.lower(Participant.name))
    with transaction(read_only=True) as session:
        return [
            Loan(room, list(session.scalars(seated.filter_by(room_id=room.id)))) for room in lending
        ]


def dependents(stock_ids: Collection[str]) -> list[str]:
    """A line for each thing that would stop opening if these versions were deleted."""
    lines = [*_records(stock_ids), *map(_room_words, _rooms(stock_ids))]
    scenarios = _scenarios(stock_ids)
    own = [saved for saved in scenarios if visitor().owns(saved.owner_id)]
    lines += [_("Your scenario “{name}”").format(name=saved.name) for saved in own]
    if count := len(scenarios) - len(own):  # Their names are their owners' business.
        words = ngettext(
            "{count} scenario that somebody else saved",
            "{count} scenarios that others saved",
            count,
        )
        lines.append(words.format(count=count))
    return lines


def _records(stock_ids: Collection[str]) -> list[str]:
    entries = select(RuleEntry.kind, RuleEntry.at).where(RuleEntry.version.in_(stock_ids))
    with transaction(read_only=True) as session:
        found = session.execute(entries.order_by(RuleEntry.id)).all()
    words = {
        "adoption": _("The rule that was adopted on {day}"),
        "advice": _("The advice that was recorded on {day}"),
    }
    return [words[kind].format(day=f"{at:%Y-%m-%d}") for kind, at in found if kind in words]


def _room_words(room: Room) -> str:
    if visitor().owns(room.facilitator_id):
        words = _("Your workshop “{question}”, opened on {day}")
    else:
        words = _("Another member's workshop “{question}”, opened on {day}")
    return words.format(question=_(room.question), day=f"{room.opened_at:%Y-%m-%d}")


def _rooms(stock_ids: Collection[str]) -> list[Room]:
    apart = _other_owners(stock_ids)
    with transaction(read_only=True) as session:
        rooms = session.scalars(select(Room).where(Room.stock.in_(stock_ids)).order_by(Room.id))
        return [room for room in rooms if (room.stock, room.facilitator_id) not in apart]


def _scenarios(stock_ids: Collection[str]) -> list[SavedScenario]:
    apart = _other_owners(stock_ids)
    names_one = [SavedScenario.scenario.contains(str(Query({"stock": [i]}))) for i in stock_ids]
    with transaction(read_only=True) as session:
        found = session.scalars(select(SavedScenario).where(or_(false(), *names_one))).all()
    return [
        saved
        for saved in found
        if (stock := Query.parse(saved.scenario).get("stock")) in stock_ids
        and (stock, saved.owner_id) not in apart
    ]


def _other_owners(stock_ids: Collection[str]) -> set[tuple[str, str]]:
    """Whoever added the same stock has it in their own right. What they do is their business."""
    rows = ownership.owners(stock_ids)
    return {(row.stock, row.owner_id) for row in rows if not visitor().owns(row.owner_id)}
