"""Which rule is best for what we want, and where does it fail?"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from dash import html
from dash.development.base_component import Component

from mse_app.exports.brief import REPORT
from mse_app.features.compare import answer, chances, charts, fleets, robustness, what_matters
from mse_app.features.compare.by_term import by_term
from mse_app.features.compare.slides import present_button
from mse_app.ui import controls, criteria, panels, scorecard, warnings
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import edit_button
from mse_app.ui.cards import card, heading
from mse_app.ui.export_menu import export_menu
from mse_app.ui.in_force_notice import in_force_notice
from mse_app.ui.objective_editor import objective_fold
from mse_app.ui.page import Page, Slots, Step, View
from mse_app.ui.reading import read_choice
from mse_app.ui.rule_words import words_fold
from mse_core.decisions.scoring.comparison import Comparison
from mse_core.decisions.scoring.objectives import examples_note
from mse_core.i18n import N_, _

TOPIC = "compare.topic"


class Topic(NamedTuple):
    name: str
    layout: Callable[[View], list[Component]]
    draw: Callable[[View, Comparison], Iterator[Slots]]


TOPICS = {
    "trade-offs": Topic(N_("Trade-offs"), charts.trade_offs, charts.draw_trade_offs),
    "robustness": Topic(N_("Where rules break"), robustness.layout, robustness.draw),
    "time": Topic(N_("Year by year"), charts.over_time, charts.draw_over_time),
    "chances": Topic(N_("Yearly chances"), chances.layout, chances.draw),
    "status": Topic(N_("Stock status (Kobe)"), charts.status, charts.draw_status),
    "spread": Topic(N_("Spread (box plots)"), charts.spread, charts.draw_spread),
    "fleets": Topic(fleets.TITLE, fleets.layout, fleets.draw),
    "uncertainty": Topic(N_("What matters most"), what_matters.layout, what_matters.draw),
}


def layout(view: View) -> Component:
    scenario = view.scenario
    reading = _("Press a heading to sort by it. Pass or fail comes first; then weigh the rest.")
    if note := examples_note(scenario.objectives):
        reading += " " + note
    if len(scenario.study.pooled) > 1:
        reading += " " + _("Figures pool the reference models.")
    grid = panels.model_grid(scenario)
    folds = [
        objective_fold(scenario),
        words_fold(_("The rules in words"), scenario.candidates, scenario.stock.unit),
        scorecard.rule_fold(scenario),
        controls.fold(
            _("Add a metric"), [criteria.metric_choice(view)], criteria.ADDED in view.query
        ),
        grid and controls.fold(_("Kind of stock"), [grid]),
        panels.weights_fold(scenario),
        panels.size_fold(scenario),
    ]
    content = [
        heading(
            _("Which rule is best?"),
            "",
            panels.stock_choice(scenario),
            panels.model_choice(scenario),
            present_button("scorecard"),
            export_menu(scenario),
        ),
        html.P(id="headline", className="headline", **attrs(aria_live="polite")),
        html.Div(id="cautions"),
        *in_force_notice(scenario),
        card(
            _("Scorecard"),
            reading,
            scorecard.switches(view),
            html.Div(id="scorecard"),
            html.Div(id="by-term"),
            html.Div(id="precision"),
            html.Div(folds, className="folds"),
            look="scores",
        ),
        _tabs(view),
        *TOPICS[_topic(view)].layout(view),
    ]
    return html.Div(content, className="sheet compare")


def _offered(view: View) -> dict[str, Topic]:
    has_fleets = bool(view.scenario.study.fleets)
    return {key: topic for key, topic in TOPICS.items() if has_fleets or key != "fleets"}


def _topic(view: View) -> str:
    return read_choice(view, TOPIC, _offered(view), next(iter(TOPICS)))


def _tabs(view: View) -> Component:
    def tab(key: str) -> Component:
        state = attrs(aria_pressed=str(key == _topic(view)).lower())
        return edit_button(_(TOPICS[key].name), {TOPIC: key}, **state, **attrs(data_refocus=key))

    about = attrs(aria_label=_("Look closer"))
    return html.Div([*map(tab, _offered(view))], className="tabs", role="group", **about)


def draw(view: View) -> Iterator[Slots]:
    scenario, findings = view.scenario, criteria.findings_of(view)
    found = findings.comparison
    yield {
        "headline": answer.headline(findings),
        "cautions": [*warnings.cautions(scenario, findings.warnings), *answer.doubts(findings)],
        "scorecard": scorecard.scorecard(view, findings),
        "by-term": by_term(findings) if scorecard.is_on(view, scorecard.BY_TERM) else [],
        "precision": answer.precision(scenario, found),
    }
    yield from TOPICS[_topic(view)].draw(view, found)


page = Page(
    "/compare",
    N_("Compare"),
    40,
    layout,
    draw,
    options=("compare", REPORT, *charts.AXES),
    step=Step.COMPARE,
)
