"""What each person has stored, and the buttons that hand it over or delete it."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access import administration, audit, holdings
from mse_app.access.holdings import Holding
from mse_app.access.levels import Access
from mse_app.config import config
from mse_app.exports.record import moment
from mse_app.ui import cards, controls
from mse_app.ui.attributes import data
from mse_app.ui.buttons import action_button
from mse_app.ui.page import Outcome, View, action
from mse_core import numbers
from mse_core.errors import InputError
from mse_core.i18n import N_, _

LIST = "holdings"
_KINDS = {
    "stock": N_("Stock"),
    "room": N_("Room"),
    "scenario": N_("Scenario"),
    "refit": N_("Refit"),
}
_LOG_ENTRIES = 100
_OPEN_UP_TO = 3  # People. With more, each list is folded.


def receiver() -> Component:
    label = _("Name") if config().user_header else _("Id, from that person's Saved page")
    box = dmc.TextInput(id=controls.field("to"), label=label, value="", autoComplete="off")
    reading = _("Say who is to have it, then press Hand over beside it.")
    return cards.card(_("Hand over to"), reading, box)


def listing() -> list[Component]:
    names, by_owner = holdings.names(), dict[str, list[Holding]]()
    for holding in holdings.holdings():
        by_owner.setdefault(holding.owner, []).append(holding)
    largest = sorted(by_owner.values(), key=lambda things: -sum(each.bytes for each in things))
    people = [_person(things, names, len(largest) <= _OPEN_UP_TO) for things in largest]
    return [
        cards.card(_("What is stored"), "", *people or [html.P(_("There are none yet."))]),
        cards.card(_("Audit log"), _("Nobody can edit it."), _log()),
    ]


@action(Access.ADMINISTER)
def give(view: View) -> Outcome:
    to = administration.person(str(view.form.get("to") or ""))
    administration.give(things := _chosen(view), to)
    message = _("Handed over: {things}.").format(things=", ".join(t.name or t.id for t in things))
    return Outcome(slots={LIST: listing()}, message=message)


@action(Access.ADMINISTER)
def delete(view: View) -> Outcome:
    for thing in _chosen(view):
        administration.delete(thing)
    return Outcome(slots={LIST: listing()})


def _chosen(view: View) -> list[Holding]:
    """The argument is "OWNER/ID", or "OWNER/" for all that they have."""
    owner, slash, what = view.argument.partition("/")
    things = [each for each in holdings.holdings(owner) if slash and what in ("", each.id)]
    if not things:
        raise InputError(_("It is no longer here. Reload the page."))
    return things


def _person(things: Sequence[Holding], names: Mapping[str, str], is_open: bool) -> Component:
    owner, used = things[0].owner, _megabytes(sum(thing.bytes for thing in things))
    if owner and (quota := config().quota_megabytes):
        used = _("{used} of {quota}").format(used=used, quota=_megabytes(quota * 1e6))
    who = _who(owner, names.get(owner, "")) if owner else _("No owner")
    header = [_("Name"), _("Kind"), _("Size"), _("Actions")]
    content = [
        cards.table(header, map(_row, things), who, stacks=True),
        cards.tools(action_button(_("Hand over all"), give, f"{owner}/", "small")),
    ]
    return controls.fold(f"{who} · {used}", content, is_open)


def _row(thing: Holding) -> list[Any]:
    name, argument = thing.name or thing.id, f"{thing.owner}/{thing.id}"
    question = [_("Delete “{name}” for good?").format(name=name)]
    if thing.versions and (lines := administration.needs([thing])):
        question += [_("These depend on it, and will stop opening:"), *lines]
    buttons = cards.tools(
        action_button(_("Hand over"), give, argument, "small"),
        action_button(_("Delete"), delete, argument, "small", **data(confirm="\n".join(question))),
    )
    return [name, _(_KINDS[thing.kind]), _megabytes(thing.bytes), buttons]


def _who(person: str, name: str) -> str:
    return name or _("Person {id}").format(id=person.removeprefix("user-")[:8])


def _megabytes(size: float) -> str:
    return _("{size} MB").format(
        size=numbers.formatted(size / 1e6, ",.2f" if size < 1e7 else ",.0f")
    )


def _log() -> Component:
    rows = [
        [moment(e.at), _who(e.actor_id, e.actor_name), f"{e.kind} {e.subject}", e.action]
        for e in reversed(audit.entries(last=_LOG_ENTRIES))
    ]
    listed = cards.table([_("When"), _("Who"), _("What"), _("Change")], rows, _("Audit log"))
    return controls.fold(_("The latest entries"), [listed])
