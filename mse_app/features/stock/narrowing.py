"""How well a life-history OM follows the real indices and lengths, and what they ruled out."""

from collections.abc import Iterator

import numpy as np
from dash import html
from dash.development.base_component import Component

from mse_app.features.stock.shown import Shown, grid, part, with_range
from mse_app.figures.fans import fan
from mse_app.figures.marks import MAIN, SECOND, by_year, dots
from mse_app.ui.cards import card, chart, table
from mse_app.ui.page import Slots, View
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.models.life_history.doubts import series_label
from mse_core.models.life_history.draws import RANGED
from mse_core.models.life_history.model import LifeHistory
from mse_core.models.life_history.narrowing import Fitted, Narrowed
from mse_core.models.life_history.observations import observations
from mse_core.stocks.stock import Stock

NAME = N_("Fit")
_SHARES = ("depletion", "first_depletion")


def applies(shown: Shown) -> bool:
    model, series = shown.model, shown.stock.series
    return isinstance(model, LifeHistory) and bool(series and observations(model, series))


def layout(view: View, shown: Shown) -> list[Component | None]:
    fitting = _(
        "Dots are the data. The line is the model without sampling error, and its bands hold 5 "
        "and 9 cases in 10. Dots should scatter about the line, with no long run on one side."
    )
    learning = _(
        "Stocks that agree with the data are drawn more often. A range that hardly shrinks rests "
        "on what was stated, and not on the data."
    )
    return [
        part(_("Does the model follow the data?"), fitting, html.Div(id="narrowed-fits")),
        part(_("What the data ruled out"), learning, html.Div(id="narrowed-ranges")),
    ]


def draw(view: View, shown: Shown) -> Iterator[Slots]:
    assert isinstance(shown.model, LifeHistory)
    narrowed = shown.model.narrowed(shown.stock)
    assert narrowed is not None
    charts = [_chart(shown.stock, at, fit) for at, fit in enumerate(narrowed.fits)]
    yield {
        "narrowed-fits": grid(charts) if len(charts) > 1 else charts,
        "narrowed-ranges": _ranges(narrowed),
    }


def _chart(stock: Stock, position: int, fit: Fitted) -> Component:
    series, observed = stock.series, fit.observed
    assert series is not None
    real = series.mean_length if observed.is_length else series.indices[observed.name]
    assert real is not None
    years = range(int(series.years[0]), int(series.years[-1]) + 1)
    traces = [
        *fan(years, fit.expected[:, : len(years)], MAIN),
        dots(series.years[observed.rows], real[observed.rows], _("Observed"), SECOND),
    ]
    figure = by_year(traces, years, _("Length (cm)") if observed.is_length else _("Index"))
    if observed.is_length:
        figure["layout"]["yaxis"]["rangemode"] = "normal"
    reading = _("A typical value is {miss} off the line.").format(
        miss=numbers.percent(float(np.expm1(np.abs(fit.residuals).mean())))
    )
    return chart(f"narrowed-{position}", series_label(stock, fit), reading, figure=figure)


def _ranges(narrowed: Narrowed) -> Component:
    def cell(name: str, quantiles: Array) -> Component:
        shown = quantiles[[len(quantiles) // 2, 0, -1]].tolist()
        if name in _SHARES:
            return with_range(*(numbers.exact_percent(round(share, 2)) for share in shown))
        return with_range(*(numbers.amount(value, 2) for value in shown))

    declared = LifeHistory.settings()
    rows = [
        [_(declared[name].label), cell(name, before), cell(name, after)]
        for name, before, after in zip(RANGED, narrowed.before.T, narrowed.after.T, strict=True)
    ]
    title = _("Before and after the data")
    reading = _("Medians, with ranges that hold 9 cases in 10. Sizes are shares of the unfished.")
    worth = _("The futures start from about {count:,} distinct stocks that agree with the data.")
    return card(
        title,
        reading,
        table([_("Parameter"), _("From the catches alone"), _("With the data")], rows, title),
        html.P(worth.format(count=int(round(narrowed.distinct, -1))), className="help"),
    )
