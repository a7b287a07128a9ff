"""Reference points and fitted parameters as box plots, with a box for each OM."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from mse_app.features.stock.shown import Shown, grid, model_label
from mse_app.features.stock.status import POINTS
from mse_app.figures.across_models import boxes_across
from mse_app.results import parameter_words
from mse_app.results.stock_status import StockStatus
from mse_app.results.summaries import FAN_LEVELS
from mse_app.ui import controls
from mse_app.ui.cards import chart
from mse_app.ui.page import View
from mse_core.arrays import Array
from mse_core.i18n import _
from mse_core.models.choose import choose_model
from mse_core.models.production.model import Production

KEY = "boxes"
_POINTS = ("k", "msy", "bmsy", "fmsy")
_FITTED = ("q", "sd", "process_sd")


def switch(view: View) -> Component:
    return controls.switch(KEY, _("Reference points under each model"), _is_on(view))


def charts(
    view: View, shown: Shown, statuses: dict[str, StockStatus], unit: str
) -> list[Component]:
    """`statuses` are by OM. One with the points of an earlier OM would only repeat its boxes."""
    if not _is_on(view):
        return []
    stock, boxes, seen = shown.stock, dict[str, dict[str, Array]](), set()
    for om, now in statuses.items():
        if (points := b"".join(now.reference[name].tobytes() for name in _POINTS)) in seen:
            continue
        seen.add(points)
        found = {
            _(POINTS[name]).format(unit=stock.unit if name == "msy" else unit): now.reference[name]
            for name in _POINTS
        }
        if isinstance(model := choose_model(stock, om), Production):
            found |= {
                parameter_words.label(stock, name): np.quantile(draws, FAN_LEVELS)
                for name, draws in model.stored_fit(stock).draws.parameters().items()
                if name.partition(".")[0] in _FITTED
            }
        for title, quantiles in found.items():
            boxes.setdefault(title, {})[model_label(stock, om)] = quantiles
    cards = [
        chart(f"spread-{place}", title, "", figure=boxes_across(by_model, ""))
        for place, (title, by_model) in enumerate(boxes.items())
    ]
    reading = _("A box holds half of the cases, and its whiskers 9 in 10. The bar is the median.")
    return [html.P(reading, className="reading"), grid(cards, "multiples")]


def _is_on(view: View) -> bool:
    return view.query.get(KEY) == "true"
