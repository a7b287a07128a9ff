"""The rule in force and its record, or plain word that this is a trial."""

from collections.abc import Iterator
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.adoption import words
from mse_app.adoption.entries import Adoption, Advised, AnyEntry
from mse_app.adoption.record import Record, may_keep
from mse_app.exports.advice_sheet import advice_sheet
from mse_app.features.advice import keeping
from mse_app.features.advice.basis import basis
from mse_app.features.advice.request import TRIAL_KEYS, Request
from mse_app.ui import cards, controls
from mse_app.ui.buttons import action_button, edit_button, icon
from mse_app.ui.notices import notice, verdict
from mse_app.ui.page import Outcome, View, action
from mse_core.errors import InputError
from mse_core.i18n import _, captioned


def banner(request: Request) -> Iterator[Component]:
    """Under the page's title."""
    record, problem = request.record, basis(request.view).problem
    rule = record.in_force
    if problem:
        failed = _("The rule in force cannot be applied. {cause}").format(cause=problem)
        yield notice(failed if rule else problem, "error")
    if not request.is_trial:
        return
    if not rule or problem:
        none = _("This is a trial: no rule is in force, and nothing is recorded.")
        is_known = may_keep(record.stock) and not problem
        yield notice(none if is_known else _("This is a trial, and nothing is recorded."))
        return
    said = _("This is a trial, and cannot be recorded. The rule in force is {rule}.")
    back = edit_button(_("Back to the rule in force"), dict.fromkeys(TRIAL_KEYS), "small")
    yield notice([said.format(rule=rule.title(record.stock)), " ", back], "warning")


def rule_card(record: Record, rule: Adoption) -> Component:
    stock = record.stock
    terms = [
        part
        for label, value in words.terms(rule, stock)
        for part in (html.Dt(label), html.Dd(value))
    ]
    goals = [
        html.Li(verdict(goal.met, captioned(*goal.words(stock.unit)))) for goal in rule.objectives
    ]
    return cards.card(
        captioned(_("The rule in force"), rule.title(stock)),
        "",
        html.Dl(terms, className="agreed-terms"),
        html.H3(_("Objectives, as tested at adoption")) if goals else None,
        html.Ul(goals, className="goals"),
        _noted(rule),
        keeping.withdrawing(),
    )


def record_card(record: Record) -> Component | None:
    def row(entry: AnyEntry) -> Component:
        signed = f"{words.day(entry)} · {words.who(entry)}"
        told = [
            html.Span(words.entry_words(entry, record.stock)),
            html.Small(" · ".join(filter(None, [signed, entry.reason]))),
        ]
        label = [icon("download"), _("Advice sheet")]
        sheet = action_button(label, recorded_sheet, entry.number, "small")
        return html.Li([html.Div(told), sheet if isinstance(entry, Advised) else None])

    rows = html.Ul([*map(row, reversed(record.entries))], className="record-list")
    reading = _("The latest first. An entry is never changed: an amendment is a new one.")
    return cards.card(_("The record"), reading, rows) if record.entries else None


@action(Access.VIEW)
def recorded_sheet(view: View) -> Outcome:
    record = Record.of(view.scenario.stock)
    for entry in record.advised:
        if str(entry.number) == view.argument:
            return Outcome(download=advice_sheet(record, entry))
    raise InputError(_("There is no such recorded TAC, so there is no advice sheet."))


def _noted(rule: Adoption) -> Any:
    listed = html.Ul([*map(html.Li, rule.warnings)], className="help")
    return controls.fold(_("Warnings at adoption"), [listed]) if rule.warnings else None
