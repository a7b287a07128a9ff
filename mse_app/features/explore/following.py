"""The verdict and the main charts, which keep up with a slider."""

import json
from collections.abc import Sequence

from mse_app.features.explore import designer, words
from mse_app.features.explore.marks import marks
from mse_app.figures import fans
from mse_app.figures.kobe import kobe
from mse_app.figures.small import rule_shape
from mse_app.figures.style import Figure
from mse_app.figures.trade_off import Point, frontier_line, trade_off
from mse_app.results import frontiers, summaries, today
from mse_app.results.findings import CATCH
from mse_app.results.summaries import Outlook, Past
from mse_app.scenario.candidates import Candidate
from mse_app.scenario.scenario import Scenario
from mse_app.ui import panels, verdicts
from mse_app.ui.page import Slots, View
from mse_core.i18n import _
from mse_core.procedures.rules.curve import Curve


def follow(view: View) -> Slots:
    scenario = view.scenario
    study, procedure = scenario.study, scenario.current.procedure
    shown, outlooks = rules_shown(view)
    catch, *judged = summaries.scores(study, procedure, [CATCH, *scenario.objectives])
    best = frontiers.known_frontier(study, procedure, frontiers.usual_axes(scenario))
    view.remarks |= panels.idle_controls(scenario)
    return {
        "headline": verdicts.headline(scenario, outlooks[-1], catch),
        "objectives": verdicts.objective_verdicts(scenario, judged),
        "b_bmsy": series(view, "b_bmsy"),
        "catch": series(view, "catch"),
        "kobe": kobe(_past(view), shown, outlooks, focus=-1),
        "trade-off": rules_traded_off(view, best or []),
        **(rule_today(scenario) if view.is_moving and isinstance(procedure, Curve) else {}),
    }


def rule_today(scenario: Scenario) -> Slots:
    """The rule's picture, and what it does with the stock as it is today."""
    study, rule = scenario.study, scenario.current.procedure
    first, level = today.first_decision(study, rule), today.indicator(study, rule)
    said = {"today": words.first_decision(rule, first, level, scenario.stock.unit)}
    if isinstance(rule, Curve):
        return said | {designer.MARKS: json.dumps(marks(study, rule, first, level))}
    marked = None if level is None else (level, today.label(first, scenario.stock.unit))
    return said | {"shape": rule_shape(rule, scenario.stock.unit, marked)}


def rules_shown(view: View) -> tuple[list[Candidate], list[Outlook]]:
    """The pinned rules, and last the one on the sliders."""
    scenario = view.scenario

    def outlook(candidate: Candidate) -> Outlook:
        return summaries.outlook(scenario.study, candidate.procedure, view.progress)

    pinned = view.steady("outlooks", lambda: [*map(outlook, scenario.pinned)])
    if "outlook" not in view.kept:
        view.kept["outlook"] = outlook(scenario.current)
    return [*scenario.pinned, scenario.current], [*pinned, view.kept["outlook"]]


def series(view: View, name: str) -> Figure:
    scenario, outlook = view.scenario, rules_shown(view)[1][-1]
    return fans.time_series(
        name, scenario.stock, _past(view), scenario.current, outlook, has_hover=not view.is_moving
    )


def rules_traded_off(view: View, best: Sequence[Point]) -> Figure:
    scenario = view.scenario
    axes, unit, current = frontiers.usual_axes(scenario), scenario.stock.unit, scenario.current

    def point(candidate: Candidate) -> Point:
        return [s.value for s in summaries.scores(scenario.study, candidate.procedure, axes)]

    points = [*view.steady("points", lambda: [*map(point, scenario.pinned)]), point(current)]
    line = frontier_line(axes, unit, best, current.colour, _("Frontier"))
    shown = [*scenario.pinned, current]
    return trade_off(axes, unit, shown, points, scenario.objectives, [line], room=1.7)


def _past(view: View) -> Past:
    return view.steady("past", lambda: summaries.past(view.scenario.study))
