"""What is next year's TAC under the adopted rule?"""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.features.advice import answer, grid
from mse_app.features.advice.figures import against_simulated
from mse_app.features.advice.request import KEYS, Request
from mse_app.ui import panels, warnings
from mse_app.ui.attributes import attrs
from mse_app.ui.cards import card, chart
from mse_app.ui.page import Page, Slots, View
from mse_core.errors import InputError
from mse_core.i18n import N_, _


def layout(view: View) -> Component:
    request, scenario = Request(view), view.scenario
    summary = [
        html.H1(_("What is next year's TAC (total allowable catch)?")),
        html.Div(id="tac", className="card tac", **attrs(aria_live="polite")),
        html.Div(id="cautions"),
    ]
    side = [
        panels.stock_choice(scenario),
        *request.controls(),
        panels.model_choice(scenario),
        panels.weights_fold(scenario),
        panels.size_fold(scenario),
    ]
    explained = [
        card(
            _("The working"),
            _("From the data to the TAC, by the same code that was simulated."),
            html.Ol(id="working", className="working"),
        ),
        card(
            _("Exceptional circumstances"),
            _("Data that the simulations did not foresee, or that the rule needs and lacks."),
            html.Div(id="circumstances"),
        ),
    ]
    reading = _("Each new year that you enter gets a bar: the range that the models expected.")
    charts = [
        chart(f"check-{position}", request.entries.label(series), reading)
        for position, series in enumerate(request.entries.series)
    ]
    results = [grid.data_card(request.entries), html.Div([*explained, *charts], className="grid")]
    return html.Div(
        [
            html.Section(summary, className="summary"),
            html.Aside(side, className="side", **attrs(aria_label=_("Controls"))),
            html.Div(results, className="results"),
        ],
        className="workbench advice",
    )


def draw(view: View) -> Iterator[Slots]:
    request = Request(view)
    entries = request.entries
    charts = {f"check-{position}": series for position, series in enumerate(entries.series)}
    try:
        advice = request.advice()
    except InputError as error:
        held, year = entries.known.table, entries.first_year
        empty: Slots = {slot: [] for slot in ("cautions", "working", "circumstances")}
        for slot, series in charts.items():
            empty[slot] = against_simulated(entries.label(series), held[series], [], year)
        yield empty | {"tac": answer.no_tac(request, str(error))}
        return
    data = entries.merged()
    slots: Slots = {
        "tac": answer.tac(request, advice),
        "cautions": warnings.cautions(view.scenario, advice.warnings),
        "working": [html.Li(step) for step in advice.steps],
        "circumstances": answer.circumstances(request, advice),
    }
    for slot, series in charts.items():
        checks = [check for check in advice.checks if check.series == series]
        slots[slot] = against_simulated(entries.label(series), data[series], checks, advice.year)
    yield slots


page = Page("/advice", N_("Advice"), 70, layout, draw, options=(*KEYS, *grid.KEYS))
