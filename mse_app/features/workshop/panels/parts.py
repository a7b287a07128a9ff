"""What the steps of a workshop share."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.workshop.room.meeting import Meeting
from mse_app.scenario.candidates import Candidate
from mse_app.ui.buttons import icon
from mse_app.ui.cards import named
from mse_core.i18n import _

LIVE = "room-live"


def live(look: str = "") -> Component:
    """Where a step's `live` part is drawn."""
    return html.Div(id=LIVE, className=f"stack {look}")


def waiting(title: str, words: str = "", *content: Any) -> Component:
    return html.Section([html.H2(title), html.P(words), *content], className="card waiting")


def received(words: str) -> Component:
    return html.P([icon("check"), html.Span(words)], className="notice received", role="status")


def turnout(meeting: Meeting, count: int, words: str) -> Component:
    """`words` has the fields {count} and {people}."""
    people = meeting.headcount
    text = html.P(words.format(count=count, people=people), role="status")
    return html.Div([text, meter(count / (people or 1))], className="turnout")


def meter(share: float, colour: str = "var(--accent)") -> Component:
    filled = html.Span(style={"width": f"{share:.1%}", "background": colour})
    return html.Span(filled, className="meter")


def league(
    rules: Sequence[Candidate],
    places: Sequence[int],
    shares: Sequence[float],
    figures: Sequence[str],
    remarks: Sequence[str] = (),
) -> Component:
    """The rules in order, each with a bar."""

    def row(position: int) -> Component:
        rule, remark = rules[position], remarks[position] if remarks else ""
        about = [named(rule), meter(shares[position], rule.colour), html.Small(remark)]
        place = html.Span(places[position], className="place")
        return html.Li([place, html.Div(about), html.Strong(figures[position])])

    return html.Ol(
        [*map(row, sorted(range(len(rules)), key=places.__getitem__))], className="league"
    )


def page_button(meeting: Meeting, content: Any, path: str, look: str = "") -> Component:
    return html.A(content, href=f"{path}?{meeting.room.scenario}", className=f"button {look}")


def not_yet() -> Component:
    words = _("This step opens once the room has agreed on its objectives, and they are locked.")
    return waiting(_("Objectives come first"), words)
