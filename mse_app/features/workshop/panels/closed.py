"""A room whose workshop has ended: the ways to change its record, and the changes made."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.access.visitor import visitor
from mse_app.features.workshop.panels import forms
from mse_app.features.workshop.room import changes, closing
from mse_app.features.workshop.room.meeting import Meeting
from mse_app.ui.cards import card
from mse_app.ui.controls import fold
from mse_app.ui.notices import notice
from mse_core.i18n import _


def banner() -> Component:
    ended = notice(_("This workshop has ended, and its record is closed."), "warning")
    reopening = _signed(_("Reopen the workshop…"), closing.reopen, _("Reopen it"))
    return html.Div([ended, reopening], className="closed")


def amending(*fields: Any) -> Component:
    form = _signed(_("Amend the decision…"), closing.amend, _("Amend it"), *fields)
    return html.Div(form, className="card")


def history(meeting: Meeting) -> Component | None:
    entries = changes.amendments(meeting.room, meeting.scenario.stock)
    if not any(entry.is_change for entry in entries):
        return None
    rows = [
        html.Li(
            [
                html.Strong(entry.what),
                f" · {entry.at} · ",
                html.Bdi(entry.by),
                html.Small("\n".join(filter(None, [entry.why, *entry.changes]))),
            ]
        )
        for entry in entries
    ]
    return card(_("Since the end"), "", html.Ol(rows, className="amendments"))


def _signed(title: str, command: forms.Command, send: str, *fields: Any) -> Component:
    form = forms.command_form(
        command,
        send,
        *fields,
        forms.line("by", _("Your name"), closing.LONGEST_NAME, visitor().name),
        forms.line("why", _("Why"), closing.LONGEST_WHY),
        look="amending",
    )
    said = _("The report will show your name, the time, the reason and all that changes.")
    return fold(title, [html.P(said, className="help"), form])
