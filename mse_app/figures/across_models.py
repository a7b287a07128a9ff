"""Charts with a row or a line for each OM, or for each source of uncertainty."""

from collections.abc import Callable, Iterable, Mapping
from itertools import cycle, product
from textwrap import wrap
from typing import Any

from mse_app.figures import style
from mse_app.figures.marks import MAIN, by_year, curve
from mse_app.figures.style import GREY, Figure, Trace
from mse_app.results.summaries import FAN_LEVELS
from mse_app.scenario.candidates import PINNED_COLOURS
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import _

_LOOKS = [
    {"color": colour, "width": 2, "dash": dash}
    for dash, colour in product(("solid", "dash", "dot"), PINNED_COLOURS)
]


def overlaid(
    lines: Mapping[str, tuple[range, Array]],
    title: str,
    looks: Iterable[dict[str, Any]] = _LOOKS,
    **layout: Any,
) -> Figure:
    """A line for each label, from its years and values. The `looks` are used in turn."""
    traces = []
    for (label, (years, values)), look in zip(lines.items(), cycle(looks), strict=False):
        trace = curve(years, values, label, line=dict(look))
        trace["hovertext"] = [f"{style.text(label)}<br>{words}" for words in trace["hovertext"]]
        traces.append(trace)
    spans = [years for years, _values in lines.values()]
    years = range(min(span[0] for span in spans), max(span[-1] for span in spans) + 1)
    return by_year(traces, years, title, **{"hovermode": "closest", "showlegend": True} | layout)


def bars_across(
    values: Mapping[str, float], show: Callable[[float], str], base: str = ""
) -> Figure:
    """A bar for each label, with its figure. That of `base` is grey."""
    trace = {
        "type": "bar",
        "orientation": "h",
        "name": _("Value"),
        "x": style.values([*values.values()]),
        "y": list(range(len(values))),
        "text": [style.text(show(value)) for value in values.values()],
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {"color": [GREY if label == base else MAIN for label in values]},
        "hoverinfo": "skip",
        "meta": {"rows": [[style.text(name), *style.values(v)] for name, v in values.items()]},
    }
    top = 1.3 * style.largest([*values.values()]) or 1
    return style.figure([trace], xaxis={"range": [0, top], "visible": False}, yaxis=_rows(values))


def boxes_across(quantiles: Mapping[str, Array], title: str) -> Figure:
    """A box for each label, from its FAN_LEVELS."""
    traces: list[Trace] = []
    for row, (label, levels) in enumerate(quantiles.items()):
        drawn = style.values(levels)
        parts = zip(("lowerfence", "q1", "median", "q3", "upperfence"), drawn, strict=True)
        look = {"line": {"color": MAIN, "width": 1.5}, "hoverinfo": "skip", "width": 0.6}
        box = {"type": "box", "orientation": "h", "y": [row], "meta": {"rows": [drawn]}, **look}
        traces.append(box | {"name": style.text(label)} | {part: [x] for part, x in parts})
    return style.figure(
        traces,
        xaxis=style.axis(title, rangemode="tozero"),
        yaxis=_rows(quantiles),
        meta={"columns": [_("Model"), *map(numbers.percent, FAN_LEVELS)]},
    )


def _rows(labels: Mapping[str, Any]) -> dict[str, Any]:
    names = ["<br>".join(map(style.text, wrap(label, 24, max_lines=2))) for label in labels]
    ticks = {"tickvals": list(range(len(names))), "ticktext": names, "tickfont": {"size": 11}}
    return {"range": [len(names) - 0.4, -0.6], "showgrid": False, **ticks}
