"""Small pictures: a rule's shape, and a stock's sparkline."""

from urllib.parse import quote

import numpy as np

from mse_app.figures import style
from mse_app.figures.style import Figure
from mse_app.scenario.candidates import LIVE_COLOUR
from mse_core.arrays import Array
from mse_core.i18n import _
from mse_core.procedures.procedure import Sketch


def rule_shape(sketch: Sketch | None) -> Figure:
    if sketch is None:
        return style.blank(_("This rule has no simple picture."))
    shape = np.maximum(sketch.y, 0)
    top = style.held_top(2, style.largest(shape))
    return style.figure(
        [style.line(sketch.x, shape, LIVE_COLOUR, 2.5)],
        xaxis=style.axis(_(sketch.indicator), nticks=6),
        yaxis=style.axis(_(sketch.response), (-0.02 * top, 1.03 * top), nticks=4),
        font={"size": 10},
    )


def sparkline(series: Array, limit: float) -> str:
    """An SVG, as the source of an image. A card needs no plotting library."""
    known = series[np.isfinite(series)]
    top = 1.05 * style.largest(known, limit)
    across, down = np.linspace(0, 300, len(known)), 62 - 60 * known / top
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(across, down, strict=True))
    level = 62 - 60 * limit / top
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 62" preserveAspectRatio="none">'
        f'<polygon points="0,62 {points} 300,62" fill="{LIVE_COLOUR}" opacity=".14"/>'
        f'<path d="M0 {level:.1f}H300" stroke="{style.LIMIT_RED}" stroke-dasharray="4 3"/>'
        f'<polyline points="{points}" fill="none" stroke="{LIVE_COLOUR}" stroke-width="2"/></svg>'
    )
    return f"data:image/svg+xml,{quote(svg)}"
