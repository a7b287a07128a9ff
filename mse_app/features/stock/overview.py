"""Status, the data, the estimated past, and how far the OMs agree."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from mse_app.features.stock import hypotheses, proof, spreads, status
from mse_app.features.stock.shown import Shown, grid, model_label, part
from mse_app.figures import history
from mse_app.figures.kobe import off_the_scale
from mse_app.results import stock_status
from mse_app.results.stock_status import StockStatus
from mse_app.results.summaries import FAN_LEVELS
from mse_app.ui import controls
from mse_app.ui.cards import card, chart
from mse_app.ui.notices import notice
from mse_app.ui.page import Slots, View
from mse_core.decisions.checking import biomass_unit
from mse_core.errors import InputError
from mse_core.i18n import N_, _, captioned, retold
from mse_core.models.choose import choose_model
from mse_core.stocks.records import read_records
from mse_core.stocks.series import AREA_PREFIX, CATCH
from mse_core.stocks.stock import Stock
from mse_core.stocks.tables import YEAR

NAME = N_("Overview")
_MOST_SURVEYS = 9  # The rest are folded away.


def applies(shown: Shown) -> bool:
    return True


def layout(view: View, shown: Shown) -> list[Component | None]:
    story = _(shown.stock.manifest.story)
    points = _("The benchmarks of status. A range, where there is one, holds 9 cases in 10.")
    today = [
        card(_("Status"), "", html.Div(id="status", className="status")),
        card(_("Reference points"), points, html.Div(id="reference-points")),
    ]
    told = html.P(story, className="story") if story else None
    return [
        html.Div([told, proof.in_brief(shown), grid(today)], className="part"),
        _estimates(shown),
        _data(shown),
        _models(view) if len(_compared(shown)) > 1 else None,
        _sources(shown.stock),
    ]


def draw(view: View, shown: Shown) -> Iterator[Slots]:
    stock = shown.stock
    view.progress(0, _("Working out the stock's past"))
    now, unit = stock_status.of(stock, shown.om), biomass_unit(stock, shown.model)
    yield {
        "status": [
            # One of several pooled models must not be taken for the verdict of them all.
            *([html.H3(captioned(shown.label, ""))] if len(view.scenario.study.pooled) > 1 else []),
            *status.in_words(now),
            *map(notice, _notes(stock, now)),
            *([] if now.is_known else hypotheses.offer(shown)),
        ],
        "past-size": history.stock_size(now),
        "past-fishing": history.fishing_rate(now),
        "past-kobe": history.kobe_track(now),
        "past-biomass": history.biomass(now, unit),
        "past-chances": _chances(now),
        "reference-points": status.reference_points(now, stock.unit, unit),
        "simulated-data": _simulated(shown),
    }
    statuses: dict[str, StockStatus | str] = {}
    for done, om in enumerate(oms := _compared(shown)):
        view.progress(done / len(oms), _("Comparing the models"))
        try:
            statuses[om] = stock_status.of(stock, om)
        except InputError as reason:
            statuses[om] = str(reason)
    known = {om: now for om, now in statuses.items() if isinstance(now, StockStatus)}
    drawn = {model_label(stock, om): now for om, now in known.items()}
    pasts = [*spreads.charts(view, shown, known, unit), *_pasts(shown, drawn)]
    yield {"models-table": status.side_by_side(shown, statuses), "pasts": pasts}


def no_series(shown: Shown) -> Component:
    """For a stock that comes with its fits, but without the data behind them."""
    stock = shown.stock
    words = _(
        "This stock comes without its catches and surveys, which may not be passed on. Only the "
        "results of the fits are here, so rules that need past survey values are unavailable."
    )
    fits = [getattr(choose_model(stock, om), "fit", None) for om in stock.manifest.oms]
    areas = dict.fromkeys(area for fit in fits for area in getattr(fit, "areas", ()))
    columns = [YEAR, CATCH, *stock.manifest.indices, *(AREA_PREFIX + area for area in areas)]
    steps: list[Any] = [
        [
            _("Copy this stock's folder into your own, under a new name: "),
            html.Code(f"data/{stock.id}"),
            " → ",
            html.Code("MSE_HOME/stocks/NAME"),
        ],
        [
            _("Add series.csv to the copy, with a row for each year and these columns: "),
            html.Code(", ".join(columns)),
        ],
        [_("Fit its models again: "), html.Code("mse fit NAME")],
    ]
    return card(
        _("The data are not included"),
        "",
        html.P(words),
        html.H3(_("To supply them and refit")),
        html.Ol([html.Li(step) for step in steps], className="listed"),
    )


def _notes(stock: Stock, now: StockStatus) -> Iterator[str]:
    if stock.series and now.year < stock.series.years[-1]:
        words = _("The data run to {last}, but this model's past ends where its projections begin.")
        yield words.format(last=stock.series.years[-1])
    yield from map(retold, now.notes)


def _compared(shown: Shown) -> list[str]:
    """Every OM, with the user's changed one after its original."""
    names = shown.stock.manifest.oms
    return [om for n in names for om in dict.fromkeys([n, shown.om] if n == shown.name else [n])]


def _estimates(shown: Shown) -> Component:
    reading = _("Lines are medians. Where the past is uncertain, bands hold 5 and 9 cases in 10.")
    zones = _("Red is the critical zone, yellow the cautious one, and green the healthy one.")
    kobe = off_the_scale(
        _("The track runs from the first year to the latest. Green is the place to be.")
    )
    weight = _("The same stock by weight. In a model with ages, only the spawners count.")
    has_biomass = shown.stock.series is not None
    kobe_look = "tall" if has_biomass else "tall wide"
    cards = [
        chart("past-size", _("Stock size"), zones),
        chart("past-fishing", _("Fishing rate"), _("Above the red line is overfishing.")),
        chart("past-kobe", _("Stock size against fishing (Kobe plot)"), kobe, look=kobe_look),
        chart("past-biomass", _("Biomass"), weight, look="tall") if has_biomass else None,
    ]
    chances = html.Div(id="past-chances")
    return part(_("What the model makes of the past"), reading, grid(cards), chances)


def _chances(now: StockStatus) -> list[Component]:
    """A past that is known exactly would show only 0 and 100%."""
    if not np.nanmax(np.ptp(now.fans["b_bmsy"][:, :-1], axis=0), initial=0) > 1e-6:
        return []
    title, reading = _("Chance of having been above the benchmarks"), _("Year by year.")
    return [chart("past-chance", title, reading, figure=history.past_chances(now))]


def _data(shown: Shown) -> Component:
    stock, series = shown.stock, shown.stock.series
    if series is None:
        return part(_("The data"), "", no_series(shown))
    years = series.years
    tacs = read_records(stock).history.get("tac")
    known = {} if tacs is None else tacs.dropna().to_dict()
    catches = history.catches(years, series.catch, stock.unit, known)
    surveyed = np.flatnonzero(np.isfinite([*series.indices.values(), years * np.nan]).any(axis=0))
    span = slice(surveyed[0], surveyed[-1] + 1) if len(surveyed) else slice(None)
    small = []
    listed = [*enumerate(series.indices.items())]
    if len(listed) > _MOST_SURVEYS:
        listed.sort(key=lambda survey: not stock.index(survey[1][0]).current)
    for position, (name, values) in listed:
        label = _(stock.index_label(name))
        reading = _("Higher means more fish. Each survey has a scale of its own.")
        if not stock.index(name).current:
            reading = _("It tells of the past only: the rules do not use it.")
        figure = history.observations(years[span], values[span], label, _("Index"))
        small.append(chart(f"survey-{position}", label, reading, figure=figure))
    if series.mean_length is not None:
        title, reading = _("Mean length of the catch"), _("It falls when fishing is heavy.")
        figure = history.observations(years, series.mean_length, title, _("Length (cm)"))
        small.append(chart("mean-length", title, reading, figure=figure))
    rest = small[_MOST_SURVEYS:]
    return part(
        _("The data"),
        "",
        chart("catches", _("Catches"), _("As reported, year by year."), figure=catches),
        proof.fleets(shown),
        grid(small[:_MOST_SURVEYS], "multiples") if small else None,
        controls.fold(_("More surveys"), [grid(rest, "multiples")]) if rest else None,
        html.Div(id="simulated-data", className="multiples"),
    )


def _simulated(shown: Shown) -> list[Component]:
    """Past observations that differ among replicates are the model's, and not real ones."""
    record = stock_status.brief_study(shown.stock, shown.om).lead.futures(0).block.record
    years = range(record.first_year - len(record.catch), record.first_year)
    index = record.indices[:, 0] if record.index_names else None
    kinds = {
        "index": (index, _("Simulated catch rates (CPUE)"), _("Index ÷ its average")),
        "length": (record.mean_length, _("Simulated mean length of the catch"), _("Length (cm)")),
    }
    reading = _("There are no real ones, so each future gets a past of its own from the model.")
    charts = []
    for name, (values, title, axis) in kinds.items():
        if values is not None and values.shape[1] > 1 and np.isfinite(values).any():
            scaled = values / np.nanmean(values, axis=0) if name == "index" else values
            figure = history.simulated(years, np.quantile(scaled, FAN_LEVELS, axis=1), axis)
            charts.append(chart(f"simulated-{name}", title, reading, figure=figure))
    return charts


def _models(view: View) -> Component:
    lead = _(
        "Each operating model is one idea of how the stock works. Models that differ only in "
        "what happens next share the same past, though a change of gear moves Bmsy and Fmsy."
    )
    choose = _("Choose a name to see that model on this page. A range holds 9 cases in 10.")
    return part(
        _("The models side by side"),
        lead,
        card(_("Latest status under each model"), choose, html.Div(id="models-table")),
        spreads.switch(view),
        html.Div(id="pasts", className="stack"),
    )


def _pasts(shown: Shown, statuses: dict[str, StockStatus]) -> list[Component]:
    """One line for each past that differs; no chart where all are the same."""
    labels = {now.b_bmsy.tobytes(): label for label, now in reversed(statuses.items())}
    labels[statuses[shown.label].b_bmsy.tobytes()] = shown.label
    distinct = {label: now for label, now in statuses.items() if label in labels.values()}
    if len(distinct) < 2:
        return []
    reading = _("Medians. The thick blue line is the model shown on this page.")
    figure = history.side_by_side(distinct, shown.label)
    title = _("Stock size under each model")
    return [chart("models-chart", title, reading, figure=figure, look="tall")]


def _sources(stock: Stock) -> Component | None:
    source, caveats = stock.manifest.source, stock.manifest.caveats
    if not (source or caveats):
        return None
    credit = html.P([html.Strong(_("Source: ")), _(source)]) if source else None
    listed = html.Ul([html.Li(_(caveat)) for caveat in caveats], className="listed")
    body = html.Div([credit, listed if caveats else None], className="card")
    return part(_("Sources and caveats"), "", body)
