"""Says which rule is in force, where other rules are being weighed without it."""

from dash import html
from dash.development.base_component import Component

from mse_app.adoption.record import Record
from mse_app.adoption.words import adopted_words
from mse_app.scenario.candidates import PINNED_COLOURS, unnamed
from mse_app.scenario.scenario import AGREED, Scenario
from mse_app.ui.buttons import edit_button
from mse_app.ui.notices import notice
from mse_core import specs
from mse_core.i18n import _


def in_force_notice(scenario: Scenario) -> list[Component]:
    """Its button pins that rule. Its objectives come too, unless the link has its own."""
    stock, study = scenario.stock, scenario.study
    if not (rule := Record.of(stock).in_force) or not study.can_run(rule.rule):
        return []
    pinned = [candidate.procedure for candidate in scenario.pinned]
    if unnamed(study.procedure(rule.rule)) in pinned or len(pinned) == len(PINNED_COLOURS):
        return []
    kind, settings = specs.split(rule.rule)
    named = specs.join(kind, settings | {"name": rule.name}) if rule.name else rule.rule
    spec = next(mp for mp in (named, rule.rule) if study.can_run(mp))
    changes, label = dict(scenario.pinning(spec)), _("Pin it")
    if rule.objectives and "goal" not in scenario.query:
        changes["goal"] = [goal.objective for goal in rule.objectives]
        changes |= {AGREED: "1"} if rule.room else {}
        label = _("Pin it, and use its objectives")
    parts = [html.Span(adopted_words(rule, stock)), edit_button(label, changes, "small")]
    return [notice(html.Span(parts, className="refit-notice"))]
