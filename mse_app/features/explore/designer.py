"""The designer of curves. assets/pages/curve-designer.js draws it, and moves its points."""

import json
import secrets
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.access.levels import Access
from mse_app.results.curve_points import moved_points
from mse_app.scenario.scenario import Scenario
from mse_app.ui import controls
from mse_app.ui.attributes import attrs, data
from mse_app.ui.buttons import icon
from mse_app.ui.cards import card
from mse_app.ui.page import Outcome, View, action, action_name
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.procedures.assessment_choice import ASSESSMENT
from mse_core.procedures.registry import choose_procedure
from mse_core.procedures.rules.curve import MOST_POINTS, Curve
from mse_core.procedures.scales import Scale
from mse_core.settings import AMOUNTS, unit_words

AXES = ("indicator", "sets")
POINTS = ("at", "gives")
LEVELS = ("limits_above", "transfers_above")  # They are on the scale of the indicator.
MARKS = "curve-marks"


def designer_card(scenario: Scenario, curve: Curve) -> Component:
    menus = html.Div([_axis_menu(scenario, curve, name) for name in AXES], className="axes")
    steps = controls.switch("mp.steps", _(curve.settings()["steps"].label), curve.steps)
    said = html.P(id="today", className="today-words")
    drawing = picture(scenario, curve, "", steps, html.Span(id=MARKS, className="marks"))
    return card(_("Draw the rule"), "", menus, drawing, said, look="drawing")


def picture(scenario: Scenario, curve: Curve, when: str, *more: Component) -> Component:
    """The picture and its points' boxes. `when` is "", or "@2030" for the points after a review."""
    unit, keys = scenario.stock.unit, [f"mp.{name}{when}" for name in POINTS]
    across, up = _axis(curve.reads, unit, curve.indicator == "trend"), _axis(curve.output, unit)
    singles = [key for key in scenario.mp_changes if curve.list_of(key.removesuffix(when))]
    described = {
        "keys": dict(zip("xy", keys, strict=True)),
        "replaced": {f"mp.{key}": None for key in singles},
        "at": curve.at,
        "gives": curve.gives,
        "most": MOST_POINTS,
        "axes": {"x": across, "y": up},
        "marks": {"steps": curve.steps, "bend": curve.bend, "scale": curve.scale},
        "words": _words(across["title"], up["title"]),
        "layout": secrets.token_hex(4),  # So that each new layout starts the script afresh.
    }
    how = _("Drag a point, or choose it and press the arrow keys. Delete removes it.")
    dashed = _("What is set at the first decision, after the limits and the height of the curve")
    add = html.Button([icon("plus"), _("Add a point")], className="button small add-point")
    parts = [
        html.P(up["title"], className="axis"),
        html.Div(className="plot"),
        html.P(across["title"], className="axis across"),
        html.P(dashed, className="help dashed"),
        html.Ol(className="pairs", **attrs(aria_label=_("Points"))),
        html.P(className="problem", **attrs(aria_live="polite")),
        *map(controls.remark_only, keys),
        html.Div(
            [add, *more, html.P(how, id=f"how{when[1:]}", className="help how")], className="tools"
        ),
        html.P(className="said unseen", **attrs(aria_live="polite")),
    ]
    return html.Div(parts, className="designer", **data(curve=json.dumps(described)))


@action(Access.VIEW)
def change_axis(view: View) -> Outcome:
    """The argument is as in "indicator=trend". What was set for the old axis is left behind."""
    scenario, (name, _equals, value) = view.scenario, view.argument.partition("=")
    old = scenario.current.procedure
    if name not in AXES or not isinstance(old, Curve) or value not in old.settings()[name].choices:
        raise InputError(_("The rule has no such choice."))
    new = old.model_copy(update={name: value})
    usual = choose_procedure(scenario.stock, scenario.mp)
    levels = LEVELS if name == "indicator" else ()
    stale = {*POINTS, *levels, *hidden_settings(new)}
    changes = {
        key: text
        for key, text in scenario.mp_changes.items()
        for setting in [key.partition("@")[0]]
        if (old.list_of(setting) or setting) not in stale
    }
    changes |= {name: value} | moved_points(scenario.study, old, new)
    changes |= {level: "none" for level in levels if getattr(usual, level) is not None}
    if not new.scales_tac:
        changes.pop("adjust_first", None)
    return Outcome(scenario.setting_rule(changes))


def hidden_settings(curve: Curve) -> set[str]:
    """Those that have no bearing on what this curve reads and sets."""
    hidden = {"window", "base_years", "base_until"} - set(curve.reads.settings)
    if not curve.assesses:
        hidden |= {name for name, each in curve.settings().items() if each.group == ASSESSMENT}
    return hidden if curve.reads_indices else hidden | {"indices"}


def _axis_menu(scenario: Scenario, curve: Curve, name: str) -> Component:
    def can_run(choice: str) -> bool:
        changed = curve.model_copy(update={name: choice, "reviews": {}})
        try:
            for ensemble in scenario.study.ensembles.values():
                changed.check(ensemble.outline, scenario.study.size.years)
        except InputError:
            return False
        return True

    declared, chosen = curve.settings()[name], getattr(curve, name)
    options = [
        html.Option(declared.choice_label(each), value=f"{name}={each}", selected=each == chosen)
        for each in filter(can_run, declared.choices)
    ]
    menu = html.Select(options, **data(axis=name, act=action_name(change_axis)))
    return html.Label([_(declared.label), menu])


def _axis(scale: Scale, stock_unit: str, is_trend: bool = False) -> dict[str, Any]:
    """`from` and `to` are always in the picture, and no point may be below `least`."""
    is_amount = scale.unit in AMOUNTS
    unit = unit_words(scale.unit, stock_unit) if is_amount else "%" * is_trend
    is_about_one = scale.usual[0] > 0.7
    return {
        "title": f"{_(scale.axis)} ({unit})" if unit else _(scale.axis),
        "from": 1 if is_about_one else 0,
        "to": 1 if is_about_one else 0,
        "least": None if is_trend else 0,
        "share": is_trend,
        "isRatio": not is_amount,
    }


def _words(across: str, up: str) -> dict[str, Any]:
    """The script fills in {number}, {x} and {y}."""
    at_point = _("{label} at point {number}")
    point = _("Point {number}: {across}, {x}; {up}, {y}")
    blanks = {"number": "{number}", "x": "{x}", "y": "{y}"}
    return {
        "x": at_point.format(label=across, **blanks),
        "y": at_point.format(label=up, **blanks),
        "point": point.format(across=across, up=up, **blanks),
        "remove": _("Remove point {number}"),
        "problems": {
            "number": _("Type a number in the box with the red edge."),
            "negative": _("The number in the box with the red edge cannot be below 0."),
        },
    }
