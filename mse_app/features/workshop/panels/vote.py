"""The ballot, the turnout, and once the vote has closed its count."""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.workshop.panels import parts
from mse_app.features.workshop.panels.forms import command_button, command_form
from mse_app.features.workshop.panels.standings import Standings
from mse_app.features.workshop.room import agreed, points, votes
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.features.workshop.room.votes import Round
from mse_app.results.findings import Findings
from mse_app.scenario.candidates import Candidate
from mse_app.ui import cards, warnings
from mse_app.ui.attributes import data
from mse_app.ui.cards import card, named, table
from mse_app.ui.notices import notice
from mse_app.ui.page import View
from mse_core import numbers
from mse_core.doubts import qualifier
from mse_core.i18n import _, ngettext


def layout(meeting: Meeting, view: View) -> Component:
    held = meeting.last_round
    # A vote keeps the models and objectives that it opened with, as it does the rules.
    scenario = agreed.scenario_of(held.vote.scenario) if held else meeting.scenario
    rules = held.rules if held else points.choices(scenario)
    standings = Standings.of(meeting, scenario, view.progress)
    if held is None:
        words = _("Everybody will rank these rules. Nobody sees the count until the vote closes.")
        opener = command_button(_("Open the vote"), votes.open_vote, look="primary")
        first = parts.waiting(_("The vote has not opened"), words, _unless(meeting, opener))
    elif held.count:
        again = _unless(meeting, command_button(_("Hold another vote"), votes.open_vote))
        second = cards.stack(_contests(held) if held.count.ballots else None, _method())
        first = cards.stack(result(held, cards.tools(again)), _showing(standings, rules))
        return cards.columns(first, second)
    elif meeting.me:
        return cards.columns(_ballot(held, standings), _method())
    else:
        question = _("Close the vote, and show the count? It cannot be reopened.")
        which = {"vote": held.vote.id}
        closer = command_button(_("Close the vote"), votes.close_vote, which, "primary", question)
        words = _("Rank the rules on your phone. Nobody sees the count until the vote closes.")
        first = parts.waiting(_("The vote is open"), words, parts.live(), closer)
    return cards.columns(cards.stack(first, _method()), _showing(standings, rules))


def live(meeting: Meeting, view: View) -> list[Any]:
    held = meeting.last_round
    if not held or held.count:
        return []
    if not meeting.me:
        return [
            parts.turnout(meeting, len(held.voters), _("Ballots received: {count} of {people}"))
        ]
    order = ", ".join(held.rules[option].mark for option in held.own)
    words = _("Your vote is in: {order}. You can change it until the vote closes.")
    return [parts.received(words.format(order=order))] if held.own else []


def result(held: Round, *content: Any) -> Component:
    count = held.count
    assert count
    scores = count.scores.tolist()
    margins = [
        _("Total margin: {votes}").format(votes=f"{m:+}".replace("-", "−") if m else "0")
        for m in count.margins
    ]
    league = parts.league(
        held.rules,
        count.places,
        [score / (len(scores) - 1) for score in scores],
        [*map(numbers.exact, scores)],
        margins if len(set(scores)) < len(scores) else (),
    )
    reading = ngettext(
        "Points from head-to-head contests, on {count} ballot.",
        "Points from head-to-head contests, on {count} ballots.",
        count.ballots,
    ).format(count=count.ballots)
    outcome = html.P(held.outcome(), className="finding")
    return card(
        _("The vote's result"), reading, outcome, league if count.ballots else None, *content
    )


def _unless(meeting: Meeting, button: Component) -> Component | None:
    return None if meeting.me else button


def _method() -> Component:
    return card(_("How the vote is counted"), _(votes.METHOD), html.P(_(votes.EXPLANATION)))


def _showing(standings: Standings, rules: list[Candidate]) -> Component:
    rows = html.Ul([*map(standings.row, rules)], className="entries-list")
    above, below = _doubts(standings)
    return card(_("How each rule does"), "", *above, standings.key(), rows, *below)


def _doubts(standings: Standings) -> tuple[list[Component], list[Component]]:
    """A line to go above the figures, and the grave warnings themselves, to go below."""
    grave = [doubt for doubt in Findings(standings.scenario).warnings if doubt.is_grave]
    above = [notice(qualifier(grave), "warning")] if grave else []
    return above, warnings.cautions(standings.scenario, grave, in_room=True)


def _ballot(held: Round, standings: Standings) -> Component:
    options = [
        html.Button(
            [html.Span(className="place"), html.Span(standings.about(rule), className="tabled")],
            type="button",
            className="button option",
            **data(option=option),
        )
        for option, rule in enumerate(held.rules)
    ]
    form = command_form(
        votes.cast_ballot,
        _("Send my vote"),
        html.Div(options, className="stack", **data(ranking=json.dumps(held.own))),
        given={"vote": held.vote.id},
        look="ballot",
    )
    reading = _("Tap them in order, your favourite first. Tap one again to take it out.")
    above, below = _doubts(standings)
    return card(_("Rank the rules"), reading, *above, standings.key(), form, parts.live(), *below)


def _contests(held: Round) -> Component:
    assert held.count
    prefer, name = held.count.prefer, _("Every contest")

    def cell(one: int, other: int) -> Component | None:
        score = f"{prefer[one, other]}–{prefer[other, one]}"
        is_won = prefer[one, other] > prefer[other, one]
        return None if one == other else (html.Strong if is_won else html.Small)(score)

    options = sorted(range(len(prefer)), key=held.count.places.__getitem__)
    rows = [[named(held.rules[one]), *(cell(one, other) for other in options)] for one in options]
    header = [_("Rule"), *(held.rules[option].mark for option in options)]
    reading = _("How many preferred the row's rule, and how many the column's. Wins are in bold.")
    return card(name, reading, table(header, rows, name), look="contests")
