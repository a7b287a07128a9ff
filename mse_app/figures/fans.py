"""Time series: the past, then a fan of futures."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any

import numpy as np

from mse_app.figures import line_letters, style
from mse_app.figures.style import GREY, Figure, Trace
from mse_app.results.summaries import FAN_LEVELS, MEDIAN, Outlook, Past
from mse_app.scenario.candidates import LIVE_COLOUR, Candidate
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import _, captioned
from mse_core.stocks.stock import Stock

_HIGHEST_F = 6  # In the futures that collapse it is far higher, and would flatten the rest.
_YEARS_OF_PAST = 15  # Any more, and the old highs of a collapsed stock flatten its future.


def fan(
    years: Sequence[int], quantiles: Array, colour: str, name: str = "", has_hover: bool = True
) -> list[Trace]:
    """The central 90% and 50% as bands, and the median as a line."""
    is_known = np.isfinite(quantiles[MEDIAN])
    shown, quantiles = np.array(years)[is_known], quantiles[:, is_known]

    def trace(row: int, width: float = 0, **more: Any) -> Trace:
        label = style.text(f"{name} {numbers.percent(FAN_LEVELS[row])}".strip())
        return style.line(shown, quantiles[row], colour, width, name=label, showlegend=False) | more

    def band(low: int, high: int, opacity: float) -> list[Trace]:
        return [trace(low), trace(high, fill="tonexty", fillcolor=style.faded(colour, opacity))]

    words = _("<b>{year}</b><br>Median {median}<br>9 in 10 between {low} and {high}")
    hover = [
        words.format(year=year, low=low, median=median, high=high)
        for year, column in zip(shown, quantiles[::MEDIAN].T, strict=True)
        if has_hover
        for low, median, high in [map(numbers.amount, column)]
    ]
    mode = "lines" if len(shown) > 1 else "markers"
    middle = trace(MEDIAN, 2.5, hovertext=hover, hoverinfo="text", mode=mode)
    return [*band(0, 4, 0.16), *band(1, 3, 0.24), middle]


def series_axis(series: str, stock: Stock, past: Past) -> tuple[str, list[dict[str, Any]]]:
    """The title and the reference lines for one of FAN_SERIES."""
    if series == "b_bmsy":
        lines = [
            style.rule_line(1, _("Most productive (Bmsy)"), style.TARGET_GREEN),
            style.rule_line(past.limit, _("Limit (Blim)"), style.LIMIT_RED),
        ]
        if past.target is not None:
            target = style.rule_line(past.target, _("Target (Btarget)"))
            target["label"] |= {"textposition": "end", "xanchor": "right"}  # Blim is often near.
            (target if past.target < past.limit else lines[1])["label"]["yanchor"] = "top"
            lines.insert(0, target)
        return _("Stock size (B/Bmsy)"), lines
    if series == "f_fmsy":
        return _("Fishing rate (F/Fmsy)"), [style.rule_line(1, _("Fmsy"), style.LIMIT_RED)]
    return _("Catch ({unit})").format(unit=stock.unit), []


def recent(past: Past, series: str) -> tuple[range, Array]:
    return past.years[-_YEARS_OF_PAST:], past.fans[series][:, -_YEARS_OF_PAST:]


def time_series(
    series: str,
    stock: Stock,
    past: Past,
    candidate: Candidate,
    outlook: Outlook,
    others: Sequence[Outlook] = (),
    has_hover: bool = True,
) -> Figure:
    """The axis holds the widest band, and those of any `others` that are to share its scale."""
    past_years, past_fan = recent(past, series)
    title, lines = series_axis(series, stock, past)
    bands = [past_fan[-1], *(each.fans[series][-1] for each in (outlook, *others))]
    labelled = [1.05 * line["y0"] for line in lines]  # A line's label stands above it.
    top = 1.05 * style.largest(*bands, *labelled, series != "catch") or 1
    notes = [] if np.isfinite(past_fan[MEDIAN, 0]) else [_no_past()]
    if series == "f_fmsy":
        top = min(top, max(_HIGHEST_F, 1.05 * style.largest(outlook.fans[series][MEDIAN])))
        notes += cut_off(top, past_fan[-1], outlook.fans[series][-1])
    # The fan starts from the last year of the past, so that the two meet.
    years = [past_years[-1], *outlook.years]
    joined = np.hstack([past_fan[:, -1:], outlook.fans[series]])
    paths = [
        style.line(outlook.years, path, style.faded(candidate.colour, 0.55), 1)
        for path in outlook.paths[series]
    ]
    return style.figure(
        [
            *fan(past_years, past_fan, GREY, _("Past"), has_hover),
            *fan(years, joined, candidate.colour, _("Future"), has_hover),
            *paths,
        ],
        xaxis=style.year_axis(past_years[0], years[-1]),
        yaxis=style.axis(title, (0, top)),
        shapes=[*lines, style.rule_line(outlook.years[0], _("Rule starts"), is_vertical=True)],
        annotations=notes,
        hovermode="x",
        meta={"columns": [_("series"), _("year"), title]},
    )


def cut_off(top: float, *bands: Array) -> list[dict[str, Any]]:
    """A note, where a band goes over the `top` of its axis."""
    place = {"xref": "paper", "yref": "paper", "x": 1, "y": 0.9, "xanchor": "right"}
    note = {"text": _("↑ The band goes higher"), "showarrow": False, "font": {"size": 11}}
    return [note | place] if style.largest(*bands) > top else []


def _no_past() -> dict[str, Any]:
    words = "<br>".join(wrap(_("These past values are not included with the stock."), 20))
    place = {"xref": "paper", "yref": "paper", "x": 0.03, "y": 0.5, "xanchor": "left"}
    return {"text": words, "showarrow": False, "align": "left", "font": {"size": 11}, **place}


def chance_by_year(
    state: str,
    title: str,
    candidates: Sequence[Candidate],
    outlooks: Sequence[Outlook],
) -> Figure:
    lines = [outlook.chances[state] for outlook in outlooks]
    return chance_lines(title, candidates, outlooks[0].years, lines)


def chance_lines(
    title: str,
    candidates: Sequence[Candidate],
    years: range,
    lines: Sequence[Array],
) -> Figure:
    traces = []
    for candidate, chances in zip(candidates, lines, strict=True):
        hover = [captioned(y, numbers.percent(c)) for y, c in zip(years, chances, strict=True)]
        traces.append(
            style.line(
                years,
                chances,
                candidate.colour,
                3 if candidate.slot is None else 1.75,
                name=style.text(candidate.label),
                hovertext=hover,
                hoverinfo="text",
            )
        )
    letters = line_letters.letters(candidates, [(years, each) for each in lines], len(years), 1.03)
    return style.figure(
        [*traces, *letters],
        xaxis=style.year_axis(years[0], years[-1]),
        yaxis=style.axis(title, (-0.06, 1.03), tickformat=".0%"),
        meta={"columns": [_("series"), _("year"), title]},
    )


def single_futures(series: str, stock: Stock, past: Past, years: range, paths: Array) -> Figure:
    """`paths` is (years, futures)."""
    title, lines = series_axis(series, stock, past)
    colour = style.faded(LIVE_COLOUR, 0.45)
    return style.figure(
        [style.line(years, path, colour, 1, name=str(n)) for n, path in enumerate(paths.T, 1)],
        xaxis=style.year_axis(years[0], years[-1]),
        yaxis=style.axis(title, rangemode="tozero"),
        shapes=lines,
        meta={"columns": [_("series"), _("year"), title]},
    )


def true_and_surveyed(years: range, truth: Array, surveys: dict[str, Array]) -> Figure:
    """One future. Each series is shown over its own mean, since a survey has its own scale."""
    traces = [style.line(years, truth / truth.mean(), LIVE_COLOUR, 3, name=_("True stock"))]
    symbols = ("circle", "diamond", "square", "triangle-up", "x")
    for position, (name, index) in enumerate(surveys.items()):
        if (seen := np.isfinite(index)).any():
            scaled = index / index[seen].mean() * truth[seen].mean() / truth.mean()
            look = {"color": GREY, "size": 7, "symbol": symbols[position % len(symbols)]}
            traces.append(
                style.line(years, scaled, GREY, name=style.text(name), mode="markers", marker=look)
            )
    return style.figure(
        traces,
        xaxis=style.year_axis(years[0] - 0.5, years[-1] + 0.5),
        yaxis=style.axis(_("Size ÷ its average"), rangemode="tozero"),
        showlegend=True,
    )
