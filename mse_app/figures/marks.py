"""Marks that the Stock page's figures share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mse_app.figures import style
from mse_app.figures.style import Figure, Trace
from mse_app.results.parameter_words import figure_of
from mse_app.scenario.candidates import LIVE_COLOUR
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import _

MAIN = LIVE_COLOUR
SECOND = "#D9822B"


def curve(x: ArrayLike, y: ArrayLike, name: str, colour: str = MAIN, **more: Any) -> Trace:
    """A named line that tells its values on hover."""
    hover = [
        f"{numbers.formatted(across, '.5g')}: <b>{figure_of(up)}</b>"
        for across, up in zip(np.ravel(x), np.ravel(y), strict=True)
    ]
    told: dict[str, Any] = {"name": style.text(name), "hovertext": hover, "hoverinfo": "text"}
    return style.line(x, y, colour, **told | more)


def dots(x: ArrayLike, y: ArrayLike, name: str, colour: str = MAIN, **more: Any) -> Trace:
    look = {"mode": "markers", "marker": {"color": colour, "size": 6}, "cliponaxis": False}
    return curve(x, y, name, colour, **look | more)


def bars(x: ArrayLike, y: ArrayLike, name: str, colour: str = MAIN) -> Trace:
    drawn = curve(x, y, name, type="bar", marker={"color": colour})
    return {key: value for key, value in drawn.items() if key not in ("mode", "line")}


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str = MAIN) -> list[Trace]:
    edge: dict[str, Any] = {"width": 0, "showlegend": False}
    fill: dict[str, Any] = {"fill": "tonexty", "fillcolor": style.faded(colour, 0.18)}
    return [
        style.line(x, low, colour, name=_("Low end"), **edge),
        style.line(x, high, colour, name=_("High end"), **edge, **fill),
    ]


def by_year(traces: list[Trace], years: Array | range, title: str, **layout: Any) -> Figure:
    axes = {
        "xaxis": style.year_axis(years[0] - 0.6, years[-1] + 0.6),
        "yaxis": style.axis(title, rangemode="tozero"),
        "meta": {"columns": [_("series"), _("year"), title]},
        "hovermode": "x",
    }
    return style.figure(traces, **axes | layout)
