"""The room's scenario: its objectives, the rules on the table, and the one decided on."""

import threading

from cachetools import TTLCache, cached

from mse_app.access.network import Refused
from mse_app.features.workshop.room.seats import command, facilitating, need_results
from mse_app.scenario.candidates import PINNED_COLOURS
from mse_app.scenario.query import Changes, Query
from mse_app.scenario.scenario import AGREED, KEYS, Scenario, sound
from mse_app.storage.base import now
from mse_app.storage.rooms import Room
from mse_app.ui.criteria import ADDED
from mse_app.ui.typed_text import tidy
from mse_core.catalogue import is_visible
from mse_core.errors import InputError
from mse_core.i18n import _, language
from mse_core.procedures.procedure import Procedure
from mse_core.simulation.full_runs import is_full

LONGEST_LINK = 8000
LONGEST_REASONS = 4000


def read_query(search: str) -> Query:
    if len(search) > LONGEST_LINK:
        raise InputError(_("This link is too long."))
    return Query.parse(search)


def scenario_of(text: str, changes: Changes | None = None) -> Scenario:
    if changes:
        return Scenario(Query.parse(text).changed(changes))
    scenario = _shared(text, language.get())
    # It may have been made for somebody else, who can see more.
    is_seen = scenario.stock.is_bundled or is_visible.get()(scenario.stock.id)
    return scenario if is_seen else Scenario(Query.parse(text))


@cached(TTLCache(32, 1), lock=threading.Lock())
def _shared(text: str, code: str) -> Scenario:
    """Every phone in a room asks for the same one at once."""
    return Scenario(Query.parse(text))


def check_quick(procedure: Procedure) -> None:
    if is_full(procedure):
        message = _(
            "A room needs its results at once, and this rule refits a catch-at-age model in every "
            "future. Measure that assessment's errors on Explore, and bring the emulated rule."
        )
        raise InputError(message)


def spelt_out(scenario: Scenario, pins_current: bool = True) -> str:
    """With no rule but the pinned ones, so that every page and the report show the same set."""
    sound(scenario)
    pinned, current = scenario.pinned, scenario.current
    is_pinned = any(rule.procedure == current.procedure for rule in pinned)
    is_own = any(key.partition(".")[0] == "mp" for key in scenario.query.values)
    has_room = len(pinned) < len(PINNED_COLOURS)
    adds = not is_pinned and has_room and (not pinned or (pins_current and is_own))
    for rule in [*pinned, *[current] * adds]:
        check_quick(rule.procedure)
    changes = {
        "stock": scenario.stock.id,
        **(scenario.pinning(current.spec) if adds else scenario.pinning()),
        **(current if is_pinned or adds else pinned[0]).on_sliders,
    }
    values = scenario.query.values
    kept = {key: values[key] for key in values if key.partition(".")[0] in KEYS or key == ADDED}
    return str(Query(kept).changed(changes))


def with_locked_goals(room: Room, query: Query) -> Query:
    if not room.locked_at:
        return query
    return query.changed({"goal": Query.parse(room.scenario).all("goal"), AGREED: "true"})


@command
def set_objectives(code: str, search: str, lock: bool) -> None:
    """The objectives in a link, if it has any. Locking cannot be undone."""
    query = read_query(search)
    with facilitating(code) as (_session, room):
        changes = {"goal": query.all("goal")} if "goal" in query else {}
        scenario = sound(scenario_of(room.scenario, changes))
        goals = list(dict.fromkeys(map(str, scenario.objectives))) or [""]
        if room.locked_at and goals != Query.parse(room.scenario).all("goal"):
            raise Refused(_("The objectives are locked, and cannot be changed."))
        if lock and not room.locked_at:
            room.locked_at = now()
        agreed = "true" if room.locked_at else None
        room.scenario = str(scenario.query.changed({"goal": goals, AGREED: agreed}))


@command
def adopt(code: str, search: str) -> None:
    """Take the models, the run size and the rules from the facilitator's page."""
    query = read_query(search)
    with facilitating(code) as (_session, room):
        if query.get("stock") != room.stock:
            raise InputError(_("This room is about another stock."))
        room.scenario = spelt_out(Scenario(with_locked_goals(room, query)))


@command
def pin_rule(code: str, mp: str) -> None:
    with facilitating(code) as (_session, room):
        need_results(room)
        scenario = scenario_of(room.scenario)
        if scenario.study.procedure(mp) not in [rule.procedure for rule in scenario.pinned]:
            room.scenario = spelt_out(scenario_of(room.scenario, scenario.pinning(mp)))


@command
def unpin_rule(code: str, mp: str) -> None:
    with facilitating(code) as (_session, room):
        scenario = scenario_of(room.scenario)
        for rule in scenario.pinned:
            if rule.spec == mp and len(scenario.pinned) == 1:
                raise InputError(_("The room needs at least one rule."))
            if rule.spec == mp:
                rest = scenario_of(room.scenario, scenario.pinning(removed=rule.slot))
                room.scenario = spelt_out(rest, pins_current=False)


@command
def decide(code: str, mp: str, reasons: str) -> None:
    """An empty `mp` records that no rule was agreed."""
    reasons = read_reasons(reasons)
    with facilitating(code) as (_session, room):
        set_decision(room, mp, reasons)


def read_reasons(text: str) -> str:
    return tidy(text, _("Reasons and conditions"), LONGEST_REASONS, lines=True)


def set_decision(room: Room, mp: str, reasons: str) -> None:
    need_results(room)
    if mp and mp not in Query.parse(room.scenario).all("pin"):
        raise InputError(_("That rule is not on the table. Pin it first."))
    room.decision, room.reasons, room.decided_at = mp, reasons, now()
