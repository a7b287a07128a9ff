"""The data, and the past that an OM makes of them."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np

from mse_app.figures import style
from mse_app.figures.across_models import overlaid
from mse_app.figures.fans import cut_off, fan
from mse_app.figures.kobe import quadrants
from mse_app.figures.marks import MAIN, SECOND, bars, by_year, curve, dots
from mse_app.figures.style import GREY, KOBE, LIMIT_RED, TARGET_GREEN, Figure
from mse_app.results.stock_status import StockStatus
from mse_app.results.summaries import MEDIAN, SAMPLE_ENDS
from mse_app.scenario.candidates import PINNED_COLOURS
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import _

_HIGHEST_RATIO = 8.0  # A collapse sends F/Fmsy far past anything worth the room.


def catches(years: Array, catch: Array, unit: str, tacs: Mapping[int, float] = {}) -> Figure:
    title, traces = _("Catch ({unit})").format(unit=unit), [bars(years, catch, _("Catch"))]
    if tacs:
        traces.append(dots([*tacs], [*tacs.values()], _("TAC"), SECOND))
    span = range(int(years[0]), max([int(years[-1]), *tacs]) + 1)
    return by_year(traces, span, title, showlegend=bool(tacs))


def past_chances(now: StockStatus) -> Figure:
    looks = {"blim": (_("Above Blim"), LIMIT_RED), "bmsy": (_("Above Bmsy"), TARGET_GREEN)}
    years = now.years("b_bmsy")
    traces = [curve(years, now.chances[name], *look) for name, look in looks.items()]
    axis = style.axis(_("Chance"), (0, 1.03), tickformat=".0%")
    return by_year(traces, years, _("Chance"), yaxis=axis, showlegend=True)


def observations(years: Array, values: Array, name: str, title: str) -> Figure:
    return by_year([dots(years, values, name, mode="lines+markers")], years, title)


def simulated(years: range, quantiles: Array, title: str) -> Figure:
    return by_year(fan(years, quantiles, GREY), years, title)


def stock_size(now: StockStatus) -> Figure:
    top = 1.1 * style.largest(now.fans["b_bmsy"][-1], 1.1, now.upper_reference)
    zones = [
        style.region((0, 1), span, colour, 0.13) | {"xref": "paper"}
        for span, colour in _zones(now, top)
    ]
    lines = [
        style.rule_line(1, _("Bmsy"), TARGET_GREEN),
        style.rule_line(now.limit, _("Limit (Blim)"), LIMIT_RED),
    ]
    return _history(now, "b_bmsy", _("Stock size (B/Bmsy)"), top, [*zones, *lines])


def fishing_rate(now: StockStatus) -> Figure:
    top = 1.1 * min(style.largest(now.fans["f_fmsy"][-1], 1.1), _HIGHEST_RATIO)
    top = max(top, 1.1 * style.largest(np.sort(now.fans["f_fmsy"][MEDIAN])[:-1]))
    line = style.rule_line(1, _("Fmsy"), LIMIT_RED)
    figure = _history(now, "f_fmsy", _("Fishing rate (F/Fmsy)"), top, [line])
    figure["layout"]["annotations"] = cut_off(top, now.fans["f_fmsy"][-1])
    return figure


def biomass(now: StockStatus, unit: str) -> Figure:
    marked = {"blim": (_("Limit (Blim)"), LIMIT_RED), "btarget": (_("Btarget"), TARGET_GREEN)}
    levels = {name: now.reference[name][MEDIAN] for name in marked if name in now.reference}
    lines = [style.rule_line(level, *marked[name]) for name, level in levels.items()]
    top = 1.1 * style.largest(now.fans["biomass"][-1], *levels.values())
    return _history(now, "biomass", _("Biomass ({unit})").format(unit=unit), top, lines)


def kobe_track(now: StockStatus) -> Figure:
    years, fishing = now.years("f_fmsy"), now.fans["f_fmsy"][MEDIAN]
    size = now.b_bmsy[: len(years)]
    right = max(2, 1.1 * style.largest(now.b_bmsy))
    top = max(2, 1.12 * min(style.largest(fishing), _HIGHEST_RATIO))
    hover = [
        f"<b>{year}</b><br>B/Bmsy {numbers.amount(b)}<br>F/Fmsy {numbers.amount(f)}"
        for year, b, f in zip(years, size, fishing, strict=True)
    ]
    rows = [[year, *style.values([b, f])] for year, b, f in zip(years, size, fishing, strict=True)]
    shown = np.minimum(fishing, top)
    track = dots(
        size,
        shown,
        _("Median"),
        GREY,
        mode="lines+markers",
        hovertext=hover,
        meta={"rows": rows},
        marker={"color": GREY, "size": 4},
        line={"color": GREY, "width": 1.5},
    )
    ends = dots([size[0], now.b_bmsy[-1]], shown[[0, -1]], "", hoverinfo="skip")
    ends["marker"] = {"color": [GREY, MAIN], "size": [9, 13], "line": {"color": "#FFF", "width": 1}}
    traces, shares = [track, ends], {}
    if now.latest is not None and now.is_uncertain:
        look = {"color": style.faded(MAIN, 0.35), "size": 4}
        across, up = np.minimum(now.latest[:, :SAMPLE_ENDS], [[right], [top]])
        traces.insert(
            0, style.line(across, up, MAIN, mode="markers", marker=look, cliponaxis=False)
        )
        is_high, is_over = now.latest[0] >= 1, now.latest[1] > 1
        corners = (is_high & ~is_over, ~is_high & ~is_over, is_high & is_over, ~is_high & is_over)
        shares = {name: float(inside.mean()) for name, inside in zip(KOBE, corners, strict=True)}
    layout = quadrants(right, top, shares, np.array([ends["x"], ends["y"]], float))
    layout["annotations"] += [
        {
            "x": x,
            "y": y,
            "text": f"<b>{year}</b>",
            "showarrow": False,
            "xanchor": "left",
            "yanchor": "bottom",
            "xshift": 5,
        }
        for x, y, year in zip(ends["x"], ends["y"], (years[0], now.year), strict=True)
    ]
    columns = [_("series"), _("year"), "B/Bmsy", "F/Fmsy"]
    return style.figure(traces, **layout, meta={"columns": columns})


def side_by_side(statuses: Mapping[str, StockStatus], chosen: str) -> Figure:
    """The median history under each OM, by label. The chosen one is drawn last, and in colour."""
    is_few = len(statuses) <= len(PINNED_COLOURS)
    ordered = sorted(statuses, key=lambda label: label == chosen)
    looks = [
        {"color": MAIN, "width": 3.5} if label == chosen else {"color": colour, "width": 1.5}
        for label, colour in zip(ordered, cycle(PINNED_COLOURS if is_few else [GREY]), strict=False)
    ]
    lines = {label: (statuses[label].years("b_bmsy"), statuses[label].b_bmsy) for label in ordered}
    title, line = _("Stock size (B/Bmsy)"), style.rule_line(1, _("Bmsy"), TARGET_GREEN)
    yaxis = style.axis(title, (0, 1.1 * style.largest(*(b for _years, b in lines.values()), 1.1)))
    return overlaid(lines, title, looks, yaxis=yaxis, shapes=[line], showlegend=is_few)


def _zones(now: StockStatus, top: float) -> list[tuple[tuple[float, float], str]]:
    return [
        ((0, now.limit), KOBE["red"]),
        ((now.limit, now.upper_reference), KOBE["yellow"]),
        ((now.upper_reference, top), KOBE["green"]),
    ]


def _history(now: StockStatus, series: str, title: str, top: float, shapes: list[Any]) -> Figure:
    years = now.years(series)
    traces = fan(years, now.fans[series], MAIN)
    return by_year(traces, years, title, yaxis=style.axis(title, (0, top)), shapes=shapes)
