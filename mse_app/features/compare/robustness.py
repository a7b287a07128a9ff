"""Every rule under every model of the stock, and where each one breaks."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from mse_app.results import comparisons
from mse_app.results.findings import name, title
from mse_app.results.trials import NoVerdict, Trial, trial
from mse_app.scenario.scenario import Scenario
from mse_app.ui import controls
from mse_app.ui.attributes import attrs
from mse_app.ui.cards import card, named
from mse_app.ui.criteria import findings_of, ordinal
from mse_app.ui.notices import notice, verdict
from mse_app.ui.page import Slots, View
from mse_app.ui.panels import ROLES
from mse_app.ui.verdicts import emphasised
from mse_core import numbers, specs
from mse_core.decisions.scoring.comparison import (
    Comparison,
    Criterion,
    measure_of,
    merits,
    missed,
    shortfall,
)
from mse_core.decisions.scoring.measures import in_words
from mse_core.decisions.scoring.objectives import Objective
from mse_core.i18n import N_, _, ngettext
from mse_core.progress import Progress

SHOWN = "compare.grid"
_VERDICTS = "objectives"
_REDRAW_SECONDS = 0.4
_SCORED = "scored"  # Stands in for the role of the scorecard's OM, unless that is a reference one.
_ORDER = (_SCORED, "reference", "robustness", "alternative")
COLOURS = N_(
    "Red is where a rule breaks: it misses an objective that it meets in the scorecard. "
    "Amber misses only what it misses there too."
)


@dataclass
class _Row:
    """One OM. `cells` has each rule's figures so far, or the reason why it has none."""

    label: str
    role: str
    description: str
    cells: list[Trial] = field(default_factory=list)


def layout(view: View) -> list[Component]:
    options = _options(view)
    choice = controls.choice(SHOWN, _("Show"), options, _chosen(view), rebuild=True)
    rows = _("Each row is another way that the stock or the fishery might really be.")
    reading = f"{rows} {_(COLOURS)}"
    content = [
        html.Div(id="worst-case", **attrs(aria_live="polite")),
        html.Div(choice, className="tools"),
        html.Div(id="robustness"),
    ]
    return [card(_("Where each rule breaks (robustness)"), reading, *content)]


def draw(view: View, found: Comparison) -> Iterator[Slots]:
    scenario, chosen = view.scenario, _chosen(view)
    column = None if chosen == _VERDICTS else [*map(_key, found.criteria)].index(chosen)
    entries = scenario.stock.manifest.oms
    scored = [specs.split(om)[0] for om in scenario.study.pooled]
    roles: dict[str, str] = {om: entry.role for om, entry in entries.items()}
    roles |= {om: _SCORED for om in scored if roles[om] != "reference"}
    rows = {
        om: _Row(_(entries[om].label) or om, roles[om], _(entries[om].description))
        for om in sorted(entries, key=lambda om: _ORDER.index(roles[om]))
    }
    listed, drawn_at = list(rows.values()), time.monotonic()
    for done, (om, row) in enumerate(rows.items()):
        words = _("Testing the rules: {model}").format(model=row.label)

        def progress(_share: float, _message: str, done: int = done, words: str = words) -> None:
            view.progress(done / len(rows), words)

        row.cells = _figures(scenario, om, found.criteria, progress)
        if time.monotonic() - drawn_at > _REDRAW_SECONDS:
            drawn_at = time.monotonic()
            waiting = _("Tested under {done} of {count} models…")
            yield {
                "robustness": _table(scenario, found, listed, column),
                "worst-case": notice(waiting.format(done=done + 1, count=len(rows))),
            }
    yield {
        "robustness": _table(scenario, found, listed, column),
        "worst-case": _in_words(scenario, found, listed, column),
    }


def _key(criterion: Criterion) -> str:
    return str(measure_of(criterion))


def _options(view: View) -> dict[str, str]:
    scenario = view.scenario
    figures = {_key(c): title(c, scenario.stock.unit) for c in reversed(findings_of(view).criteria)}
    verdicts = {_VERDICTS: _("Which objectives are missed")} if scenario.objectives else {}
    return verdicts | dict(reversed(figures.items()))


def _chosen(view: View) -> str:
    """A column may have gone since it was chosen, which is no mistake."""
    options = _options(view)
    return chosen if (chosen := view.query.get(SHOWN)) in options else next(iter(options))


def _figures(
    scenario: Scenario, om: str, columns: Sequence[Criterion], progress: Progress
) -> list[Trial]:
    model = partial(comparisons.under_model, scenario, om)
    return [trial(model, candidate, columns, progress) for candidate in scenario.candidates]


def _breaks(found: Comparison, mp: int, values: Sequence[float]) -> list[int]:
    """The objectives that a rule misses with these figures, and not in the scorecard."""
    return [place for place in missed(found.criteria, values) if place not in found.missed(mp)]


def _table(
    scenario: Scenario, found: Comparison, rows: Sequence[_Row], column: int | None
) -> list[Any]:
    candidates, unit = scenario.candidates, scenario.stock.unit
    names = [html.Th(named(candidate), scope="col") for candidate in candidates]
    bodies = []
    for role in dict.fromkeys(row.role for row in rows):
        group = _("In the scorecard") if role == _SCORED else _(ROLES[role])
        lines = [html.Tr(html.Th(group, colSpan=len(names) + 1, scope="rowgroup"))]
        for row in (row for row in rows if row.role == role):
            cells = [_cell(found, mp, cell, column) for mp, cell in enumerate(row.cells)]
            cells = cells or [html.Td("…") for _name in names]
            lines.append(html.Tr([html.Th(row.label, scope="row", title=row.description), *cells]))
        bodies.append(html.Tbody(lines))
    table = html.Table([html.Thead(html.Tr([html.Th(_("Model"), scope="col"), *names])), *bodies])
    key = [
        html.Span([ordinal(position), objective.sentence(unit)], className="named")
        for position, objective in enumerate(scenario.objectives)
    ]
    label = attrs(aria_label=_("Robustness grid"))
    return [
        html.Div(key, className="legend help") if column is None else None,
        html.Div(table, className="table robustness", tabIndex=0, role="region", **label),
    ]


def _cell(found: Comparison, mp: int, values: Trial, column: int | None) -> Component:
    if isinstance(values, NoVerdict):
        return html.Td(
            [values.label, html.Span(values.reason, className="unseen")], title=values.reason
        )
    misses, breaks = missed(found.criteria, values), _breaks(found, mp, values)
    if column is None:
        pairs = zip(found.criteria, values, strict=True)
        is_judged = any(isinstance(c, Objective) and not math.isnan(value) for c, value in pairs)
        is_met = not misses if is_judged else None
        words = _("Breaks {new}, misses {old}") if misses != breaks else _("Breaks {new}")
        words = words if breaks else _("Misses {old}") if misses else _("All met")
        old = [place for place in misses if place not in breaks]
        words = words.format(new=_numbered(breaks), old=_numbered(old))
        words = words if is_judged else numbers.NO_VALUE
    elif isinstance(objective := found.criteria[column], Objective):
        is_met, words = objective.is_met(values[column]), objective.show(values[column])
        breaks = [place for place in breaks if place == column]
    else:
        return html.Td(objective.show(values[column]))
    look = "breaks" if breaks else {True: "holds", False: "fails", None: ""}[is_met]
    return html.Td(verdict(is_met, words), className=look)


def _numbered(positions: Sequence[int]) -> str:
    return ", ".join(_("no. {number}").format(number=position + 1) for position in positions)


def _in_words(
    scenario: Scenario, found: Comparison, rows: Sequence[_Row], column: int | None
) -> list[Any]:
    cells = [
        (row, mp, values)
        for row in rows
        for mp, values in enumerate(row.cells)
        if not isinstance(values, NoVerdict)
    ]
    if column is None:
        cases = [(*cell, place) for cell in cells for place in _breaks(found, *cell[1:])]
        badness = [shortfall(found.criteria[place], values[place]) for *_at, values, place in cases]
    else:
        cases = [(*cell, column) for cell in cells if not math.isnan(cell[2][column])]
        badness = list(-merits(found.criteria[column], [case[2][column] for case in cases]))
    said: list[Any] = []
    if len(rows) == 1:
        said.append(notice(_("This stock has only one model, so nothing tests the rules further.")))
    elif cases:
        row, mp, values, place = cases[badness.index(max(badness))]
        measure, unit = measure_of(found.criteria[place]), scenario.stock.unit
        lead = _("The worst case is {rule} under {model}.")
        if column is None:  # A rule that fails everywhere has nothing to break, yet is no better.
            lead = _("Of the scorecard's passes, {rule} loses one by the most, under {model}.")
        words = emphasised(
            lead,
            rule=name(scenario.candidates[mp]),
            model=row.label,
        )
        facts = _("{figure}: {value}, against {usual} in the scorecard.").format(
            figure=measure.label(unit),
            value=in_words(measure, values[place], unit),
            usual=in_words(measure, found.values[mp, place], unit),
        )
        said.append(html.P([*words, " ", facts]))
    elif column is None:
        calm = _("No model makes a rule miss an objective that it meets in the scorecard.")
        said.append(html.P(calm))
    if column is None and len(rows) > 1:
        said.insert(0, html.P(_sturdiest(scenario, found, cells, len(rows)), className="finding"))
    return said


def _sturdiest(
    scenario: Scenario, found: Comparison, cells: Sequence[tuple[_Row, int, list[float]]], of: int
) -> str:
    passes = [mp for _row, mp, values in cells if not missed(found.criteria, values)]
    if not passes:
        return _("No rule meets every objective under any of the models.")
    # Nobody could apply a yardstick.
    passes = [mp for mp in passes if not scenario.candidates[mp].procedure.is_yardstick]
    if not passes:
        return _("Only a yardstick meets every objective under any of the models.")
    most = max(map(passes.count, passes))
    best = [name(c) for mp, c in enumerate(scenario.candidates) if passes.count(mp) == most]
    words = ngettext(
        "The most robust rule is {rules}, which passes under {most} of the {count} models.",
        "The most robust rules are {rules}, which each pass under {most} of the {count} models.",
        len(best),
    )
    return words.format(rules=", ".join(best), most=most, count=of)
