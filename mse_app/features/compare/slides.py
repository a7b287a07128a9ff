"""The charts of Explore and Compare, one at a time, for a projector."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.compare import answer, charts, robustness
from mse_app.figures import fans
from mse_app.figures.kobe import kobe, with_key
from mse_app.figures.style import Figure
from mse_app.results import summaries
from mse_app.results.findings import CATCH, name
from mse_app.ui import scorecard, verdicts
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button, icon
from mse_app.ui.cards import graph, legend
from mse_app.ui.criteria import findings_of
from mse_app.ui.page import Outcome, Slots, View, action
from mse_core.errors import look_up
from mse_core.i18n import N_, _

PATH, KEY = "/present", "slide"


class Slide(NamedTuple):
    title: str
    source: str  # The page that has the same chart.
    content: Callable[[View], list[Any]]


def present_button(slide: str, look: str = "") -> Component:
    return action_button([icon("screen"), _("Present")], present, slide, look)


@action(Access.VIEW)
def present(view: View) -> Outcome:
    return Outcome({KEY: view.argument}, PATH)


@action(Access.VIEW)
def leave(view: View) -> Outcome:
    return Outcome({KEY: None}, look_up(_("chart"), view.argument, SLIDES).source)


def _shown(words: Any, key: Component, figure: Figure) -> list[Any]:
    about = attrs(aria_labelledby="slide-title")
    frame = html.Div(graph("slide-chart", figure), className="stage", role="img", **about)
    return [html.P(words, className="headline"), key, frame]


def _one_rule(series: str, view: View) -> list[Any]:
    scenario = view.scenario
    study, current = scenario.study, scenario.current
    outlook = summaries.outlook(study, current.procedure, view.progress)
    (catch,) = summaries.scores(study, current.procedure, [CATCH])
    past = summaries.past(study)
    figure = fans.time_series(series, scenario.stock, past, current, outlook, [outlook])
    reading = _("The median, bands that hold 50% and 90% of futures, and three single futures.")
    key = html.Div([legend([current]), html.Span(reading, className="reading")], className="legend")
    return _shown(verdicts.headline(scenario, outlook, catch), key, figure)


def _last(draw: Callable[..., Any], view: View) -> Slots:
    """All that one of Compare's topics draws."""
    found = findings_of(view).comparison
    return {slot: content for slots in draw(view, found) for slot, content in slots.items()}


def _scorecard(view: View) -> list[Any]:
    findings = findings_of(view)
    return [
        html.P(answer.headline(findings), className="headline"),
        *answer.doubts(findings),
        html.Div(scorecard.scorecard(view, findings), className="board"),
    ]


def _robustness(view: View) -> list[Any]:
    drawn = _last(robustness.draw, view)
    key = html.P(_(robustness.COLOURS), className="reading")
    return [html.Div(drawn["worst-case"]), key, html.Div(drawn["robustness"], className="board")]


def _trade_off(view: View) -> list[Any]:
    words = _("Each point is a rule. Green shading meets the objectives about these two figures.")
    figure = _last(charts.draw_trade_offs, view)["trade-off"]
    return _shown(
        f"{words} {_('Bars show how far each could vary.')}",
        legend(view.scenario.candidates),
        figure,
    )


def _kobe(view: View) -> list[Any]:
    scenario, candidates = view.scenario, view.scenario.candidates
    best = findings_of(view).contenders[0]
    words = _("Letters are each rule's median in the last year. Dots and shares are for {rule}.")
    figure = kobe(summaries.past(scenario.study), candidates, findings_of(view).outlooks, best)
    return _shown(with_key(words.format(rule=name(candidates[best]))), legend(candidates), figure)


def _chances(view: View) -> list[Any]:
    candidates = view.scenario.candidates
    figure = fans.chance_by_year(
        "p_above_blim", _("Above Blim"), candidates, findings_of(view).outlooks
    )
    return _shown(_("One line for each rule."), legend(candidates), figure)


SLIDES = {
    "stock": Slide(N_("Stock size"), "/explore", partial(_one_rule, "b_bmsy")),
    "catch": Slide(N_("Catch"), "/explore", partial(_one_rule, "catch")),
    "fishing": Slide(N_("Fishing rate"), "/explore", partial(_one_rule, "f_fmsy")),
    "scorecard": Slide(N_("Scorecard"), "/compare", _scorecard),
    "trade-off": Slide(N_("One figure against another (trade-off)"), "/compare", _trade_off),
    "kobe": Slide(N_("Where the stock ends up (Kobe plot)"), "/compare", _kobe),
    "limit": Slide(N_("Chance of being above the limit"), "/compare", _chances),
    "robustness": Slide(N_("Where each rule breaks (robustness)"), "/compare", _robustness),
}
