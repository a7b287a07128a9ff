"""The rules on the table, and those that participants propose."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.exports.record import Proposal as Described
from mse_app.features.workshop.panels import forms, parts
from mse_app.features.workshop.panels.forms import command_button, command_form
from mse_app.features.workshop.panels.standings import Standings
from mse_app.features.workshop.room import agreed, proposals, record
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.results.findings import Findings
from mse_app.scenario.candidates import Candidate
from mse_app.storage.rooms import Proposal
from mse_app.ui import cards, warnings
from mse_app.ui.buttons import icon, labelled
from mse_app.ui.cards import card
from mse_app.ui.page import View
from mse_app.ui.rule_words import words_fold
from mse_core.i18n import _
from mse_core.procedures.registry import presets


def layout(meeting: Meeting, view: View) -> Component:
    table = _table(meeting, view)
    if not meeting.me:
        return cards.columns(table, parts.live())
    return cards.columns(cards.stack(_form(meeting, view), parts.live()), table)


def live(meeting: Meeting, view: View) -> list[Any]:
    described = zip(meeting.proposals, record.proposals(meeting), strict=True)
    items = [_proposal(meeting, stored, shown) for (stored, _author), shown in described]
    listed = html.Ul(items[::-1], className="entries-list")
    empty = html.P(_("None yet. Anybody can propose a rule from their phone."), className="lead")
    return [card(_("Proposals"), "", listed if items else empty)]


def _table(meeting: Meeting, view: View) -> Component:
    scenario = meeting.scenario
    standings, unit = Standings.of(meeting, scenario, view.progress), scenario.stock.unit

    def row(rule: Candidate) -> Component:
        about = labelled(_("Unpin {name}").format(name=rule.label))
        unpin = command_button(
            icon("cross"), agreed.unpin_rule, {"mp": rule.spec}, "quiet", **about
        )
        return standings.row(rule, None if meeting.me else unpin)

    links = cards.tools(
        parts.page_button(meeting, _("Try a rule in Explore"), "/explore"),
        parts.page_button(meeting, _("Compare them in full"), "/compare"),
    )
    rows = html.Ul([*map(row, scenario.pinned)], className="entries-list")
    return card(
        _("Rules on the table"),
        "",
        *warnings.cautions(scenario, Findings(scenario).warnings, in_room=True),
        standings.key(),
        rows,
        words_fold(_("The rules in words"), scenario.pinned, unit),
        links,
    )


def _form(meeting: Meeting, view: View) -> Component:
    scenario = meeting.scenario
    options = {
        name: _(entry.label) or name
        for name, entry in presets(scenario.stock).items()
        if scenario.study.can_run(name)
    }
    # A participant who comes from Explore brings the rule on their sliders in the link.
    brought = {k: v for k, v in view.query.values.items() if k.partition(".")[0] == "mp"}
    tried = agreed.scenario_of(meeting.room.scenario, {"mp": None, **brought} if brought else {})
    view.problems |= tried.problems
    own = tried.current
    form = command_form(
        proposals.propose,
        _("Propose"),
        forms.menu("mp", _("Rule"), {own.spec: own.label} | options, own.spec),
        forms.lines("comment", _("Why this one?"), proposals.LONGEST_COMMENT),
        given={"mp": own.spec},
    )
    reading = _('To shape your own, try it in Explore, and press "Propose this rule" there.')
    return card(_("Propose a rule"), reading, form)


def _proposal(meeting: Meeting, stored: Proposal, shown: Described) -> Component:
    which = {"proposal": stored.id}
    buttons: list[Component] = []
    if shown.is_pinned:
        buttons.append(html.Span([icon("pin"), _("On the table")], className="verdict met"))
    elif not meeting.me:
        pin = [icon("pin"), _("Pin for all")]
        buttons.append(command_button(pin, agreed.pin_rule, {"mp": shown.mp}, "small primary"))
    if stored.is_set_aside:
        buttons.append(html.Span(_("Set aside by the facilitator"), className="verdict"))
    if not meeting.me:
        buttons.append(command_button(_("Set aside"), proposals.set_aside, which, "small"))
    elif stored.participant_id == meeting.me.id:
        buttons.append(command_button(_("Withdraw"), proposals.withdraw, which, "small"))
    comment = html.Blockquote(shown.comment) if shown.comment else None
    author = html.Small([html.Bdi(shown.author), " · ", shown.group])
    return html.Li([html.Strong(shown.rule), comment, author, cards.tools(*buttons)])
