"""What is next year's TAC under the rule in force, or under one that is being tried?"""

from collections.abc import Iterator, Sequence

from dash import html
from dash.development.base_component import Component

from mse_app.adoption.entries import Adoption, Advised
from mse_app.features.advice import answer, assessment, grid, keeping, standing
from mse_app.features.advice.figures import against_simulated
from mse_app.features.advice.request import KEYS, Request
from mse_app.figures import adoption
from mse_app.ui import panels, warnings
from mse_app.ui.attributes import attrs
from mse_app.ui.cards import card, chart
from mse_app.ui.page import Page, Slots, Step, View
from mse_core.decisions.advice.checks import Check
from mse_core.errors import InputError
from mse_core.i18n import N_, _


def layout(view: View) -> Component:
    request, scenario = Request(view), view.scenario
    summary = [
        html.H1(_("What is next year's TAC (total allowable catch)?")),
        *standing.banner(request),
        html.Div(id="tac", className="card tac", **attrs(aria_live="polite")),
        html.Div(id="cautions"),
    ]
    side = [panels.stock_choice(scenario), *request.controls()]
    if not request.force:  # A rule in force keeps the models that it was tested on.
        side += [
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
    if not request.is_trial:
        reading = _(adoption.FORESEEN_READING)
    charts = [
        chart(f"check-{position}", request.entries.label(series), reading)
        for position, series in enumerate(request.entries.series)
    ]
    if request.force:
        charts.insert(0, chart("tacs", _(adoption.TACS_TITLE), _(adoption.TACS_READING)))
    record = request.record
    results = [
        assessment.assessment_card(view, request.candidate.procedure, request.assessed),
        html.Div(id="options"),
        grid.data_card(request.entries),
        keeping.adopting_card(request) if request.is_trial else keeping.recording_card(),
        html.Div([*explained, *charts], className="grid"),
        standing.rule_card(record, record.in_force) if record.in_force else None,
        standing.record_card(record),
    ]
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
    recording: Slots = {} if request.is_trial else {keeping.RECORDING: []}
    try:
        given = request.answer()
    except InputError as error:
        empty: Slots = {slot: [] for slot in ("cautions", "options", "working", "circumstances")}
        said = {"tac": answer.no_tac(request, str(error))}
        yield empty | recording | said | _charts(request, request.unanswered(), ())
        return
    advice = given.advice
    yield {
        "tac": answer.tac(request, given),
        "cautions": warnings.cautions(view.scenario, advice.warnings),
        "working": [html.Li(step) for step in advice.steps],
        "options": answer.options(advice),
        "circumstances": answer.circumstances(advice),
        **{slot: keeping.recording(given) for slot in recording},
        **_charts(request, given.draft, advice.checks),
    }


def _charts(request: Request, advised: Advised, checks: Sequence[Check]) -> Slots:
    entries, record = request.entries, request.record
    rule, slots = record.entry(advised.adoption), {}
    if request.force:
        slots["tacs"] = adoption.tacs_over_catches(record.stock, record.tacs, advised)
    for position, series in enumerate(entries.series):
        if isinstance(rule, Adoption):
            figure = adoption.against_foreseen(record.stock, rule, advised, series)
        else:
            own = [check for check in checks if check.series == series]
            values = advised.table.get(series, {})
            figure = against_simulated(entries.label(series), values, own, advised.year)
        slots[f"check-{position}"] = figure
    return slots


page = Page(
    "/advice", N_("Advice"), 70, layout, draw, options=(*KEYS, *grid.KEYS), step=Step.DECIDE
)
