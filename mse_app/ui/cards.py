"""Cards that hold charts and tables, and the heading of a page."""

from collections.abc import Iterable, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.figures.style import Figure, blank
from mse_app.scenario.candidates import Candidate, flagged
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import icon, labelled
from mse_app.ui.graph import Graph
from mse_app.ui.guides import guide
from mse_app.ui.terms import explained
from mse_core.i18n import _


def heading(title: str, lead: Any = "", *tools: Component) -> Component:
    words = html.Div([html.H1(title), html.P(explained(lead), className="lead") if lead else None])
    return html.Div([words, html.Div(list(tools), className="tools")], className="heading")


def card(title: str, reading: Any, *content: Any, look: str = "") -> Component:
    """The title says what it shows, and the line under it how to read it."""
    top = [html.H2(title), html.P(explained(reading), className="reading") if reading else None]
    return html.Section([*top, *content], className=f"card {look}")


def chart(
    slot: str, title: str, reading: Any, *tools: Any, figure: Figure | None = None, look: str = ""
) -> Component:
    """A card for the figure drawn into `slot`. Looks: "tall", "wide"."""
    saves = [
        html.Button(icon(mark), className="button quiet", **labelled(text), **attrs(data_save=kind))
        for kind, mark, text in (
            ("png", "image", _("Download as an image")),
            ("csv", "table", _("Download the numbers")),
        )
    ]
    frame = html.Div(graph(slot, figure), role="img", className="frame", **attrs(aria_label=title))
    saving = html.Div(saves, className="saves")
    return card(title, reading, saving, *tools, frame, guide(slot), look=f"chart {look}")


def graph(slot: str, figure: Figure | None = None) -> Component:
    return Graph(slot, figure or blank())


def table(
    header: Sequence[Any], rows: Iterable[Sequence[Any]], label: str, stacks: bool = False
) -> Component:
    """Each row's first cell names it. A wide table scrolls, unless on a phone it `stacks`."""

    def cell(content: Any, title: Any) -> Component:
        if stacks and content:
            return html.Td(html.Div(content), **attrs(data_label=title))
        return html.Td(content)

    head = html.Thead(html.Tr([html.Th(explained(title), scope="col") for title in header]))
    body = [html.Tr([html.Th(r[0], scope="row"), *map(cell, r[1:], header[1:])]) for r in rows]
    whole, look = html.Table([head, html.Tbody(body)]), "table" + " stacks" * stacks
    return html.Div(whole, className=look, tabIndex=0, role="region", **attrs(aria_label=label))


def named(candidate: Candidate) -> Component:
    """An MP's letter, in its colour, and its name."""
    look = "mark live" if candidate.slot is None else "mark"
    mark = html.Span(candidate.mark, className=look, style={"background": candidate.colour})
    label = flagged(candidate.label, candidate.procedure)
    return html.Span([mark, html.Span(label)], className="named")


def legend(candidates: Sequence[Candidate]) -> Component:
    return html.Div([named(candidate) for candidate in candidates], className="legend")


def stack(*content: Any) -> Component:
    return html.Div(list(content), className="stack")


def columns(*content: Any) -> Component:
    return html.Div(list(content), className="columns")


def tools(*content: Any) -> Component:
    return html.Div(list(content), className="tools")
