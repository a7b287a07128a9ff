"""A rule's results in words."""

from collections.abc import Sequence
from string import Formatter

from dash import html
from dash.development.base_component import Component

from mse_app.results import summaries
from mse_app.results.summaries import Outlook, Score
from mse_app.scenario.scenario import Scenario
from mse_app.ui.notices import verdict
from mse_app.ui.terms import explained
from mse_app.ui.warnings import qualified
from mse_core import numbers
from mse_core.decisions.scoring.objectives import examples_note
from mse_core.doubts import (
    Doubt,
    is_status_unknown,
)
from mse_core.i18n import _, captioned


def rule_warnings(scenario: Scenario) -> list[Doubt]:
    """All that bear on the figures of the rule on the sliders."""
    study = scenario.study
    return [*study.warnings, *summaries.warnings(study, scenario.current.procedure)]


def headline(scenario: Scenario, outlook: Outlook, mean_catch: Score) -> list[Component | str]:
    doubts = rule_warnings(scenario)
    if is_status_unknown(doubts):
        words = _(
            "The data cannot tell whether this stock is healthy, nor how safe this rule would be."
        )
        return [html.Span(words, className="qualifier")]
    chance = float(outlook.chances["p_above_blim"][-1])
    if scenario.study.lead.outline.is_random:
        status = _(
            "Under this rule, the chance that the stock is above its limit in {year} is {chance}."
        )
    elif chance:
        status = _("Under this rule the stock would have been above its limit in {year}.")
    else:
        status = _("Under this rule the stock would have been below its limit in {year}.")
    words = f"{status} {_('Catch is typically {catch} a year.')}"
    said = emphasised(
        words.replace("{year}", str(outlook.years[-1])),
        chance=numbers.percent(chance),
        catch=numbers.with_unit(mean_catch.value, scenario.stock.unit).replace(
            " ", "\N{NO-BREAK SPACE}"
        ),
    )
    return qualified(said, doubts)


def emphasised(template: str, **figures: str) -> list[Component | str]:
    """`template` filled in, with the figures in bold."""
    parts: list[Component | str] = []
    for words, name, _format, _conversion in Formatter().parse(template):
        parts += [words, html.Strong(figures[name])] if name else [words]
    return parts


def objective_chips(scenario: Scenario, scores: Sequence[Score]) -> list[Component]:
    chips = []
    for objective, score in zip(scenario.objectives, scores, strict=True):
        figure = html.Strong(objective.show(score.value))
        words = [
            html.Span(explained(captioned(objective.sentence(scenario.stock.unit), ""))),
            figure,
        ]
        chips.append(verdict(objective.is_met(score.value), words))
    return chips


def objective_verdicts(scenario: Scenario, scores: Sequence[Score]) -> list[Component]:
    chips = objective_chips(scenario, scores)
    if note := examples_note(scenario.objectives):
        chips.append(html.Span(note, className="help"))
    return chips
