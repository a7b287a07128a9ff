"""The frontier: several rules, each tried at many settings."""

import time
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.frontier import worth
from mse_app.features.frontier.figures import frontier_chart, settings_words
from mse_app.features.frontier.rule_choice import RuleChoice
from mse_app.figures.style import blank
from mse_app.results import frontiers, summaries
from mse_app.results.findings import name
from mse_app.results.frontiers import REDRAW_SECONDS, Family
from mse_app.ui import controls, variants
from mse_app.ui.attributes import attrs
from mse_app.ui.cards import card, chart, legend, table
from mse_app.ui.figure_choice import FigureChoice
from mse_app.ui.notices import verdict
from mse_app.ui.page import Slots, View, action_name
from mse_app.ui.verdicts import emphasised
from mse_core.decisions.scoring.measures import in_words
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.search.frontier import best_within, frontier_warnings, value_of_data
from mse_core.decisions.search.trials import Point, merit
from mse_core.i18n import _, in_a_list
from mse_core.procedures.registry import rule_id, rule_label
from mse_core.progress import Progress, part_of

KEYS = ("rules", "vary", "yield", "risk", "whole", worth.KEY)


def risk_choice(view: View) -> FigureChoice:
    """Links of release 0.1.0 give these two keys for the final size, which they do not name."""
    is_of_size = "risk.level" in view.query or "risk.statistic" in view.query
    scenario = view.scenario
    usual = frontiers.final_size(scenario) if is_of_size else frontiers.usual_axes(scenario)[0]
    return FigureChoice.read(view, "risk", usual)


class Sweep:
    def __init__(self, view: View) -> None:
        self.view, self.scenario = view, view.scenario
        self.gain = FigureChoice.read(view, "yield", frontiers.usual_axes(self.scenario)[1])
        self.risk = risk_choice(view)
        self.measures = self.gain.measure, self.risk.measure
        self.is_whole = view.query.get("whole") == "true"
        self.choice = RuleChoice(view)
        self.families = self.choice.families

    def side(self) -> list[Any]:
        threshold = _("The safety that every rule must keep to, in the figure across.")
        return [
            self.choice.rules_control(),
            self.risk.level_control(_("Risk threshold"), threshold),
            controls.fold(
                _("Axes"),
                [*self.risk.controls(_("Risk, across")), *self.gain.controls(_("Yield, up"))],
                is_open=True,
            ),
            self.choice.settings_fold(),
            worth.worth_fold(self.view),
        ]

    def results(self) -> list[Component]:
        reading = _(
            "Each dot is a rule at one choice of settings; filled dots meet every objective. "
            "A line joins the best of each rule. Click a dot to explore it."
        )
        zoom = controls.switch("whole", _("Zoom out to every dot"), self.is_whole)
        key = html.Div([legend(self.scenario.candidates), zoom], className="chart-key")
        picture = chart("frontier", _("Yield against risk"), reading, key, look="tall")
        best = card(
            _("The best of each rule at the threshold"),
            _("± is the simulation (Monte Carlo) error."),
            html.Div(id="best-of-each"),
        )
        return [html.Div(picture, **attrs(data_opens=action_name(variants.explore))), best]

    def draw(self) -> Iterator[Slots]:
        if not self.families:
            nothing = _("No rule has been chosen that can run here.")
            yield {"headline": nothing, "frontier": blank(nothing)}
            return
        study, objectives = self.scenario.study, self.scenario.objectives
        limit, count = self.risk.level(), len(self.families)
        found: dict[str, list[Point]] = {family.rule: [] for family in self.families}

        def stage(family: Family, step: int) -> Progress:
            part = part_of(self.view.progress, step, 2 * count)
            words = _("Trying {rule}") if step < count else _("Closing in on the best of {rule}")
            return lambda share, _message: part(share, words.format(rule=family.label))

        sweeps = (
            frontiers.swept(study, family, self.measures, objectives, stage(family, i))
            for i, family in enumerate(self.families)
        )
        refinements = (
            frontiers.refined(
                study,
                family,
                self.measures,
                objectives,
                limit,
                tuple(found[family.rule]),
                stage(family, count + i),
            )
            for i, family in enumerate(self.families)
        )
        for batch, is_first in ((sweeps, True), (refinements, False)):
            # The first new point of a slow stage is drawn soon, and cached ones all at once.
            due = time.monotonic() + REDRAW_SECONDS / 5
            for point in chain.from_iterable(batch):
                found[point.rule].append(point)
                if time.monotonic() > due:
                    yield self._slots(found, limit, is_partial=is_first, is_final=False)
                    due = time.monotonic() + REDRAW_SECONDS
        yield self._slots(found, limit, is_partial=False, is_final=True)

    def _slots(
        self, found: dict[str, list[Point]], limit: Objective, is_partial: bool, is_final: bool
    ) -> Slots:
        scenario = self.scenario
        points = list({p.mp: p for p in chain.from_iterable(found.values())}.values())
        best = best_within(points, self.measures, limit)
        places = [
            [score.value for score in summaries.scores(scenario.study, c.procedure, self.measures)]
            for c in scenario.candidates
        ]
        figure = frontier_chart(
            self.measures,
            scenario.stock.unit,
            self.families,
            points,
            best,
            limit,
            list(zip(scenario.candidates, places, strict=True)),
            self.is_whole,
        )
        if is_partial:
            waiting = _("Trying the rules at many settings…")
            return {"frontier": figure, "headline": waiting, "findings": [], "best-of-each": []}
        gain = self.measures[0]
        said = [*value_of_data(best, gain), *worth.worth(self.view, best.values(), gain)]
        findings = [html.Li(line) for line in said]
        if not is_final:
            findings.append(html.Li(_("Still closing in: these figures may yet improve.")))
        return {
            "frontier": figure,
            "headline": self._headline(best, limit, places),
            "warnings": frontier_warnings(scenario.study, points, self.measures, limit),
            "findings": findings,
            "best-of-each": self._table(best),
        }

    def _headline(
        self, best: dict[str, Point | None], limit: Objective, places: list[list[float]]
    ) -> Any:
        unit, gain = self.scenario.stock.unit, self.measures[0]
        safe = [point for point in best.values() if point]
        usable = [point for point in safe if not point.procedure.is_yardstick]
        condition = f"{limit.sentence(unit)}."
        if not safe:
            none = _("None of these rules keeps to the threshold at any setting tried.")
            return [none, html.Span(condition, className="condition")]
        top = max(usable or safe, key=lambda point: merit(gain, point.figures[0]))
        words = emphasised(
            _("For this much risk, {rule} does best, with {value}."),
            rule=rule_label(type(top.procedure)),
            value=in_words(gain, top.figures[0].value, unit),
        )
        terms = _("Yield: {figure}. Threshold: {condition}")
        terms = terms.format(figure=gain.label(unit), condition=condition)
        if self.risk.is_level_borrowed():
            origin = _("No objective sets this threshold: it is what {rule} achieves.")
            terms = f"{terms} {origin.format(rule=name(self.scenario.candidates[0]))}"
        if top.met is False:
            but = _("But it then meets only {met} of {judged} objectives.")
            words += [" ", but.format(**_counts(self.scenario.objectives, top))]
        if better := self._better_untried(top, limit, places):
            words += [" ", better]
        return [*words, html.Span(terms, className="condition")]

    def _better_untried(self, top: Point, limit: Objective, places: list[list[float]]) -> str:
        """Names a marked rule that beats the `top` as it stands, though its kind was not tried."""
        gain, tried = self.measures[0], {family.rule for family in self.families}
        sign = 1 if gain.better == "higher" else -1
        rivals = [
            (candidate, value)
            for candidate, (value, risk) in zip(self.scenario.candidates, places, strict=True)
            if rule_id(type(candidate.procedure)) not in tried
            and not candidate.procedure.is_yardstick
            and limit.is_met(risk)
            and sign * value > merit(gain, top.figures[0])
        ]
        if not rivals:
            return ""
        rival, value = max(rivals, key=lambda pair: sign * pair[1])
        words = _("{rule} is not among the rules tried, and already gives {value}.")
        return words.format(rule=name(rival), value=in_words(gain, value, self.scenario.stock.unit))

    def _table(self, best: dict[str, Point | None]) -> Component:
        stock, objectives = self.scenario.stock, self.scenario.objectives

        def row(family: Family) -> list[Any]:
            swatch = html.Span(className="swatch", style={"background": family.colour})
            rule = html.Span([swatch, family.label], className="named")
            if (point := best.get(family.rule)) is None:
                return [rule, _("No setting tried keeps to the threshold"), "", "", "", ""]
            return [
                rule,
                in_a_list(settings_words(point, stock.unit)),
                *map(variants.with_error, self.measures, point.figures, [stock.unit] * 2),
                _tally(objectives, point),
                variants.keep_buttons(stock, family.variant(point.values)),
            ]

        figures = [measure.label(stock.unit) for measure in self.measures]
        header = [_("Rule"), _("Settings"), *figures, _("Objectives"), _("Keep it")]
        return table(header, map(row, self.families), _("The best of each rule"), stacks=True)


def _tally(objectives: Sequence[Objective], point: Point) -> Any:
    words = _("Meets {met} of {judged}").format(**_counts(objectives, point))
    return verdict(point.met, words) if objectives else _("None set")


def _counts(objectives: Sequence[Objective], point: Point) -> dict[str, int]:
    met = [goal.is_met(figure.value) for goal, figure in zip(objectives, point.judged, strict=True)]
    return {"met": met.count(True), "judged": len(met) - met.count(None)}
