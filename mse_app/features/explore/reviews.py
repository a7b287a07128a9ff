"""Reviews: settings of the rule that change from a chosen year on."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.features.explore.designer import POINTS, picture
from mse_app.features.explore.rule_panel import offered_settings, rule_control
from mse_app.scenario.scenario import Scenario
from mse_app.ui import controls
from mse_app.ui.buttons import action_button, icon, labelled
from mse_app.ui.page import Outcome, View, action
from mse_core import specs
from mse_core.errors import InputError, look_up
from mse_core.i18n import _
from mse_core.procedures.procedure import START, Procedure
from mse_core.procedures.rules.curve import Curve

_THE_POINTS = POINTS[0]  # Stands for both lists, which are reviewed together.
_USUAL_WAIT = 5  # Years.


def review_fold(scenario: Scenario) -> Component:
    procedure = scenario.current.procedure
    about = html.P(_("A review changes a setting from a chosen year on."), className="help")
    reviews = [_review(scenario, year, stage) for year, stage in procedure.stages().items()]
    content = [about, *reviews, _form(scenario) if scenario.study.lead.years[1:] else None]
    return controls.fold(_("Reviews"), content, is_open=bool(reviews))


@action(Access.VIEW)
def add_review(view: View) -> Outcome:
    """The setting starts at the value that it has in that year, for its control to change."""
    scenario, year = view.scenario, str(view.form.get("review-year"))
    look_up(_("year"), year, dict.fromkeys(_years(scenario)))
    procedure, name = scenario.current.procedure, str(view.form.get("review-setting"))
    look_up(_("setting"), name, _reviewable(scenario, procedure))
    earlier = [stage for start, stage in procedure.stages().items() if start <= int(year)]
    stage = [procedure, *earlier][-1]
    added = {
        f"{each}@{year}": specs.text_of(type(stage), each, getattr(stage, each))
        for each in _together(name)
    }
    return Outcome(scenario.setting_rule(scenario.mp_changes | added))


@action(Access.VIEW)
def remove_review(view: View) -> Outcome:
    """The argument is as in "gain@2030"."""
    scenario, (name, _at, year) = view.scenario, view.argument.partition("@")
    removed = [f"{each}@{year}" for each in _together(name)]
    kept = {key: text for key, text in scenario.mp_changes.items() if key not in removed}
    if kept == scenario.mp_changes:
        raise InputError(_("The rule has no such review."))
    return Outcome(scenario.setting_rule(kept))


def _review(scenario: Scenario, year: int, stage: Procedure) -> Component:
    rows, offered = [], offered_settings(scenario, stage)
    reviewed = [stage.list_of(name) or name for name in scenario.current.procedure.reviews[year]]
    for name in dict.fromkeys(_THE_POINTS if name in POINTS else name for name in reviewed):
        control: Any = None
        if isinstance(stage, Curve) and name == _THE_POINTS:
            control = picture(scenario, stage, f"@{year}")
        elif name in offered:
            control = rule_control(scenario, f"mp.{name}@{year}", offered[name], stage, stage)
        label = _reviewable(scenario, stage).get(name) or _(stage.settings()[name].label)
        about = labelled(
            _("Remove the review of “{label}” in {year}").format(label=label, year=str(year))
        )
        remove = action_button(icon("cross"), remove_review, f"{name}@{year}", "quiet", **about)
        is_own = any(f"{each}@{year}" in scenario.mp_changes for each in _together(name))
        rows.append(html.Div([control or label, remove if is_own else None], className="reviewed"))
    title = html.H3(_("From {year}").format(year=str(year)))
    return html.Div([title, *rows], className="review")


def _form(scenario: Scenario) -> Component:
    def menu(name: str, label: str, options: dict[str, str], value: str) -> Component:
        listed: Any = [{"value": value, "label": label} for value, label in options.items()]
        look: dict[str, Any] = {"size": "xs", "allowDeselect": False}
        return dmc.Select(id=controls.field(name), label=label, data=listed, value=value, **look)

    procedure, years = scenario.current.procedure, _years(scenario)
    settings = _reviewable(scenario, procedure)
    soon = years[min(_USUAL_WAIT, len(years)) - 1]
    parts = [
        menu("review-year", _("From"), dict(zip(years, years, strict=True)), soon),
        menu("review-setting", _("Setting to review"), settings, next(iter(settings))),
        action_button([icon("plus"), _("Add a review")], add_review, look="small"),
    ]
    return html.Div(parts, className="new-review")


def _years(scenario: Scenario) -> list[str]:
    return [*map(str, scenario.study.lead.years[1:])]


def _reviewable(scenario: Scenario, procedure: Procedure) -> dict[str, str]:
    """Labels by name, the main ones first. What only sets the rule going is over by a review."""
    offered = offered_settings(scenario, procedure)
    over = {"hold_years", *(name for name, each in offered.items() if each.group == START)}
    if procedure.scales_tac:
        over.add("start")
    labels = {_THE_POINTS: _("Points")} if isinstance(procedure, Curve) else {}
    for name in dict.fromkeys([*procedure.main_settings, *offered]):
        if name in offered and offered[name].kind in ("number", "integer", "flag", "choice"):
            is_used = name not in over or (name == "tac" and not procedure.scales_tac)
            labels |= {name: _(offered[name].label)} if is_used else {}
    return labels


def _together(name: str) -> tuple[str, ...]:
    return POINTS if name == _THE_POINTS else (name,)
