"""What the rules are compared on: the objectives, some usual metrics, and any that are added."""

from contextlib import suppress
from typing import Any
from urllib.parse import unquote

from dash import html
from dash.development.base_component import Component

from mse_app.results.findings import USUAL_METRICS, Findings
from mse_app.ui import controls
from mse_app.ui.objective_editor import offered_metrics
from mse_app.ui.page import View
from mse_core.decisions.requests import check_measure
from mse_core.decisions.scoring.measures import Measure, Statistic, parse_measure
from mse_core.errors import InputError
from mse_core.i18n import _

ADDED = "compare.metrics"
_MOST_ADDED = 12


def findings_of(view: View) -> Findings:
    return Findings(view.scenario, added(view), view.progress)


def added(view: View) -> list[Measure]:
    texts = view.query.get(ADDED).replace("+", " ").split()
    if len(texts) > _MOST_ADDED:
        view.problems[ADDED] = _("At most {count} metrics can be added.").format(count=_MOST_ADDED)
    found = []
    for text in texts[:_MOST_ADDED]:
        try:
            check_measure(view.scenario.study, measure := parse_measure(unquote(text)))
            found.append(measure)
        except InputError as error:
            view.problems[ADDED] = str(error)
    return list(dict.fromkeys(found))


def metric_choice(view: View) -> Component:
    chosen, offered = added(view), []
    for metric in offered_metrics(view.scenario):
        for statistic in ("median", "mean", "q10" if metric.better == "higher" else "q90"):
            with suppress(InputError):  # A probability has only a mean.
                offered.append(Statistic(metric, statistic))
    unit = view.scenario.stock.unit
    options = {
        str(m): m.label(unit) for m in (*offered, *chosen) if m in chosen or m not in USUAL_METRICS
    }
    return controls.several(ADDED, _("Add metrics"), options, [*map(str, chosen)], rebuild=True)


def ordinal(position: int, **attributes: Any) -> Component:
    """An objective's number, the same in the editor and in every table."""
    return html.Span(position + 1, className="ordinal", **attributes)
