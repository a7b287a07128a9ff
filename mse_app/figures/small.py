"""Small pictures: a rule's shape, and a stock's sparkline."""

from typing import Any
from urllib.parse import quote

import numpy as np

from mse_app.figures import style
from mse_app.figures.style import Figure
from mse_app.scenario.candidates import LIVE_COLOUR
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import _, captioned, in_a_list
from mse_core.procedures.procedure import Procedure

TODAY_COLOUR = "#CC6A1A"


def rule_shape(procedure: Procedure, unit: str, today: tuple[float, str] | None = None) -> Figure:
    """The rule's curve, under a line that gives its limits. It is dotted where they cut it off.

    `today` is where its indicator stands, with a label.
    """
    if (sketch := procedure.sketch()) is None:
        return style.blank(_("This rule has no simple picture."))
    x, shape = sketch.x, np.maximum(sketch.y, 0)
    top = style.held_top(2, style.largest(shape))
    lines = [style.line(x, shape, LIVE_COLOUR, 2.5)]
    lifted = getattr(procedure, "limits_above", None) if procedure.limits_change else None
    if procedure.scales_tac and (changes := procedure.largest_changes()) != (None, None):
        rise, cut = (np.inf if limit is None else limit for limit in changes)
        fine = np.union1d(x, np.linspace(x[0], x[-1], 121))
        own = np.interp(fine, x, shape)
        is_free = fine < (-np.inf if lifted is None else lifted)
        limited = np.where(is_free, own, np.clip(own, 1 - cut, 1 + rise))
        lines = [
            style.line(x, shape, style.GREY, 1.5, "dot"),
            style.line(fine, limited, LIVE_COLOUR, 2.5),
        ]
    layout: dict[str, Any] = {}
    if captions := _limit_captions(procedure, unit):
        place = {"xref": "paper", "yref": "paper", "x": 1, "y": 1, "yanchor": "bottom"}
        words = "<br>".join(map(style.text, captions))
        layout["annotations"] = [{"text": words, "showarrow": False, "align": "right", **place}]
        layout["margin"] = {"l": 8, "r": 18, "t": 6 + 13 * len(captions), "b": 8}
    if lifted is not None and lifted > x[0]:
        region = style.region((x[0], min(lifted, x[-1])), (0, top), style.GREY, 0.15)
        label = {"text": style.text(_("No limit")), "textposition": "top center"}
        layout["shapes"] = [region | {"label": label}]
    if today is not None:
        level = np.interp(today[0], lines[-1]["x"], lines[-1]["y"])
        side = "right" if today[0] < (x[0] + x[-1]) / 2 else "left"
        lines.append(
            style.line([today[0]], [level], TODAY_COLOUR, 0)
            | {
                "mode": "markers+text",
                "marker": {"color": TODAY_COLOUR, "symbol": "diamond", "size": 9},
                "text": [style.text(today[1])],
                "textposition": f"{'top' if level < 0.6 * top else 'bottom'} {side}",
                "textfont": {"color": TODAY_COLOUR},
                "cliponaxis": False,
            }
        )
    return style.figure(
        lines,
        xaxis=style.axis(_(sketch.indicator), nticks=6),
        yaxis=style.axis(_(sketch.response), (-0.02 * top, 1.03 * top), nticks=4),
        font={"size": 10},
        **layout,
    )


def _limit_captions(procedure: Procedure, unit: str) -> list[str]:
    def amount(value: float | None) -> str:
        return "" if value is None else f"{numbers.exact(value)} {unit}"

    rise, cut = (
        "" if limit is None else numbers.exact_percent(limit)
        for limit in procedure.largest_changes()
    )
    changes = [f"±{rise}" * bool(rise)] if rise == cut else [rise and f"+{rise}", cut and f"−{cut}"]
    changes.append((ceiling := amount(procedure.change_ceiling)) and f"±{ceiling}")
    lowest, highest = amount(procedure.min_tac or None), amount(procedure.max_tac)
    limits = {
        _("Largest change"): changes,
        _("TAC"): [lowest and f"≥ {lowest}", highest and f"≤ {highest}"],
    }
    return [
        captioned(name, in_a_list(filter(None, each))) for name, each in limits.items() if any(each)
    ]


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
