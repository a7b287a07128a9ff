"""The objectives as sentences whose words and numbers can be changed.

assets/common/objectives.js joins each sentence's fields into its text, for the URL's `goal`
keys. A field's value may name other fields, as in "@first{count}". The editor belongs in a page's
layout, and needs nothing from its `draw`.
"""

from collections.abc import Mapping
from string import Formatter
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from mse_app.scenario.scenario import MOST_OBJECTIVES, Scenario
from mse_app.ui import controls
from mse_app.ui.attributes import attrs, data
from mse_app.ui.buttons import edit_button, icon, labelled
from mse_core import numbers
from mse_core.decisions.scoring.measures import Chance, Statistic, statistic_words, usual_statistic
from mse_core.decisions.scoring.metrics import METRICS, Metric
from mse_core.decisions.scoring.objectives import (
    COMPARISON_WORDS,
    Objective,
    at_least_as_good,
    parse_objective,
)
from mse_core.decisions.scoring.status import QUANTITIES
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.settings import STOCK_UNIT

_NEW_CHANCE = "P(b_blim<1).each<0.1"
_STATISTICS = ("median", "mean", "q025", "q05", "q10", "q25", "q75", "q90", "q95")
_WHEN = {
    "each": N_("in each of"),
    "average": N_("on average over"),
    "ever": N_("at least once in"),
    "final": N_("in the last of"),
}
# What an objective on a metric in this unit starts at; any other unit starts at 1.
_FIRST_THRESHOLDS = {"fraction": 0.15, "B/K": 0.4, "F": 0.3, "years": 10}


def objective_fold(scenario: Scenario) -> Component:
    """The editor, folded away until the objectives are not the stock's own."""
    is_open = "goal" in scenario.query or not scenario.objectives
    return controls.fold(_("Edit the objectives"), [objective_editor(scenario)], is_open)


def objective_editor(scenario: Scenario) -> Component:
    # From the URL where it has any, so that one that cannot be read keeps its place and message.
    texts = [text for text in scenario.query.all("goal") if text][:MOST_OBJECTIVES]
    texts = texts or [str(objective) for objective in scenario.objectives]
    additions = {
        _NEW_CHANCE: _("Add a limit on a chance"),
        _first_objective(METRICS["mean_catch"], scenario): _("Add a goal for a figure"),
    }
    tools: list[Component] = [
        html.Button(
            [icon("plus"), words],
            className="button small",
            disabled=len(texts) >= MOST_OBJECTIVES,
            **data(add=text),
        )
        for text, words in additions.items()
    ]
    reset = [icon("reset"), _("Back to the stock's own")]
    tools.append(edit_button(reset, {"goal": None}, "small"))
    rows = [_row(scenario, position, text) for position, text in enumerate(texts)]
    return html.Div(
        [html.Ol(rows), html.Div(tools, className="tools")],
        className="objective-editor",
        **data(number=_("Write a number here."), share=_("Write a chance from 0 to 100.")),
    )


def offered_metrics(scenario: Scenario) -> list[Metric]:
    """Those that have a meaning for this stock."""
    return [metric for name, metric in METRICS.items() if _applies(name, scenario)]


def _applies(name: str, scenario: Scenario) -> bool:
    return scenario.study.lead.outline.has_btarget or "btarget" not in name


def _row(scenario: Scenario, position: int, text: str) -> Component:
    try:
        objective = parse_objective(text)
    except InputError:
        template, words = "", [text[:200]]
    else:
        write = _chance if isinstance(objective.measure, Chance) else _statistic
        template, words = write(scenario, objective)
    about = labelled(_("Remove objective {number}").format(number=position + 1))
    name = _("Objective {number}").format(number=position + 1)
    return html.Li(
        [
            html.Div(words, className="sentence", role="group", **_aria(name)),
            html.Button(icon("cross"), className="button quiet", **about, **data(remove="")),
            html.P(className="remark", **attrs(aria_live="polite")),
        ],
        className="control",
        **data(key=f"goal.{position}", goal=text, template=template),
    )


def _chance(scenario: Scenario, objective: Objective) -> tuple[str, list[Any]]:
    chance, unit = objective.measure, scenario.stock.unit
    assert isinstance(chance, Chance)
    subject = QUANTITIES[chance.quantity].subject
    kin = [name for name, quantity in QUANTITIES.items() if quantity.subject == subject]
    scales = {
        name: unit if QUANTITIES[name].unit == STOCK_UNIT else f"× {_(QUANTITIES[name].unit)}"
        for name in kin
        if name == chance.quantity or _applies(name, scenario)
    }
    event = "{scale}{side}{level}"
    subjects: dict[str, str] = {}
    for name, quantity in QUANTITIES.items():
        level = _usual_catch(scenario) if quantity.unit == STOCK_UNIT else 1
        if _(quantity.subject) not in subjects.values():
            subjects[event if name in kin else f"{name}{{side}}{level}"] = _(quantity.subject)
    sides, frames = {"<": _("below"), ">": _("above")}, {k: _(w) for k, w in _WHEN.items()}
    words = _filled(
        _(
            "The chance that {subject} is {side} {level} {scale} {when} {window} "
            "must be {comparison} {threshold}"
        ),
        subject=_menu("subject", _("What it is about"), subjects, event, rebuild=True),
        side=_menu("side", _("Below or above"), sides, chance.side),
        level=_box("level", _("Level"), chance.threshold),
        scale=_menu("scale", _("Measured against"), scales, chance.quantity),
        when=_menu("when", _("Time frame"), frames, chance.when),
        **_shared_fields(scenario, objective, ""),
    )
    return "P({subject}).{when}{window}{comparison}{threshold}", words


def _statistic(scenario: Scenario, objective: Objective) -> tuple[str, list[Any]]:
    measure = objective.measure
    assert isinstance(measure, Statistic)
    metric = measure.metric
    statistic = "mean" if metric.is_probability else "{statistic}"
    whole = f"{metric.id}.{statistic}{{window}}{{comparison}}{{threshold}}"
    metrics = {
        whole if other is metric else _first_objective(other, scenario): _(other.label)
        for other in dict.fromkeys([*offered_metrics(scenario), metric])
    }
    statistics = {name: statistic_words(name) for name in (*_STATISTICS, measure.statistic)}
    sentence = _(
        "{metric} over {window}, for the {statistic} of futures, must be {comparison} {threshold}"
    )
    if metric.is_probability:
        sentence = _("{metric} over {window} must be {comparison} {threshold}")
    words = _filled(
        sentence,
        metric=_menu("metric", _("Figure"), metrics, whole, rebuild=True),
        statistic=_menu("statistic", _("Which futures"), statistics, measure.statistic),
        **_shared_fields(scenario, objective, measure.unit_label(scenario.stock.unit)),
    )
    return "{metric}", words


def _shared_fields(scenario: Scenario, objective: Objective, unit: str) -> dict[str, Any]:
    measure = objective.measure
    comparisons = {sign: _(words) for sign, words in COMPARISON_WORDS.items()}
    threshold: list[Any] = [_box("threshold", _("Threshold"), objective.threshold), unit]
    if measure.is_share:
        is_chance = isinstance(measure, Chance) or measure.metric.is_probability
        kind = "chance" if is_chance else "percent"
        threshold = [_box("threshold", _("Threshold"), 100 * objective.threshold, kind), "%"]
    return {
        "comparison": _menu("comparison", _("Comparison"), comparisons, objective.comparison),
        "threshold": html.Span(threshold, className="phrase"),
        "window": html.Span(_window(objective, scenario.study.lead.years), className="phrase"),
    }


def _window(objective: Objective, years: range) -> list[Any]:
    window, usual = objective.measure.window, min(5, len(years))
    first, last = window.bounds(years)
    kind = next((k for k in ("first", "last") if window.text.startswith(k)), window.text and "span")
    kinds = {  # The words, the text on choosing it, and the text once it has its boxes.
        "": (_("all the years"), "", ""),
        "first": (_("the first"), f"@first{usual}", "@first{count}"),
        "last": (_("the last"), f"@last{usual}", "@last{count}"),
        "span": (_("the years from"), f"@{years[0]}..{years[-1]}", "@{first}..{last}"),
    }
    options = {own if k == kind else new: words for k, (words, new, own) in kinds.items()}
    menu = _menu("window", _("Which years"), options, kinds[kind][2], rebuild=True)
    if kind == "span":
        ends = _box("first", _("First year"), first), _box("last", _("Last year"), last)
        return [menu, ends[0], _("to"), ends[1]]
    count = [_box("count", _("Number of years"), last - first + 1), _("years")]
    return [menu, *count] if kind else [menu]


def _first_objective(metric: Metric, scenario: Scenario) -> str:
    """Somewhere sensible to start from."""
    threshold = _FIRST_THRESHOLDS.get(metric.unit, 1)
    if metric.is_probability:
        threshold = 0.1 if metric.better == "lower" else 0.6
    elif metric.unit == STOCK_UNIT:
        years = scenario.study.size.years if metric.id.startswith("total") else 1
        threshold = float(f"{_usual_catch(scenario) * years:.2g}")
    return str(at_least_as_good(Statistic(metric, usual_statistic(metric)), threshold))


def _usual_catch(scenario: Scenario) -> float:
    stock = scenario.stock
    recent = stock.series.catch[-5:].mean() if stock.series else stock.manifest.projection.last_tac
    return float(f"{recent or stock.catch_scale / 4:.2g}")


def _filled(sentence: str, **fields: Any) -> list[Any]:
    parts: list[Any] = []
    for words, name, _format, _conversion in Formatter().parse(sentence):
        parts += [html.Span(words.strip(" ,"))] if words.strip(" ,") else []
        parts += [fields[name]] if name else []
    return parts


def _menu(
    part: str, label: str, options: Mapping[str, str], chosen: str, rebuild: bool = False
) -> Component:
    """`rebuild` is for a choice that changes the rest of the sentence."""
    listed = [html.Option(words, value=v, selected=v == chosen) for v, words in options.items()]
    return html.Select(listed, **_aria(label), **data(part=part, rebuild="yes" * rebuild))


def _box(part: str, label: str, value: float, kind: str = "number") -> Component:
    box = dmc.TextInput(
        value=numbers.formatted(value, ".12g"),
        size="xs",
        inputProps={"inputMode": "decimal"},
        **_aria(label),
    )
    return html.Span(box, className="blank", **data(part=part, kind=kind))


def _aria(label: str) -> dict[str, Any]:
    return attrs(aria_label=label)
