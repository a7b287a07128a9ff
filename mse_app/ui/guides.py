"""How to read each main kind of chart: a small picture, and a sentence for each number in it."""

from dash import html
from dash.development.base_component import Component

from mse_app.ui.terms import explained
from mse_core.i18n import N_, _

# By the name of the picture, in assets/guides.
_NOTES = {
    "fan": (
        N_("Grey is the past, as the model sees it."),
        N_("The thick line is the median: half of the futures lie above it, and half below."),
        N_("Half of the futures lie in the dark band, and 9 in 10 in the pale one."),
        N_("A thin line is one future. The real one will be as bumpy, and not like the median."),
    ),
    "kobe": (
        N_("Green is the aim: the stock is above Bmsy, and fishing is below Fmsy."),
        N_("Red is the worst: too few fish, fished too hard."),
        N_("The line follows the median, year by year, to the rule's marker at the end."),
        N_("Each dot is one future in its last year. The wider the cloud, the less is certain."),
    ),
    "trade-off": (
        N_("Each marker is a rule, placed by its figure on each axis."),
        N_("A rule in the green area meets the objectives for these two figures."),
        N_("A line joins a rule's best settings: along it, one figure costs the other."),
        N_("A marker behind a line can be bettered in one figure, at no cost in the other."),
    ),
}
_KINDS = {
    "b_bmsy": "fan",
    "catch": "fan",
    "kobe": "kobe",
    "trade-off": "trade-off",
    "frontier": "trade-off",
}


def guide(slot: str) -> Component | None:
    if (kind := _KINDS.get(slot)) is None:
        return None
    notes = html.Ol([html.Li(explained(_(note))) for note in _NOTES[kind]])
    content = html.Div([html.Div(className=f"picture {kind}"), notes])
    return html.Details([html.Summary(_("How to read this")), content], className="guide")
