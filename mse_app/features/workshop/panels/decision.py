"""The decision, and the report that people leave with."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.exports.formats import FORMATS
from mse_app.exports.record import moment
from mse_app.features.workshop.panels import adopting, closed, forms, parts, priorities, vote
from mse_app.features.workshop.panels.forms import command_button, command_form
from mse_app.features.workshop.room import agreed, closing, points, record
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.features.workshop.room.rankings import Rankings
from mse_app.results import comparisons
from mse_app.ui import cards
from mse_app.ui.buttons import action_button
from mse_app.ui.cards import card
from mse_app.ui.notices import notice
from mse_app.ui.page import Outcome, View, action
from mse_app.ui.report_form import brief_of, report_form
from mse_core.i18n import _


def layout(meeting: Meeting, view: View) -> Component:
    room = meeting.room
    first = parts.waiting(_("No decision yet"), _("It appears here when it is recorded."))
    if room.decided_at:
        words = html.P(record.decision(room), className="finding")
        reasons = html.P(room.reasons, className="reasons")
        when, missed = moment(room.decided_at), _missed(meeting, view)
        first = card(_("The decision"), when, words, reasons, *missed, look="decided")
    if meeting.me:
        return cards.columns(first, parts.live())
    own: list[Component | None] = [_form(meeting), _files(meeting)]
    if room.decided_at or room.is_ended:
        own = [first, closed.history(meeting), adopting.card(meeting), *own[::-1]]
    return cards.columns(cards.stack(*own), parts.live())


def live(meeting: Meeting, view: View) -> list[Any]:
    shown = [vote.result(held) for held in meeting.rounds if held.count][-1:]
    ranked = Rankings.of(meeting, view.progress)
    if ranked and ranked.priorities.sent:
        reading = _("Scores out of 100, from the points that people gave.")
        league = priorities.league(ranked, ranked.priorities.room)
        shown.append(card(_("Ranked for the room"), reading, league))
    return shown


def _missed(meeting: Meeting, view: View) -> list[Component]:
    """A vote can choose a rule that fails what the room agreed, which nobody should overlook."""
    scenario = meeting.scenario
    chosen = [rule for rule in scenario.pinned if rule.spec == meeting.room.decision]
    if not (chosen and (goals := scenario.objectives)):
        return []
    found = comparisons.compare(scenario.study, chosen, goals, view.progress)
    words = _("This rule misses an objective: {objective}.")
    return [
        notice(words.format(objective=goal.sentence(scenario.stock.unit)), "warning")
        for goal, value in zip(goals, found.values[0].tolist(), strict=True)
        if not goal.is_met(value)
    ]


def _form(meeting: Meeting) -> Component:
    room, held = meeting.room, meeting.last_round
    options = {rule.spec: rule.label for rule in points.choices(meeting.scenario)}
    options[""] = _("No rule was agreed.")
    winners = held.count.winners if held and held.count else []
    suggested = held.vote.options[winners[0]] if held and len(winners) == 1 else ""
    chosen = room.decision if room.decided_at else suggested
    fields = [
        forms.menu("mp", _("Rule"), options, chosen if chosen in options else ""),
        forms.lines("reasons", _("Reasons and conditions"), agreed.LONGEST_REASONS, room.reasons),
    ]
    if room.is_ended:
        return closed.amending(*fields)
    form = command_form(agreed.decide, _("Record the decision"), *fields)
    reading = _("The vote advises the room, and does not bind it.")
    return card(_("What did the room decide?"), reading, form)


def _files(meeting: Meeting) -> Component:
    buttons = [
        action_button(_(name), download, suffix, "primary" if suffix == "html" else "")
        for suffix, name in FORMATS.items()
    ]
    question = _("End the workshop? Participants lose their access, and the record is closed.")
    end = command_button(
        _("End the workshop"), closing.set_ended, {"is_ended": True}, "small", question
    )
    reading = _("The report and the workbook hold the points, the vote and the decision.")
    usual = _("The room's decision") if meeting.room.decision else _("The best rule")
    choices = report_form(meeting.scenario, download, usual)
    ending = None if meeting.room.is_ended else cards.tools(end)
    return card(_("Take it with you"), reading, cards.tools(*buttons), choices, ending)


@action(Access.VIEW)
def download(view: View) -> Outcome:
    code = view.query.get("room")
    return Outcome(download=record.room_file(code, view.argument, view.progress, brief_of(view)))
