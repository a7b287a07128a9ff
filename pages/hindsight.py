"""Would a simple rule have done better than what happened?"""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from mse_app.access import versions
from mse_app.features.hindsight import differences, steps
from mse_app.features.hindsight.figures import over_history
from mse_app.results import summaries
from mse_app.results.replays import Hindsight
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_app.ui import panels, warnings
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import icon, page_link
from mse_app.ui.cards import card, chart, heading, named
from mse_app.ui.notices import notice
from mse_app.ui.page import Page, Slots, Step, View
from mse_core.decisions.search.hindsight import replay_model
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.procedures.rules.fixed import ActualCatch
from mse_core.settings import BIOMASS_UNIT, unit_words

# For each series: the chart's title, how to read it, and its axis.
CHARTS = {
    "catch": (N_("Catch"), N_("Grey is what was really caught."), N_("Catch ({unit})")),
    "biomass": (
        N_("Spawning stock"),
        N_("Above the grey is more fish than there really were."),
        N_("Spawning biomass ({unit})"),
    ),
    "f": (N_("Fishing rate"), N_("Below the grey is lighter fishing."), N_("Fishing mortality, F")),
}


def layout(view: View) -> Component:
    scenario = view.scenario
    top = heading(_("Would a simple rule have done better?"), "", panels.stock_choice(scenario))
    if (hindsight := Hindsight.of(scenario)) is None:
        return html.Div([top, _elsewhere(scenario)], className="sheet hindsight")
    charts = [
        chart(f"replayed-{name}", _(title), _(reading))
        for name, (title, reading, _axis) in CHARTS.items()
    ]
    content = [
        top,
        html.P(id="headline", className="headline", **attrs(aria_live="polite")),
        html.Div(id="cautions"),
        html.Div(id="pinned", className="legend"),
        html.Div(charts, className="multiples"),
        card(
            _("The differences"),
            _("Under each figure is its difference from the real one."),
            html.Div(id="differences"),
        ),
        card(
            _("At the same catch"),
            _("Set each kind of rule to take the real total catch. Would any have left more fish?"),
            *steps.equal_catch_layout(view),
        ),
        card(
            _("A fair test, in four steps"),
            _("It is easy to be wise afterwards. Could a rule chosen at the start have done well?"),
            *steps.layout(view, hindsight),
        ),
        card(_("What to keep in mind"), "", differences.caveats(hindsight)),
    ]
    return html.Div(content, className="sheet hindsight")


def _elsewhere(scenario: Scenario) -> Component:
    why = _(
        "Hindsight needs a model that replays past years as they really came, built from an "
        "assessment by age. {stock} has none: its models only look ahead."
    )
    links = [
        html.A(
            [_(stock.name), icon("arrow")],
            href=f"/hindsight?{Query({'stock': [stock.id]})}",
            className="button",
        )
        for stock in versions.latest()
        if replay_model(stock)
    ]
    return card(
        _("This stock has no past to replay"),
        "",
        html.P(why.format(stock=_(scenario.stock.name))),
        links and html.P(_("These stocks do:")),
        html.Div(links, className="legend"),
    )


def draw(view: View) -> Iterator[Slots]:
    scenario = view.scenario
    if (hindsight := Hindsight.of(scenario)) is None:
        yield {}
        return
    study, replayed = hindsight.replayed, []
    cautions = []
    for candidate in scenario.candidates:
        if not isinstance(candidate.procedure, ActualCatch):
            try:
                replayed.append((candidate, hindsight.replay(study.procedure(candidate.spec))))
            except InputError as reason:
                cautions.append(notice(str(reason), "warning"))
    real = [(c, replay) for c, replay in replayed if not c.procedure.is_yardstick]
    risky = [c for c, _replay in real if hindsight.looked_safe(c.procedure, view.progress) is False]
    fair = [(c, replay) for c, replay in real if c not in risky]
    if risky:
        cautions.append(differences.too_risky(risky, are_left_out=bool(fair)))
    spawners = unit_words(BIOMASS_UNIT, scenario.stock.unit)
    figures = {
        f"replayed-{name}": over_history(
            name,
            _(axis).format(unit=spawners if name == "biomass" else scenario.stock.unit),
            hindsight.history(name),
            replayed,
            study.lead.years[0],
        )
        for name, (_title, _reading, axis) in CHARTS.items()
    }
    chips = [html.Span(named(candidate), className="chip") for candidate, _replay in replayed]
    doubts = study.warnings + [
        doubt.changed(mps=[candidate.label])
        for candidate, _replay in replayed
        for doubt in summaries.warnings(study, candidate.procedure)
    ]
    headline = differences.in_words(hindsight.actual, fair or real)
    yield figures | {
        "headline": warnings.qualified(headline, study.warnings),
        "cautions": [*warnings.cautions(scenario, doubts), *cautions],
        "pinned": [*chips, page_link(_("Change the rules"), "/compare", "button small")],
        "differences": differences.differences(hindsight, replayed, _("The differences"), risky),
    }
    yield from steps.draw_equal_catch(view, hindsight)
    if hindsight.forecast:
        yield from steps.draw(view, hindsight)


page = Page("/hindsight", N_("Hindsight"), 60, layout, draw, options=("hindsight",), step=Step.TRY)
