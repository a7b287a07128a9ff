"""Figures that set several MPs side by side."""

from collections.abc import Sequence
from textwrap import wrap

import numpy as np

from mse_app.figures import fans, style
from mse_app.figures.crowding import uncovered
from mse_app.figures.style import KOBE, Figure, Trace
from mse_app.figures.trade_off import (
    Axes,
    acceptable_region,
    better_corner,
    describe_point,
    measure_axis,
)
from mse_app.results.summaries import FAN_LEVELS, Outlook, Past
from mse_app.scenario.candidates import Candidate
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.scoring.comparison import Comparison
from mse_core.decisions.scoring.measures import Measure, Statistic, in_words
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.scoring.status import STATES
from mse_core.i18n import _, captioned
from mse_core.stocks.stock import Stock

_HUB = 0.15  # The worst rule on a spoke stays off the centre, so that its shape can be seen.
_FOOT_OF_FRAME = {"yref": "container", "y": 0, "yanchor": "bottom"}
_DASHES = ("solid", "dash", "dot")


def intervals(
    axes: Axes,
    unit: str,
    candidates: Sequence[Candidate],
    points: Array,
    bars: Array,
    objectives: Sequence[Objective],
) -> Figure:
    """`points` is (MPs, axes), and `bars` is (MPs, axes, low and high)."""
    spans = [
        _span(
            [*points[:, i], *bars[:, i].flat, *(o.threshold for o in objectives if o.measure == m)]
        )
        for i, m in enumerate(axes)
    ]
    tops = [top for _bottom, top in spans]
    lines, markers, absent = [], [], []
    for candidate, (x, y), (across, up) in zip(candidates, points, bars, strict=True):
        row = {"meta": {"rows": [style.values([x, *across, y, *up])]}}
        markers.append(style.marker(candidate, x, y, describe_point(axes, unit, (x, y)), **row))
        across, up = np.clip(across, 0, tops[0]), np.clip(up, 0, tops[1])
        colour = style.faded(candidate.colour, 0.75)
        lines.append(style.line([*across, np.nan, x, x], [y, y, np.nan, *up], colour))
        absent += [] if np.isfinite([x, y]).all() else [candidate.mark]
    words = _("Not reached, or no value: {rules}").format(rules=", ".join(absent))
    corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 1, "showarrow": False}
    remarks = [{"text": style.text(words), **corner}] if absent else []
    ends = (_("bar from"), _("bar to"))
    return style.figure(
        [*lines, *markers],
        xaxis=measure_axis(axes[0], unit, tops[0]) | {"range": spans[0]},
        yaxis=measure_axis(axes[1], unit, tops[1]) | {"range": spans[1]},
        shapes=acceptable_region(axes, objectives, tops, spans[0][0]),
        annotations=[*remarks, *uncovered(candidates, points, spans)],
        meta={
            "columns": [_("rule"), axes[0].label(unit), *ends, axes[1].label(unit), *ends],
            **better_corner(axes),
        },
    )


def _span(values: Sequence[float]) -> list[float]:
    """Room around the values. Points, unlike bars, need no zero on their axis."""
    known = [float(value) for value in values if np.isfinite(value)] or [0.0]
    margin = 0.15 * max(max(known) - min(known), 0.2 * max(known)) or 1
    return [max(min(known) - margin, -0.2 * margin), max(known) + margin]


def radar(
    spokes: Sequence[Measure], unit: str, candidates: Sequence[Candidate], found: Comparison
) -> Figure:
    reach = _HUB + (1 - _HUB) * np.transpose([_placings(column) for column in found.merits.T])
    labels = [spoke.label(unit) for spoke in spokes]
    angles = np.linspace(0, 360, len(spokes), endpoint=False).tolist()
    traces: list[Trace] = []
    for i, candidate in enumerate(candidates):
        figures = list(zip(spokes, labels, found.values[i].tolist(), strict=True))
        hover = [
            f"<b>{style.text(candidate.label)}</b><br>"
            + style.text(captioned(label, in_words(spoke, value, unit)))
            for spoke, label, value in figures
        ]
        traces.append(
            {
                "type": "scatterpolar",
                "name": style.text(candidate.label),
                "r": style.values([*reach[i], reach[i, 0]]),
                "theta": [*angles, 0],
                "mode": "lines+markers",
                "line": {"color": candidate.colour, "width": 2, "dash": _DASHES[i % len(_DASHES)]},
                "marker": {"size": 6},
                "fill": "toself",
                "fillcolor": style.faded(candidate.colour, 0.05),
                "hoveron": "points",
                "hovertext": [*hover, hover[0]],
                "hoverinfo": "text",
                "meta": {"rows": [[label, *style.values(value)] for _s, label, value in figures]},
            }
        )
    names = ["<br>".join(map(style.text, wrap(label, 15))) for label in labels]
    grid = {"gridcolor": "#E6EAEF", "showline": False, "ticks": ""}
    around = {"tickvals": angles, "ticktext": names, "rotation": 90, "direction": "clockwise"}
    return style.figure(
        traces,
        polar={
            "bgcolor": "rgba(0,0,0,0)",
            "radialaxis": {"range": [0, 1.03], "showticklabels": False, **grid},
            "angularaxis": {**around, "tickfont": {"size": 11}, **grid},
        },
        margin={"l": 88, "r": 88, "t": 48, "b": 60 + 20 * len(candidates)},
        showlegend=True,
        legend={"orientation": "v", "font": {"size": 11}} | _FOOT_OF_FRAME,
        meta={"columns": [_("rule"), _("figure"), _("value")]},
    )


def _placings(merits: Array) -> Array:
    """From 0 for the worst to 1 for the best."""
    known = merits[np.isfinite(merits)]
    if not known.size or known.min() == known.max():
        return np.isfinite(merits).astype(float)
    return np.clip((merits - known.min()) / np.ptp(known), 0, 1)


def boxes(measure: Statistic, unit: str, candidates: Sequence[Candidate], spreads: Array) -> Figure:
    """`spreads` is (MPs, FAN_LEVELS). A goal that is not reached runs off the top."""
    if np.isnan(spreads).all():
        return style.blank(_("This figure has no meaning in this run."))
    top = 1.08 * style.largest(spreads) or 1
    words = _("Median {2}<br>Half between {1} and {3}<br>9 in 10 between {0} and {4}")
    traces: list[Trace] = []
    for i, (candidate, spread) in enumerate(zip(candidates, spreads, strict=True)):
        drawn = style.values(np.minimum(spread, 1.1 * top))
        parts = zip(("lowerfence", "q1", "median", "q3", "upperfence"), drawn, strict=True)
        look = {
            "line": {"color": candidate.colour},
            "fillcolor": style.faded(candidate.colour, 0.3),
        }
        box = {"type": "box", "x": [i], "width": 0.55, "hoverinfo": "skip", **look}
        hover = words.format(*map(measure.show, spread.tolist()))
        rows = {"rows": [style.values(spread)]}
        traces.append(box | {part: [value] for part, value in parts})
        traces.append(style.marker(candidate, i, min(spread[fans.MEDIAN], top), hover, meta=rows))
    axis = measure_axis(measure, unit, top)
    axis["title"]["text"] = "" if measure.is_share else style.text(measure.unit_label(unit))
    names = ["<br>".join(map(style.text, wrap(c.label, 13, max_lines=4))) for c in candidates]
    ticks = {"tickvals": list(range(len(names))), "ticktext": names, "tickfont": {"size": 10}}
    return style.figure(
        traces,
        xaxis={"range": [-0.6, len(names) - 0.4], "showgrid": False, **ticks},
        yaxis=axis,
        meta={"columns": [_("rule"), *map(numbers.percent, FAN_LEVELS)]},
    )


def quadrants_by_year(outlook: Outlook) -> Figure:
    traces = []
    for quadrant, colour in KOBE.items():
        label, shares = _(STATES[f"p_kobe_{quadrant}"].label), outlook.chances[f"p_kobe_{quadrant}"]
        pairs = zip(outlook.years, shares, strict=True)
        traces.append(
            {
                "type": "bar",
                "name": style.text(label),
                "x": list(outlook.years),
                "y": style.values(shares),
                "marker": {"color": style.faded(colour, 0.85)},
                "hovertext": [
                    style.text(captioned(f"{y}, {label}", numbers.percent(s))) for y, s in pairs
                ],
                "hoverinfo": "text",
            }
        )
    title = _("Share of futures")
    return style.figure(
        traces,
        barmode="stack",
        bargap=0.08,
        xaxis=style.year_axis(outlook.years[0] - 0.5, outlook.years[-1] + 0.5),
        yaxis=style.axis(title, (0, 1), tickformat=".0%"),
        meta={"columns": [_("state"), _("year"), title]},
    )


def multiples(
    series: str,
    stock: Stock,
    past: Past,
    candidates: Sequence[Candidate],
    outlooks: Sequence[Outlook],
) -> list[Figure]:
    """A fan for each MP, all on one scale."""
    drawn = [
        fans.time_series(series, stock, past, candidate, outlook, outlooks)
        for candidate, outlook in zip(candidates, outlooks, strict=True)
    ]
    spans = [figure["layout"]["yaxis"]["range"] for figure in drawn]
    for figure in drawn:
        figure["layout"]["yaxis"]["range"] = max(spans)
    return drawn
