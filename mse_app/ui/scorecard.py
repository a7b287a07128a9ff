"""The scorecard: a row for each rule, a column for each objective and metric."""

import math
from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.results.comparisons import Worst
from mse_app.results.findings import Findings, title
from mse_app.scenario.candidates import PINNED_COLOURS, Candidate
from mse_app.scenario.scenario import Scenario
from mse_app.ui import controls
from mse_app.ui.attributes import attrs
from mse_app.ui.buttons import action_button, edit_button, icon, labelled
from mse_app.ui.cards import named
from mse_app.ui.criteria import ordinal
from mse_app.ui.notices import notice, verdict
from mse_app.ui.page import View
from mse_app.ui.reading import read_choice
from mse_app.ui.variants import explore, pin
from mse_core import numbers
from mse_core.decisions.scoring.comparison import Comparison, Criterion, is_close_call, measure_of
from mse_core.decisions.scoring.measures import Measure
from mse_core.decisions.scoring.objectives import Objective
from mse_core.i18n import _, ngettext
from mse_core.procedures.registry import presets

SORT, REVERSED, PASSING = "compare.sort", "compare.reversed", "compare.passing"
DETAIL, BY_TERM = "compare.detail", "compare.terms"
_LEAST_ERROR = 0.001


def switches(view: View) -> Component:
    labels = {BY_TERM: _("Short, medium and long term"), DETAIL: _("Errors and worst models")}
    if view.scenario.objectives:
        labels[PASSING] = _("Only rules that pass")
    each = [controls.switch(key, label, is_on(view, key)) for key, label in labels.items()]
    return html.Div(each, className="switches")


def rule_fold(scenario: Scenario) -> Component:
    """Any of the stock's ready-made rules can join the comparison."""
    pinned = [candidate.procedure for candidate in scenario.pinned]
    is_full = len(pinned) == len(PINNED_COLOURS)
    buttons = [
        action_button(
            [icon("plus"), _(entry.label) or name],
            pin,
            name,
            "small",
            title=_(entry.description),
            disabled=is_full,
        )
        for name, entry in presets(scenario.stock).items()
        if scenario.study.can_run(name) and scenario.study.procedure(name) not in pinned
    ]
    words = _("To add a rule of your own, set it on the Explore page and pin it.")
    if is_full:
        words = _("At most {count} rules can be pinned. Unpin one first.").format(count=len(pinned))
    content = [html.Div(buttons, className="legend"), html.P(words, className="help")]
    return controls.fold(_("Add a rule"), content, is_open=not pinned)


def scorecard(view: View, findings: Findings) -> list[Any]:
    found = findings.comparison
    details = findings.worst if is_on(view, DETAIL) else None
    scenario, criteria = view.scenario, found.criteria
    keys = [str(measure_of(criterion)) for criterion in criteria]
    # A column may have gone since the link was made, which is no mistake.
    column = keys.index(key) if (key := view.query.get(SORT)) in keys else None
    is_reversed = is_on(view, REVERSED)
    order = findings.ranked
    if column is not None:
        order.sort(key=found.merits[:, column].__getitem__, reverse=not is_reversed)
    hidden = [mp for mp in order if found.missed(mp) and is_on(view, PASSING)]
    head = [html.Th(_sorter(_("Rule"), None, column is None, False), scope="col")]
    for position, criterion in enumerate(criteria):
        words: list[Any] = [title(criterion, scenario.stock.unit)]
        if isinstance(criterion, Objective):
            words.insert(0, ordinal(position))
        is_sorted = position == column
        sorter = _sorter(words, keys[position], is_sorted, is_reversed)
        state: dict[str, Any] = attrs(aria_sort="other") if is_sorted else {}
        head.append(html.Th(sorter, scope="col", **state))
    count = len(scenario.objectives)
    spans = {_("Objectives"): count, _("Other figures"): len(criteria) - count}
    groups = [html.Th(name, colSpan=span, scope="colgroup") for name, span in spans.items() if span]
    header = html.Thead([html.Tr([html.Td(), *groups], className="groups"), html.Tr(head)])
    rows = [
        _row(scenario, found, mp, details[mp] if details else None)
        for mp in order
        if mp not in hidden
    ]
    label = attrs(aria_label=_("Scorecard"))
    table = html.Table([header, html.Tbody(rows)])
    return [
        html.Div(table, className="table stacks scorecard", tabIndex=0, role="region", **label),
        _left_out(scenario, found, hidden) if hidden else None,
    ]


def is_on(view: View, key: str) -> bool:
    return read_choice(view, key, ("true", "false"), "false") == "true"


def _sorter(content: Any, key: str | None, is_sorted: bool, is_reversed: bool) -> Component:
    """The first press puts the best first, and the second the worst."""
    changes = {SORT: key, REVERSED: "true" if key and is_sorted and not is_reversed else None}
    order = _("worst first") if is_reversed else _("best first")
    state = html.Span(order, className="order") if is_sorted else None
    refocus = attrs(data_refocus=f"sort {key}")
    return edit_button([html.Span(content), state], changes, "sorter", **refocus)


def _row(
    scenario: Scenario, found: Comparison, mp: int, worst: Sequence[Worst] | None
) -> Component:
    """`worst` is None unless the details are wanted."""
    candidate, remarks = scenario.candidates[mp], []
    judged = sum(not math.isnan(value) for value in found.values[mp, : len(scenario.objectives)])
    if judged:
        words = _("Meets {met} of {judged}") if found.missed(mp) else _("Passes")
        remarks.append(words.format(met=judged - len(found.missed(mp)), judged=judged))
    if candidate.procedure.is_yardstick:
        remarks.append(_("Not a choice"))
    if candidate.slot is None:
        remarks.append(_("Not pinned"))
    tags: list[Any] = [html.Span(" · ".join(remarks))]
    beaters = [scenario.candidates[other] for other in found.beaten_by(mp)]
    if marks := ", ".join(c.mark for c in beaters if not c.procedure.is_yardstick):
        why = _("That rule is at least as good in every column, and clearly better in one.")
        words = _("Beaten by {rules} (dominated)").format(rules=marks)
        tags.append(html.Span(words, className="dominated", title=why))
    about = html.Div([named(candidate), html.Div(tags, className="tags")])
    cells = [
        html.Td(
            html.Div(
                _cell(criterion, value, error)
                + ([] if worst is None else _details(criterion, value, error, worst[i : i + 1]))
            ),
            **attrs(data_label=title(criterion, scenario.stock.unit)),
        )
        for i, (criterion, value, error) in enumerate(
            zip(found.criteria, found.values[mp].tolist(), found.errors[mp].tolist(), strict=True)
        )
    ]
    first = html.Div([about, *_buttons(scenario, candidate)], className="rule")
    return html.Tr([html.Th(first, scope="row"), *cells])


def _buttons(scenario: Scenario, candidate: Candidate) -> list[Component]:
    def about(words: str) -> dict[str, Any]:
        return labelled(words.format(name=candidate.label))

    opening = about(_("Open {name} in Explore"))
    load = action_button(icon("arrow"), explore, candidate.spec, "quiet", **opening)
    if candidate.slot is None:
        pinning = about(_("Pin {name}"))
        return [load, action_button(icon("pin"), pin, candidate.spec, "quiet", **pinning)]
    changes = dict(scenario.pinning(removed=candidate.slot))
    others = [pinned for pinned in scenario.pinned if pinned is not candidate]
    if others and scenario.current.procedure == candidate.procedure:
        # Otherwise it would stay in the table, as the rule on the sliders.
        changes |= others[0].on_sliders
    return [load, edit_button(icon("cross"), changes, "quiet", **about(_("Unpin {name}")))]


def _cell(criterion: Criterion, value: float, error: float) -> list[Any]:
    is_close = isinstance(criterion, Objective) and is_close_call(criterion, value, error)
    doubt = html.Small(_("too close to call"), className="close")
    return [_figure(criterion, value), *[doubt] * is_close]


def _details(criterion: Criterion, value: float, error: float, worst: Sequence[Worst]) -> list[Any]:
    measure, lines = measure_of(criterion), []
    # An error too small to change the figure as it is shown would only be clutter.
    if error > (_LEAST_ERROR if measure.is_share else _LEAST_ERROR * abs(value)):
        size = numbers.percent(error, 1) if measure.is_share else numbers.amount(error, 1)
        lines.append(html.Small(f"±\N{NO-BREAK SPACE}{size}"))
    if (
        isinstance(criterion, Objective)
        and criterion.is_met(value) is False
        and math.isfinite(value)
    ):
        lines.append(html.Small(_gap(criterion, value), className="gap"))
    for case in worst:
        if not math.isnan(case.value) and not math.isclose(case.value, value):
            words: list[Any] = [_("worst model"), " ", _figure(criterion, case.value)]
            model = html.Span(case.model, className="model", title=case.model)
            lines.append(html.Small([*words, model], className="worst"))
    return lines


def _figure(criterion: Criterion, value: float) -> Component:
    if isinstance(criterion, Objective):
        return verdict(criterion.is_met(value), criterion.show(value))
    return html.Span(criterion.show(value))


def _gap(objective: Objective, value: float) -> str:
    if value == objective.threshold:
        return _("on the line")
    words = _("{gap} short") if objective.is_floor else _("{gap} over")
    return words.format(gap=_difference(objective.measure, -objective.margin(value)))


def _difference(measure: Measure, size: float) -> str:
    if measure.is_share:
        return _("{size} points").format(size=numbers.amount(100 * size, 2))
    return numbers.amount(size, 2 if size < 100 else 3)


def _left_out(scenario: Scenario, found: Comparison, hidden: Sequence[int]) -> Component:
    def miss(mp: int, position: int) -> Component:
        objective, value = scenario.objectives[position], float(found.values[mp, position])
        unit = objective.measure.unit_label(scenario.stock.unit)
        gap = _gap(objective, value) if math.isfinite(value) else objective.measure.show(value)
        words = gap if objective.measure.is_share else f"{gap} ({unit})"
        sentence = objective.sentence(scenario.stock.unit)
        return html.Span([ordinal(position, title=sentence), words], className="named")

    items = [
        html.Div(
            [named(scenario.candidates[mp]), *(miss(mp, p) for p in found.missed(mp))],
            className="legend",
        )
        for mp in hidden
    ]
    words = ngettext(
        "{count} rule is left out. It misses these objectives:",
        "{count} rules are left out. They miss these objectives:",
        len(hidden),
    )
    return html.Div([notice(words.format(count=len(hidden))), *items], className="left-out")
