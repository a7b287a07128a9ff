"""Messages, and verdicts on objectives."""

from typing import Any, Literal

from dash import html
from dash.development.base_component import Component

from mse_app.ui.buttons import icon
from mse_core.i18n import N_, _, captioned

Tone = Literal["info", "warning", "error"]
_VERDICTS = {
    True: ("met", "check", N_("Met")),
    False: ("missed", "cross", N_("Missed")),
    None: ("unjudged", "dash", N_("Not judged in this run")),
}


def notice(content: Any, tone: Tone = "info") -> Component:
    mark = icon("info" if tone == "info" else "warning")
    return html.P([mark, html.Span(content)], className=f"notice {tone}")


def dead_end(reason: str, title: str = "", way_out: tuple[str, str] | None = None) -> Component:
    """In place of a page that cannot be shown, or does not apply."""
    words, path = way_out or (_("Choose a stock"), "/")
    return html.Div(
        [
            html.H1(title or _("This page cannot be shown")),
            html.P(reason),
            html.A(words, href=path, className="button primary"),
        ],
        className="dead-end",
    )


def verdict(is_met: bool | None, content: Any) -> Component:
    """Pass or fail, by icon and word as well as by colour."""
    look, mark, word = _VERDICTS[is_met]
    parts = [icon(mark), html.Span(captioned(_(word), ""), className="unseen"), html.Span(content)]
    return html.Span(parts, className=f"verdict {look}", title=_(word))


def zone_chip(label: str, look: str) -> Component:
    return html.Span(label, className=f"zone {look}")
