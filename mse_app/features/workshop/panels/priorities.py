"""Dividing 100 points, and the rankings that follow."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.features.workshop.panels import parts
from mse_app.features.workshop.panels.forms import command_form
from mse_app.features.workshop.room import points, rankings
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.features.workshop.room.rankings import Priorities, Rankings
from mse_app.results.findings import title
from mse_app.storage.rooms import Participant
from mse_app.ui import cards, controls
from mse_app.ui.attributes import attrs, data
from mse_app.ui.buttons import labelled
from mse_app.ui.cards import card, named, table
from mse_app.ui.notices import notice
from mse_app.ui.page import View
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.scoring.comparison import Criterion
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.scoring.preferences import POINTS, places
from mse_core.i18n import _, ngettext

_NUDGE = 5


def layout(meeting: Meeting, view: View) -> Component:
    return cards.columns(_form(meeting, meeting.me), parts.live()) if meeting.me else parts.live()


def live(meeting: Meeting, view: View) -> list[Any]:
    priorities = Priorities.of(meeting)
    keys = list(points.listed(meeting.scenario, meeting.people))
    own = meeting.me and points.own_points(meeting.me, keys)
    if meeting.me and not own:
        return [notice(_("Send your points to see the rules ranked for you and for the room."))]
    words = _("Points received: {count} of {people}")
    top = parts.turnout(meeting, priorities.count, words)
    if meeting.me:
        top = parts.received(_("Your points are in. You can change them."))
    if not priorities.sent:
        words = _("On your phone, divide 100 points among the objectives and the other figures.")
        return [parts.waiting(_("What matters most to you?"), words, top)]
    if meeting.room.hides_results:
        words = _("The rules are ranked once the objectives are locked.")
        return [top, notice(words), _weights(priorities)]
    if not (ranked := Rankings.of(meeting, view.progress)):
        return [top, notice(_("There is no rule to rank. Pin one first.")), _weights(priorities)]
    method = controls.fold(_("How scores are worked out"), [html.P(_(rankings.EXPLANATION))])
    reading = _("Scores out of 100, from the points that people gave.")
    room = card(_("Ranked for the room"), reading, league(ranked, priorities.room), method)
    mine = card(_("Ranked for you"), "", league(ranked, own)) if own else None
    return [top, mine, cards.columns(room, _groups(ranked)), _weights(priorities)]


def league(ranked: Rankings, given: Array | list[int]) -> Component:
    def remark(rule: int) -> str:
        count = len(ranked.found.missed(rule))
        words = ngettext("Misses {count} objective", "Misses {count} objectives", count)
        return words.format(count=count) if count else ""

    scores = ranked.scores(given).tolist()
    return parts.league(
        ranked.rules,
        places(scores),
        [score / POINTS for score in scores],
        [*map(_whole, scores)],
        [*map(remark, range(len(scores)))],
    )


def _groups(ranked: Rankings) -> Component:
    scores = [ranked.scores(given) for given in ranked.priorities.groups.values()]

    def cell(column: Array, rule: int) -> Component:
        place = places(column)[rule]
        badge = html.Span(place, className="place first" if place == 1 else "place")
        return html.Span([badge, html.Small(_whole(column[rule]))], className="placed")

    order = ranked.scores(ranked.priorities.room)
    rows = [
        [named(ranked.rules[rule]), *(cell(column, rule) for column in scores)]
        for rule in sorted(range(len(order)), key=lambda rule: -order[rule])
    ]
    name = _("Where the groups agree")
    said = [html.P(words, className="finding") for words in ranked.agreement()]
    grid = table([_("Rule"), *ranked.priorities.groups], rows, name)
    return card(name, _("Each rule's place in each group, with its score."), *said, grid)


def _weights(priorities: Priorities) -> Component:
    def cell(count: float) -> Component:
        return html.Span([parts.meter(count / most), _whole(count)], className="weight")

    means, name = priorities.means, _("What matters to whom")
    most = max(given.max() for given in means.values())
    rows = [
        [label, *(cell(given[position]) for given in means.values())]
        for position, label in enumerate(priorities.titles)
    ]
    said = [html.P(words) for words in priorities.agreement()]
    grid = table([_("Objective or figure"), *means], rows, name)
    return card(name, _("Average points, out of 100."), *said, grid, look="weights")


def _form(meeting: Meeting, me: Participant) -> Component:
    def row(key: str, criterion: Criterion) -> Component:
        label = title(criterion, meeting.scenario.stock.unit)
        if isinstance(criterion, Objective):
            kind = _("Objective")
        else:
            kind = _("Higher is better") if criterion.better == "higher" else _("Lower is better")
        box = dmc.TextInput(
            name=f"points {key}",
            value=str(me.points.get(key, 0)),
            autoComplete="off",
            inputProps={"inputMode": "numeric", "maxLength": 3},
            **attrs(aria_label=label),
        )
        fewer = _nudge("−", -_NUDGE, _("Fewer points for: {criterion}").format(criterion=label))
        more = _nudge("+", _NUDGE, _("More points for: {criterion}").format(criterion=label))
        return html.Li([html.Div([html.Small(kind), label]), fewer, box, more])

    rows = [row(*pair) for pair in points.listed(meeting.scenario, meeting.people).items()]
    left = html.Output(
        className="left", **data(left=_("Points left: {count}"), over=_("Too many, by {count}"))
    )
    form = command_form(
        points.give_points, _("Send my points"), html.Ul(rows), look="points", beside=left
    )
    reading = _("Divide 100 points. Others see only the average of your group, and of the room.")
    return card(_("What matters most to you?"), reading, form)


def _nudge(sign: str, step: int, label: str) -> Component:
    return html.Button(
        sign, type="button", className="button", **labelled(label), **data(nudge=step)
    )


def _whole(value: float) -> str:
    return numbers.exact(round(value))
