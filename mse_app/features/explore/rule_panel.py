"""The controls of the rule on the sliders."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.features.explore.designer import AXES, LEVELS, POINTS, hidden_settings
from mse_app.results import today
from mse_app.results.curve_points import first_curve
from mse_app.scenario.candidates import edit_for
from mse_app.scenario.scenario import Scenario
from mse_app.ui import controls, panels
from mse_app.ui.buttons import edit_button, icon, page_link
from mse_core import numbers, specs
from mse_core.i18n import _
from mse_core.procedures.procedure import NAME, Procedure
from mse_core.procedures.registry import choose_procedure
from mse_core.procedures.rules.curve import Curve
from mse_core.settings import Setting

_MOST_IN_FRONT = 5


def rule_links(scenario: Scenario) -> Component:
    drawn = edit_for(first_curve(scenario.study))
    words = [icon("plus"), _("Draw your own")]
    if scenario.mp == drawn["mp"]:
        words = [icon("reset"), _("Start afresh")]
    own = edit_button(words, drawn, "small")
    more = page_link([_("All rules"), icon("arrow")], "/rules", "button small")
    return html.Div([own, more], className="rule-links")


def name_control(scenario: Scenario) -> Component:
    given = specs.read_value(Procedure, NAME, scenario.mp_changes.get(NAME, ""))
    return controls.text(f"mp.{NAME}", _("Your name for it"), given, placeholder=_("Optional"))


def rule_controls(scenario: Scenario) -> tuple[list[Any], list[Component]]:
    """The rule's own sliders, and its other settings in folds."""
    procedure, usual = scenario.current.procedure, choose_procedure(scenario.stock, scenario.mp)
    in_front = [*procedure.main_settings]
    if getattr(usual, "tac", None) is not None:
        in_front = ["tac" if name == "start" else name for name in in_front]
    offered = offered_settings(scenario, procedure)
    loose = {*in_front, *(name for name, each in offered.items() if not each.group)} - {"start"}
    is_drawn = isinstance(procedure, Curve)
    rest = "points" if is_drawn else "more" if len(loose) > _MOST_IN_FRONT else ""
    groups: dict[str, list[Any]] = {}
    for name in dict.fromkeys([*in_front, *offered]):
        if name not in offered or (is_drawn and name in (*POINTS, "steps")):
            continue
        own = offered[name].group or ("start" if name == "start" else rest)
        control = rule_control(scenario, f"mp.{name}", offered[name], procedure, usual)
        group = groups.setdefault("" if name in in_front else own, [])
        group.append((f"mp.{name}", control))
        if name in LEVELS:
            group.append(("", _level_buttons(scenario, name)))
    return [control for _key, control in groups.pop("", [])], panels.folds(scenario, groups)


def offered_settings(scenario: Scenario, procedure: Procedure) -> dict[str, Setting]:
    """All but those that are chosen elsewhere on the page, or that cannot bear on this rule."""
    hidden = {NAME, *([*AXES, *hidden_settings(procedure)] if isinstance(procedure, Curve) else [])}
    hidden |= {*procedure.never_read, *procedure.inapplicable(scenario.study.lead.outline)}
    declared = procedure.declarations()
    return {name: declared[name] for name in procedure.settings() if name not in hidden}


def rule_control(
    scenario: Scenario, key: str, declared: Setting, chosen: Procedure, usual: Procedure
) -> Any:
    value = getattr(chosen, declared.name)
    if declared.kind != "names":
        start = getattr(usual, declared.name)
        return controls.setting_control(key, declared, value, start, scenario.stock)
    indices = scenario.study.lead.outline.indices
    names = {name: _(scenario.stock.index_label(name)) for name in indices}
    return controls.several(key, _(declared.label), names, value or (), _(declared.help))


def _level_buttons(scenario: Scenario, name: str) -> Component | None:
    """Few know by heart where the stock's limit lies on the scale of a rule's indicator."""
    if not (levels := today.levels(scenario.study, scenario.current.procedure)):
        return None
    named = {_("At the limit, {level}"): levels.limit, _("At the target, {level}"): levels.target}
    buttons = [
        edit_button(
            words.format(level="≈ " * levels.is_rough + numbers.exact(level)),
            {f"mp.{name}": specs.write_value(level)},
            "small",
        )
        for words, level in named.items()
    ]
    return html.Div(buttons, className="levels")
