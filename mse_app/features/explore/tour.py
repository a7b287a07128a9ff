"""The first-visit tour of Explore: a strip in the page, which covers nothing.

assets/pages/tour.js keeps the step, and tour.css shows its words and outlines its subject.
"""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import icon, labelled
from mse_core.i18n import N_, _

STEPS = (
    N_("New here? This page tries one rule for setting the catch limit, on thousands of futures."),
    N_("Choose a rule, then drag a slider. The results follow as you move."),
    N_("This sentence is the verdict. Under it, each objective is met or missed."),
    N_("Grey is the past. The fan is the range of futures: the wider it is, the less is known."),
    N_("Pin the rules that you like, then open Compare to see them side by side."),
)


def tour() -> Component:
    steps = [
        html.P([html.Strong(f"{number}/{len(STEPS)}"), " ", _(words)])
        for number, words in enumerate(STEPS, 1)
    ]
    live = attrs(aria_live="polite")
    parts = [
        html.Div(steps, className="steps", **live),
        _button(_("Back"), "back", "small"),
        _button([html.Span(_("Next")), html.Span(_("Done"))], "next", "small primary"),
        _button(icon("cross"), "close", "quiet", **labelled(_("Close the tour"))),
    ]
    name = attrs(aria_label=_("Tour"))
    return html.Section(parts, className="tour", **name)


def tour_button() -> Component:
    return _button([icon("info"), _("Tour")], "start", "small")


def _button(content: Any, move: str, look: str, **attributes: Any) -> Component:
    attributes["data-tour-move"] = move
    return html.Button(content, className=f"button {look}", **attributes)
