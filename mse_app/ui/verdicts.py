"""A rule's results in words."""

from collections.abc import Sequence
from string import Formatter

from dash import html
from dash.development.base_component import Component

from mse_app.results.parameter_words import in_plain_words
from mse_app.results.summaries import Outlook, Score
from mse_app.scenario.scenario import Scenario
from mse_app.ui.notices import notice, verdict
from mse_app.ui.refit_notice import refit_notice
from mse_core import numbers
from mse_core.i18n import _, captioned

_MOST_IN_VIEW = 2  # More warnings than this would push the results off the screen.


def headline(scenario: Scenario, outlook: Outlook, mean_catch: Score) -> list[Component | str]:
    chance = float(outlook.chances["p_above_blim"][-1])
    if scenario.study.lead.outline.is_random:
        status = _(
            "Under this rule, the chance that the stock is above its limit in {year} is {chance}."
        )
    elif chance:
        status = _("Under this rule the stock would have been above its limit in {year}.")
    else:
        status = _("Under this rule the stock would have been below its limit in {year}.")
    words = f"{status} {_('Catch averages {catch} a year.')}"
    return emphasised(
        words.replace("{year}", str(outlook.years[-1])),
        chance=numbers.percent(chance),
        catch=f"{numbers.amount(mean_catch.value)}\N{NO-BREAK SPACE}{scenario.stock.unit}",
    )


def emphasised(template: str, **figures: str) -> list[Component | str]:
    """`template` filled in, with the figures in bold."""
    parts: list[Component | str] = []
    for words, name, _format, _conversion in Formatter().parse(template):
        parts += [words, html.Strong(figures[name])] if name else [words]
    return parts


def objective_verdicts(scenario: Scenario, scores: Sequence[Score]) -> list[Component]:
    chips = []
    for objective, score in zip(scenario.objectives, scores, strict=True):
        figure = html.Strong(objective.measure.show(score.value))
        words = [captioned(objective.sentence(scenario.stock.unit), ""), figure]
        chips.append(verdict(objective.is_met(score.value), words))
    if any(objective.is_example for objective in scenario.objectives):
        chips.append(html.Span(_("Example objectives: none were agreed"), className="help"))
    return chips


def cautions(scenario: Scenario, held_share: float = 0) -> list[Component]:
    """What must be known before the numbers are trusted."""
    plain = [in_plain_words(scenario.stock, warning) for warning in scenario.study.warnings]
    found = [notice(warning, "warning") for warning in plain]
    if len(found) > _MOST_IN_VIEW:
        summary = _("There are {count} warnings about the models. Read them before you decide.")
        title = html.Summary(notice(summary.format(count=len(found)), "warning"))
        found = [html.Details([title, *found], className="warnings")]
    found += refit_notice(scenario)
    if held_share:
        words = _(
            "In {share} of futures the rule could not always set a TAC, so the last one stayed."
        )
        found.append(notice(words.format(share=numbers.percent(held_share)), "warning"))
    return found
