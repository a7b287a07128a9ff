"""The comparison in words: which rule is best, and what this run cannot settle."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.results.findings import Findings, name
from mse_app.scenario.scenario import Scenario, most_replicates
from mse_app.ui import controls, warnings
from mse_app.ui.buttons import edit_button
from mse_app.ui.notices import notice
from mse_app.ui.terms import explained
from mse_app.ui.verdicts import emphasised
from mse_core.decisions.scoring.comparison import Comparison, is_close_call, measure_of
from mse_core.i18n import _, in_a_list, ngettext

_MORE = 4  # Times the futures, which halves the error.


def headline(findings: Findings) -> list[Any]:
    words, figures = findings.answer()
    doubts = findings.warnings_of(findings.contenders[0])
    return warnings.qualified(emphasised(words, **figures), doubts)


def doubts(findings: Findings) -> list[Component]:
    ties = [notice(said)] if (said := " ".join(findings.ties())) else []
    return [*ties, *(notice(miss, "warning") for miss in findings.misses_in_one_model())]


def precision(scenario: Scenario, found: Comparison) -> list[Any]:
    """How far chance alone could move the figures, and a way to shrink that."""
    lead = scenario.study.lead
    if not lead.outline.is_random:
        words = _("This model replays a single past, so its figures have no Monte Carlo error.")
        return [html.P(words, className="help")]
    words = ngettext(
        "From {count:,} future, too few to tell how far chance alone moves a figure.",
        "From {count:,} futures. With more, chance moves a figure less (Monte Carlo error).",
        lead.replicates,
    )
    line: list[Any] = [html.Span(explained(words.format(count=lead.replicates)), className="help")]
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
        calls.append(words.format(*(names[mp] for mp in pair), figures=in_a_list(figures)))
    return calls
