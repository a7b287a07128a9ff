"""The one template, and the pieces that every figure is made of.

Colours here suit white paper, which is what a downloaded image has. On screen, the style sheet
recolours text and grids for the theme.
"""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mse_app.scenario.candidates import Candidate
from mse_core.i18n import conventions

Figure = dict[str, Any]
Trace = dict[str, Any]

GREY = "#7A8694"
LIMIT_RED = "#D9534A"
TARGET_GREEN = "#2F9E63"
KOBE = {"green": "#2FA85F", "yellow": "#F2CF2C", "orange": "#F28E2B", "red": "#E04B43"}

_AXIS = {
    "automargin": True,
    "fixedrange": True,
    "gridcolor": "#E6EAEF",
    "zeroline": False,
    "showline": True,
    "linecolor": "#C5CDD6",
    "ticklabelstandoff": 4,
    "title": {"standoff": 8, "font": {"size": 12}},
    "exponentformat": "none",
}
# A legend that is placed by the plot falls into it when the window widens.
_TOP_OF_FRAME = {"yref": "container", "y": 1, "yanchor": "top"}
TEMPLATE = {
    "layout": {
        "font": {"family": "Inter, system-ui, sans-serif", "size": 12, "color": "#3D4A59"},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "xaxis": _AXIS,
        "yaxis": _AXIS | {"separatethousands": True},
        "dragmode": False,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "#1D2733", "font": {"color": "#FFFFFF"}, "align": "left"},
        "showlegend": False,
        "legend": {"orientation": "h", "x": 0, "itemclick": False, **_TOP_OF_FRAME},
    }
}


def figure(traces: Iterable[Trace], **layout: Any) -> Figure:
    """Only traces with a name are in the chart's CSV."""
    margin = {"l": 8, "r": 18, "t": 8, "b": 8}
    marks = conventions()
    usual = {"template": TEMPLATE, "margin": margin, "separators": marks.decimal + marks.thousands}
    return {"data": list(traces), "layout": usual | layout}


def blank(message: str = "") -> Figure:
    words = [{"text": text(message), "showarrow": False, "xref": "paper", "yref": "paper"}]
    hidden = {"visible": False}
    return figure([], xaxis=hidden, yaxis=hidden, annotations=words if message else [])


def text(words: str) -> str:
    """Plotly reads some HTML, and users' text must stay text. Never put it in a hovertemplate."""
    return escape(words, quote=False)


def values(array: ArrayLike) -> list[float | None]:
    """Five significant digits are all that a chart or its CSV needs, and halve what is sent."""
    flat = np.ravel(array)
    if flat.dtype.kind == "i":
        return list(flat.tolist())
    return [float(f"{v:.5g}") if math.isfinite(v) else None for v in flat.tolist()]


def axis(title: str, span: Sequence[float] | None = None, **more: Any) -> dict[str, Any]:
    more |= ticks(more["tickformat"]) if "tickformat" in more else {}
    return {"title": {"text": text(title)}, **({"range": list(span)} if span else {}), **more}


def ticks(form: str) -> dict[str, Any]:
    """Plotly has no setting for a space before the percent sign, so each such label is renamed."""
    marks = conventions()
    if not form.endswith("%") or marks.percent == "%":
        return {"tickformat": form}
    labels = [*map(str, range(101))]
    if form != ".0%":
        labels += [f"{tenths / 10:.1f}".replace(".", marks.decimal) for tenths in range(101)]
    return {"tickformat": form, "labelalias": {f"{n}%": n + marks.percent for n in labels}}


def year_axis(first: float, last: float) -> dict[str, Any]:
    step = {"dtick": 1} if last - first < 6 else {}
    return {"range": [first, last], "tickformat": "d", "showgrid": False, **step}


def line(
    x: ArrayLike, y: ArrayLike, colour: str, width: float = 2, dash: str = "solid", **more: Any
) -> Trace:
    look = {"color": colour, "width": width, "dash": dash}
    return {
        "x": values(x),
        "y": values(y),
        "mode": "lines",
        "line": look,
        "hoverinfo": "skip",
    } | more


def marker(candidate: Candidate, x: float, y: float, hover: str = "", **more: Any) -> Trace:
    """An MP as a point, with its letter in it."""
    is_live = candidate.slot is None
    return {
        "x": values(x),
        "y": values(y),
        "name": text(candidate.label),
        "mode": "markers+text",
        "text": [candidate.mark],
        "textfont": {"color": "#FFFFFF" if is_live else "#10161D", "size": 11, "weight": 700},
        "marker": {
            "color": candidate.colour,
            "size": 22 if is_live else 18,
            "line": {"color": "#FFFFFF", "width": 1.5},
        },
        "hovertext": f"<b>{text(candidate.label)}</b>" + (f"<br>{hover}" if hover else ""),
        "hoverinfo": "text",
        "cliponaxis": False,
    } | more


def rule_line(
    level: float, label: str, colour: str = GREY, is_vertical: bool = False
) -> dict[str, Any]:
    """A labelled reference line, for a figure's `shapes`."""
    along, across = ("y", "x") if is_vertical else ("x", "y")
    place = {"textposition": "start", "yanchor": "bottom", "xanchor": "left"}
    if is_vertical:
        place = {"textposition": "end", "yanchor": "top", "xanchor": "left"}
    return {
        "type": "line",
        f"{along}ref": "paper",
        f"{along}0": 0,
        f"{along}1": 1,
        f"{across}0": level,
        f"{across}1": level,
        "line": {"color": colour, "width": 1.25, "dash": "dot" if is_vertical else "dash"},
        "label": {"text": text(label), "font": {"size": 11}, "textangle": 0, "padding": 3, **place},
    }


def region(x: Sequence[float], y: Sequence[float], colour: str, opacity: float) -> dict[str, Any]:
    corners = {"x0": x[0], "x1": x[1], "y0": y[0], "y1": y[1]}
    fill = {"fillcolor": faded(colour, opacity), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", **corners, **fill}


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def largest(*arrays: ArrayLike) -> float:
    found = np.concatenate([np.ravel(array) for array in (*arrays, 0.0)])
    return float(found[np.isfinite(found)].max())


def held_top(usual: float, needed: float) -> float:
    """An axis holds still at `usual` while a slider moves, and doubles only when it must."""
    top = usual or needed or 1.0
    return top * 2 ** max(math.ceil(math.log2(needed / top)), 0) if needed > 0 else top
