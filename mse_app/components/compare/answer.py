"""The comparison in words: which rule is best, and what this run cannot settle."""

import math
from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.candidates import Candidate
from mse_app.comparisons import Worst
from mse_app.components import controls
from mse_app.components.buttons import edit_button
from mse_app.components.compare.criteria import CATCH, catch_column
from mse_app.components.notices import notice
from mse_app.components.verdicts import emphasised
from mse_app.scenario import Scenario, most_replicates
from mse_core.decisions.comparison import Comparison, is_close_call, measure_of, missed
from mse_core.decisions.search import in_words
from mse_core.i18n import _, ngettext

_MORE = 4  # Times the futures, which halves the error.


def name(candidate: Candidate) -> str:
    return f"{candidate.label} ({candidate.mark})"


def contenders(scenario: Scenario, found: Comparison) -> list[int]:
    """Best first. A yardstick, which nobody could apply, cannot be the answer."""
    ranked = found.ranked(catch_column([*found.criteria]))
    return [mp for mp in ranked if not scenario.candidates[mp].procedure.is_yardstick] or ranked


def headline(scenario: Scenario, found: Comparison) -> list[Any]:
    ranked = contenders(scenario, found)
    best, passing = ranked[0], [mp for mp in ranked if not found.missed(mp)]
    judged = sum(not math.isnan(value) for value in found.values[best, : len(scenario.objectives)])
    if not judged:
        words = _("With no objective to judge by, {rule} gives the most catch: {catch} a year.")
    elif not passing:
        words = _("No rule meets every objective: {rule} comes nearest, meeting {met} of {judged}.")
    elif len(ranked) == 1:
        words = _("{rule} meets every objective, with a catch of {catch} a year.")
    elif len(passing) == 1:
        words = _("Only {rule} meets every objective, with a catch of {catch} a year.")
    else:
        words = _(
            "Of the {passing} rules that meet every objective, {rule} gives the most catch: "
            "{catch} a year."
        )
    catch = found.values[best, catch_column([*found.criteria])]
    return emphasised(
        words,
        rule=name(scenario.candidates[best]),
        catch=in_words(CATCH, catch, scenario.stock.unit).replace(" ", "\N{NO-BREAK SPACE}"),
        met=str(judged - len(found.missed(best))),
        judged=str(judged),
        passing=str(len(passing)),
    )


def doubts(
    scenario: Scenario, found: Comparison, worst: Sequence[Sequence[Worst]]
) -> list[Component]:
    """What could overturn the headline."""
    best, *others = contenders(scenario, found)
    names, catch = [*map(name, scenario.candidates)], catch_column([*found.criteria])
    twins, said = found.twins(), []
    for pair in twins:
        words = _("This run cannot tell {0} from {1} on anything in the scorecard.")
        said.append(words.format(*(names[mp] for mp in pair)))
    for rival in others:
        is_level = not found.missed(rival) and found.is_alike[best, rival, catch]
        if is_level and tuple(sorted((best, rival))) not in twins:
            words = _("On catch, this run cannot tell {0} from {1}.")
            said.append(words.format(names[best], names[rival]))
    notices = [notice(" ".join(said))] if said else []
    if worst[best] and not found.missed(best):
        for position in missed(found.criteria, [figure.value for figure in worst[best]]):
            words = _('{rule} passes when pooled, but misses objective {number} under "{model}".')
            facts = {"number": position + 1, "model": worst[best][position].model}
            notices.append(notice(words.format(rule=names[best], **facts), "warning"))
    return notices


def precision(scenario: Scenario, found: Comparison) -> list[Any]:
    """How far chance alone could move the figures, and a way to shrink that."""
    lead = scenario.study.lead
    if not lead.outline.is_random:
        words = _("This model replays a single past, so its figures have no Monte Carlo error.")
        return [html.P(words, className="help")]
    words = ngettext(
        "From {count:,} future, too few to tell how far chance alone moves a figure.",
        "From {count:,} futures. ± is how far chance alone moves a figure (Monte Carlo error).",
        lead.replicates,
    )
    line: list[Any] = [html.Span(words.format(count=lead.replicates), className="help")]
    more = min(max(_MORE * lead.replicates, 100), most_replicates(scenario.study))
    if more > lead.replicates:
        label = _("Run {count:,} futures").format(count=more)
        line.append(edit_button(label, {"replicates": str(more)}, "small"))
    calls = _close_calls(scenario, found)
    title = _("Too close to call ({count})").format(count=len(calls))
    fold = controls.fold(title, [html.Ul([html.Li(call) for call in calls])]) if calls else None
    return [html.Div(line, className="legend"), fold]


def _close_calls(scenario: Scenario, found: Comparison) -> list[str]:
    names, unit, calls = [*map(name, scenario.candidates)], scenario.stock.unit, []
    for mp, rule in enumerate(names):
        for position, objective in enumerate(scenario.objectives):
            if is_close_call(objective, found.values[mp, position], found.errors[mp, position]):
                words = _("This run cannot tell whether {rule} meets objective {number}.")
                calls.append(words.format(rule=rule, number=position + 1))
    for pair, columns in found.close_calls().items():
        figures = dict.fromkeys(measure_of(found.criteria[c]).label(unit) for c in columns)
        words = _("This run cannot tell {0} from {1} on: {figures}.")
        calls.append(words.format(*(names[mp] for mp in pair), figures="; ".join(figures)))
    return calls
