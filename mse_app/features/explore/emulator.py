"""The fold that sets a rule's emulated assessment against a refitted one."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.figures import fans, style
from mse_app.results import summaries
from mse_app.results.full_runs import NotRun
from mse_app.scenario.candidates import LIVE_COLOUR, PINNED_COLOURS, edit_for, unnamed
from mse_app.scenario.scenario import Scenario
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button, edit_button
from mse_app.ui.cards import graph, table
from mse_app.ui.notices import notice, verdict, zone_chip
from mse_app.ui.page import Outcome, Slots, View, action
from mse_core import numbers
from mse_core.decisions.emulation.stand_in import AGREEMENTS, Emulation, Row, emulation, refitting
from mse_core.decisions.scoring.comparison import measure_of
from mse_core.decisions.scoring.estimates import Estimate
from mse_core.decisions.study import Study
from mse_core.errors import InputError
from mse_core.i18n import _, captioned
from mse_core.procedures.assessment_choice import ASSESSMENT
from mse_core.procedures.registry import spec_of
from mse_core.procedures.twins import fitted_kinds
from mse_core.simulation.full_runs import is_full

SLOT = "emulation"
OPEN = "emulator"  # In the URL, so that the fold stays open when the page is laid out again.
_FULL_COLOUR = PINNED_COLOURS[4]


def fold(scenario: Scenario) -> Component | None:
    if not fitted_kinds(scenario.current.procedure):
        return None
    title = html.Summary(_("Can the emulated assessment stand in for a real one?"))
    folded = html.Details([title, html.Div(id=SLOT)], open=OPEN in scenario.query, className="fold")
    return html.Section(folded, className="card wide emulation")


def slots(view: View) -> Slots:
    """Only what has been measured already, unless the rule on the sliders is the one refitted."""
    scenario = view.scenario
    if not fitted_kinds(scenario.current.procedure):
        return {}
    try:
        study, mp = _planned(scenario)
        if scenario.current.procedure.fits_model or summaries.recalled(study, _asked(study, mp)):
            try:
                return {SLOT: _findings(scenario, _measured(view, study, mp))}
            except NotRun:
                pass  # It has left the cache.
        return {SLOT: _offer(study, mp)}
    except InputError as reason:
        return {SLOT: [notice(str(reason))]}


@action(Access.VIEW)
def measure(view: View) -> Outcome:
    """The page is drawn again, since its controls may have moved meanwhile."""
    study, mp = _planned(view.scenario)
    _measured(view, study, mp)
    summaries.remembered(study, _asked(study, mp), lambda: True)
    return Outcome({OPEN: "true"})


def _planned(scenario: Scenario) -> tuple[Study, str]:
    study, mp = scenario.study, refitting(scenario.study, scenario.current.spec)
    is_slow = is_full(study.procedure(mp))
    return study.resized(replicates=scenario.full_futures) if is_slow else study, mp


def _asked(study: Study, mp: str) -> list[str]:
    return ["emulation", spec_of(unnamed(study.procedure(mp)))]


def _measured(view: View, study: Study, mp: str) -> Emulation:
    goals, progress = view.scenario.objectives, view.progress
    return emulation(study, mp, goals, lambda rule: summaries.pool(study, unnamed(rule), progress))


def _about(study: Study, mp: str) -> dict[str, str]:
    rule = study.procedure(mp)
    model = rule.settings()[ASSESSMENT].choice_label(vars(rule)[ASSESSMENT])
    return {"model": model, "count": numbers.formatted(study.lead.replicates, ",")}


def _offer(study: Study, mp: str) -> list[Component]:
    words = _(
        "The emulator is the true stock, seen with error. A full run refits a model (“{model}”) at "
        "every decision in {count} futures, and measures how large that error should be. None has "
        "been made with these settings."
    )
    start = action_button(_("Make the full run"), measure, look="primary")
    return [html.P(words.format(**_about(study, mp))), html.Div(start, className="tools")]


def _findings(scenario: Scenario, found: Emulation) -> list[Any]:
    study, hidden = found.study, found.measured.hidden()
    source = _("The full run refitted a model (“{model}”) in {count} futures.")
    header, unit = ["", _("Full run"), _("Emulated")], study.stock.unit
    rows = [[_title(r, unit), _cell(r, r.full), _cell(r, r.emulated)] for r in found.rows]
    charts = [_fans(found, "b_bmsy", _("Stock size")), _fans(found, "catch", _("Catch"))]
    own = [doubt for doubt in found.warnings if doubt.is_grave and doubt not in study.warnings]
    return [
        notice(found.verdict, "info" if found.can_stand_in else "warning"),
        *(notice(doubt, "error") for doubt in own),
        html.P(f"{source.format(**_about(study, found.full_mp))} {found.measured.sentence()}"),
        _settings(scenario, found),
        table(header, rows, _("The full run and its emulator, on the same futures")),
        html.Div(charts, className="grid"),
        *(
            [html.H3(_("What the emulator hides")), html.Ul([*map(html.Li, hidden)])]
            if hidden
            else []
        ),
    ]


def _settings(scenario: Scenario, found: Emulation) -> Component:
    rule = unnamed(found.study.procedure(found.emulated_mp))
    chips = [
        html.Span(
            [captioned(_(rule.settings()[name].label), ""), html.Strong(numbers.exact(value))]
        )
        for name, value in found.settings.items()
    ]
    use = edit_button(
        _("Use these settings"), edit_for(found.emulated_mp) | {OPEN: "true"}, "primary"
    )
    is_used = rule == scenario.current.procedure
    return html.Div([*chips, verdict(True, _("In use")) if is_used else use], className="measured")


def _title(row: Row, unit: str) -> list[Any]:
    looks = {"different": "cautious", "unsure": "unknown"}
    if (found := row.agreement) not in looks:
        return [row.title(unit)]
    return [row.title(unit), " ", zone_chip(_(AGREEMENTS[found]), looks[found])]


def _cell(row: Row, estimate: Estimate) -> Any:
    shown, is_met = measure_of(row.criterion).show(estimate.value), row.met(estimate)
    return shown if is_met is None else verdict(is_met, shown)


def _fans(found: Emulation, series: str, title: str) -> Component:
    plot = graph(f"{SLOT}-{series}", _overlaid(found, series))
    frame = html.Div(plot, role="img", className="frame", **attrs(aria_label=title))
    reading = html.P(_("Medians, and bands that hold 90% of futures."), className="reading")
    return html.Div([html.H3(title), reading, frame])


def _overlaid(found: Emulation, series: str) -> style.Figure:
    study, years = found.study, found.study.lead.years
    title, lines = fans.series_axis(series, study.stock, summaries.past(study))
    traces, highest = [], [line["y0"] for line in lines]
    for name, colour, pool in (
        (_("Full run"), _FULL_COLOUR, found.full),
        (_("Emulated"), LIVE_COLOUR, found.emulated),
    ):
        quantiles = pool.quantiles_by_year(series, summaries.FAN_LEVELS)
        low, high, *_inner, median = fans.fan(years, quantiles, colour, name)
        traces += [low, high, median | {"name": style.text(name), "showlegend": True}]
        highest.append(quantiles[-1])
    return style.figure(
        traces,
        xaxis=style.year_axis(years[0], years[-1]),
        yaxis=style.axis(title, (0, 1.05 * style.largest(*highest) or 1)),
        shapes=lines,
        showlegend=True,
        hovermode="x",
    )
