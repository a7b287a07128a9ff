"""What a tuning or a search found, in words and tables."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.frontier.figures import settings_words
from mse_app.results.frontiers import Family
from mse_app.scenario.candidates import Candidate
from mse_app.scenario.scenario import Scenario
from mse_app.ui.cards import named, table
from mse_app.ui.notices import verdict
from mse_app.ui.variants import keep_buttons, with_error
from mse_app.ui.verdicts import emphasised
from mse_core import numbers
from mse_core.decisions.scoring.measures import in_words, parse_measure
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.search.best import Best
from mse_core.decisions.search.idle import is_alike
from mse_core.decisions.search.trials import YIELD, Figure, Point
from mse_core.decisions.search.tuning_result import Outcome, Target, Tuning
from mse_core.doubts import (
    Doubt,
)
from mse_core.i18n import N_, _, in_a_list

Tuned = tuple[Candidate, Family, Tuning]

_YIELD = parse_measure(YIELD)
_OUTCOMES: dict[Outcome, tuple[str, str]] = {
    "reached": (N_("Reached"), N_("The target is reached with {settings}.")),
    "jump": (
        N_("Jumps past"),
        N_("The figure jumps past the target. It comes nearest with {settings}."),
    ),
    "always met": (
        N_("Always met"),
        N_("Every value tried meets the objective. The catch is highest with {settings}."),
    ),
    "out of reach": (
        N_("Out of reach"),
        N_("The target is out of reach. It comes nearest with {settings}."),
    ),
}


def headline(tuning: Tuning, target: Target, unit: str) -> list[Any]:
    words = f"{_(_OUTCOMES[tuning.outcome][1])} {_('The catch is then typically {catch}.')}"
    catch = in_words(_YIELD, tuning.point.figures[0].value, unit)
    return [
        *emphasised(words, settings=_settings(tuning.point, unit), catch=catch),
        _aim(target, unit),
    ]


def ends(tuning: Tuning, unit: str) -> list[str]:
    """Both ends of the range that missed the target, or both sides of a jump."""
    measure = tuning.target.objective.measure
    sides = tuning.jump or (tuning.ends if tuning.outcome == "out of reach" else ())
    return [
        _("With {settings}, the figure is {value}.").format(
            settings=_settings(side, unit), value=with_error(measure, side.judged[0], unit)
        )
        for side in sides
    ]


def plateau(tuning: Tuning) -> list[str]:
    """A remark where the answer is only one of many, as when the first TAC's change is capped."""
    alike = [point for point in tuning.curve if is_alike(point, tuning.point)]
    words = _("Other values give the very same result: a limit on the TAC may override this one.")
    return [words] if 2 < len(alike) < len(tuning.curve) else []  # If all are, it warns.


def all_headline(done: Sequence[Tuned], target: Target, unit: str) -> list[Any]:
    reached = [(candidate, tuning) for candidate, _family, tuning in done if tuning.reached]
    if not reached:
        return [_("The target is out of reach for every pinned rule."), _aim(target, unit)]
    candidate, top = max(reached, key=lambda pair: pair[1].point.figures[0].value)
    words = emphasised(
        _("{reached} of {count} rules reach the target. Of those, {rule} gives the most: {catch}."),
        reached=str(len(reached)),
        count=str(len(done)),
        rule=candidate.label,
        catch=in_words(_YIELD, top.point.figures[0].value, unit),
    )
    return [*words, _aim(target, unit)]


def all_warnings(scenario: Scenario, done: Sequence[Tuned]) -> list[Doubt]:
    shared = scenario.study.warnings
    return shared + [
        doubt.changed(mps=[candidate.label])
        for candidate, _family, tuning in done
        for doubt in tuning.warnings
        if doubt not in shared
    ]


def tunings_table(scenario: Scenario, done: Sequence[Tuned]) -> Component:
    unit = scenario.stock.unit

    def row(candidate: Candidate, family: Family, tuning: Tuning) -> list[Any]:
        point, measure = tuning.point, tuning.target.objective.measure
        return [
            named(candidate),
            _settings(point, unit),
            verdict(tuning.reached, _(_OUTCOMES[tuning.outcome][0])),
            with_error(measure, point.judged[0], unit),
            with_error(measure, tuning.fresh.judged[0], unit) if tuning.fresh else _no_check(),
            with_error(_YIELD, point.figures[0], unit),
            keep_buttons(scenario.stock, family.tuned(point.values)),
        ]

    header = [
        _("Rule"),
        _("Tuned setting"),
        _("Target"),
        _("Achieved"),
        _("Check on fresh futures"),
        _YIELD.label(unit),
        _("Keep it"),
    ]
    return table(header, [row(*tuned) for tuned in done], _("Tuned rules"))


def best_headline(found: Best, unit: str) -> list[Any]:
    words = (
        _("Of {count} tried, the best that meets every objective gives a catch of {catch}.")
        if found.found
        else _("None of {count} tried meets every objective. The nearest gives a catch of {catch}.")
    )
    catch = in_words(found.measure, found.point.figures[0].value, unit)
    settings = _settings(found.point, unit) or _("the ones that the rule has now")
    detail = html.Span(_("Settings: {settings}.").format(settings=settings), className="condition")
    return [*emphasised(words, count=str(found.tried), catch=catch), detail]


def best_table(scenario: Scenario, found: Best, fresh: Point | None) -> Component:
    unit = scenario.stock.unit

    def judged(objective: Objective, figure: Figure) -> Component:
        return verdict(objective.is_met(figure.value), with_error(objective.measure, figure, unit))

    rows: list[list[Any]] = [
        [
            objective.sentence(unit),
            judged(objective, found.point.judged[i]),
            judged(objective, fresh.judged[i]) if fresh else _no_check(),
        ]
        for i, objective in enumerate(scenario.objectives)
    ]
    gains = [
        with_error(found.measure, point.figures[0], unit) if point else _no_check()
        for point in (found.point, fresh)
    ]
    header = [_("Objective"), _("Achieved"), _("Check on fresh futures")]
    return table(header, [*rows, [found.measure.label(unit), *gains]], _("The best settings"))


def _aim(target: Target, unit: str) -> Component:
    goal = target.objective
    words = goal.sentence(unit)
    if target.is_equality:
        level = in_words(goal.measure, goal.threshold, unit)
        if goal.measure.is_share:
            level = numbers.exact_percent(goal.threshold)
        words = f"{goal.measure.label(unit)} = {level}"
    return html.Span(_("Target: {words}.").format(words=words), className="condition")


def _settings(point: Point, unit: str) -> str:
    return in_a_list(settings_words(point, unit))


def _no_check() -> str:
    return _("Nothing is random")
