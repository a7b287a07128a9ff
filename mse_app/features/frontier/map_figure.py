"""One figure over two settings of a rule."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mse_app.features.frontier.figures import figure_words, hover, setting_axis, setting_label
from mse_app.figures import style
from mse_app.figures.style import Figure
from mse_app.figures.trade_off import measure_title
from mse_app.results.frontiers import Family
from mse_app.scenario.candidates import Candidate
from mse_core.decisions.scoring.measures import Measure
from mse_core.decisions.search.sweep import HeatMap
from mse_core.i18n import _

_SHADES = [[0, "#F3F8E6"], [0.33, "#A1DAB4"], [0.66, "#41A6C4"], [1, "#25479A"]]
_OUTLIER = 3  # Times the upper quartile: the colour scale ends there, or the rest would be flat.


def setting_map(
    found: HeatMap,
    family: Family,
    measure: Measure,
    unit: str,
    current: Candidate,
    has_objectives: bool,
) -> Figure:
    shades = np.array(found.values(), float)
    known = shades[np.isfinite(shades)]
    if not known.size:
        return style.blank(_("This figure has no value at any of these settings."))
    top = min(known.max(), _OUTLIER * np.quantile(known, 0.75) or math.inf)
    words = measure_title(measure, unit)
    if top < known.max():
        words += "<br>" + _("(darkest: or more)")
    cells = {
        "type": "heatmap",
        "name": style.text(family.label),
        "x": found.x,
        "y": found.y,
        "z": [style.values(row) for row in shades],
        "zmin": float(known.min()),
        "zmax": float(top),
        "colorscale": _SHADES,
        "colorbar": {
            "title": {"text": "<br>".join(map(style.text, words.split("<br>"))), "side": "right"},
            **style.ticks(".1~%" if measure.is_share else ",~r"),
            "thickness": 12,
            "outlinewidth": 0,
        },
        "hovertext": [
            [
                p and hover(family, p, unit, figure_words(measure, p.figures[0].value, unit))
                for p in row
            ]
            for row in found.rows
        ],
        "hoverinfo": "text",
        "hoverongaps": False,
        "customdata": [[p and family.variant(p.values) for p in row] for row in found.rows],
    }
    xs, ys = _edges(found.x), _edges(found.y)
    traces = [cells]
    if has_objectives:
        across, up = outline(found.met(), xs, ys)
        # Dark on light, so that it shows on every shade and in both themes.
        traces += [style.line(across, up, "#FFFFFF", 6), style.line(across, up, "#10161D", 2.5)]
    x, y = (current.procedure.value_of(name) for name in (found.x_setting, found.y_setting))
    if None not in (x, y) and xs[0] <= x <= xs[-1] and ys[0] <= y <= ys[-1]:
        traces.append(style.marker(current, x, y, name="", customdata=[current.spec]))
    names = [setting_label(family.base, name, unit)[0] for name in family.vary]
    return style.figure(
        traces,
        xaxis=setting_axis(
            family.base, found.x_setting, unit, span=(xs[0], xs[-1]), showgrid=False
        ),
        yaxis=setting_axis(
            family.base, found.y_setting, unit, span=(ys[0], ys[-1]), showgrid=False
        ),
        meta={"columns": [_("rule"), *names, measure.label(unit)]},
    )


def outline(
    is_inside: Sequence[Sequence[bool]], xs: Sequence[float], ys: Sequence[float]
) -> tuple[list[float], list[float]]:
    """Every cell side that parts the inside from the outside, with NaN between the sides."""
    padded = np.pad(np.array(is_inside, bool), 1)
    across, up = [], []
    for j, i in np.argwhere(padded[1:-1, 1:] != padded[1:-1, :-1]):
        across += [xs[i], xs[i], math.nan]
        up += [ys[j], ys[j + 1], math.nan]
    for j, i in np.argwhere(padded[1:, 1:-1] != padded[:-1, 1:-1]):
        across += [xs[i], xs[i + 1], math.nan]
        up += [ys[j], ys[j], math.nan]
    return across, up


def _edges(centres: Sequence[float]) -> list[float]:
    """Where Plotly draws the sides of the cells: halfway between their centres."""
    between = [(low + high) / 2 for low, high in pairwise(centres)]
    return [2 * centres[0] - between[0], *between, 2 * centres[-1] - between[-1]]
