"""The Kobe plot: stock size against fishing rate."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

from mse_app.candidates import Candidate
from mse_app.figures import style
from mse_app.figures.fans import MEDIAN, recent
from mse_app.figures.style import GREY, KOBE, Figure, Trace
from mse_app.results import Outlook, Past
from mse_core import numbers
from mse_core.decisions.status import STATES
from mse_core.i18n import _

# For each quadrant: is the stock above Bmsy, and is fishing above Fmsy?
_CORNERS = {"green": (1, 0), "yellow": (0, 0), "orange": (1, 1), "red": (0, 1)}
_USUAL_TOP = 2.0
_HIGHEST_TOP = 8.0  # A collapse sends F/Fmsy far past anything worth the room.


def kobe(
    past: Past, candidates: Sequence[Candidate], outlooks: Sequence[Outlook], focus: int
) -> Figure:
    """Every MP's median in the last year; and the track, spread and shares of one of them."""
    chosen, colour = outlooks[focus], candidates[focus].colour
    history = [recent(past, series)[1][MEDIAN] for series in ("b_bmsy", "f_fmsy")]
    ends = [[o.fans[series][MEDIAN, -1] for o in outlooks] for series in ("b_bmsy", "f_fmsy")]
    # A yardstick that collapses would squeeze the real choices into a corner.
    sets_scale = [not c.procedure.is_yardstick or c is candidates[focus] for c in candidates]
    needed = [style.largest([*compress(end, sets_scale)]) for end in ends]
    tops = [min(style.held_top(_USUAL_TOP, most), _HIGHEST_TOP) for most in needed]
    track = [chosen.fans[series][MEDIAN] for series in ("b_bmsy", "f_fmsy")]
    dots = {"color": style.faded(colour, 0.4), "size": 4}
    traces = [
        style.line(
            chosen.ends["b_bmsy"], chosen.ends["f_fmsy"], colour, mode="markers", marker=dots
        ),
        style.line(history[0], history[1], GREY, 1.5, name=_("Past")),
        style.line([history[0][-1], *track[0]], [history[1][-1], *track[1]], colour),
        today(history[0][-1], history[1][-1]),
    ]
    for candidate, b_bmsy, f_fmsy in zip(candidates, *ends, strict=True):
        hover = f"B/Bmsy {numbers.amount(b_bmsy)}<br>F/Fmsy {numbers.amount(f_fmsy)}"
        point = style.marker(candidate, min(b_bmsy, tops[0]), min(f_fmsy, tops[1]), hover)
        traces.append(point | {"meta": {"rows": [style.values([b_bmsy, f_fmsy])]}})
    shares = {name: float(chosen.chances[f"p_kobe_{name}"][-1]) for name in KOBE}
    return style.figure(traces, **quadrants(tops[0], tops[1], shares))


def today(b_bmsy: float, f_fmsy: float) -> Trace:
    look = {"color": GREY, "size": 9, "symbol": "diamond", "line": {"color": "#FFF", "width": 1}}
    return style.line(
        b_bmsy,
        f_fmsy,
        GREY,
        mode="markers",
        marker=look,
        hovertext=_("Rule starts"),
        hoverinfo="text",
    )


def quadrants(right: float, top: float, shares: dict[str, float]) -> dict[str, Any]:
    """The layout of any Kobe plot, with each quadrant's name and share in its corner."""
    shapes, notes = [], []
    for name, (is_high, is_overfishing) in _CORNERS.items():
        across, up = (1, right) if is_high else (0, 1), (1, top) if is_overfishing else (0, 1)
        shapes.append(style.region(across, up, KOBE[name], 0.24))
        has_room = is_high or right <= _USUAL_TOP
        label = style.text(_(STATES[f"p_kobe_{name}"].label)) if has_room else ""
        share = f" <b>{numbers.percent(shares[name])}</b>" if shares else ""
        notes.append(
            {
                "text": label + share,
                "x": across[1],
                "y": top if is_overfishing else 1,
                "xanchor": "right",
                "yanchor": "top",
                "borderpad": 3,
                "showarrow": False,
                "font": {"size": 11},
            }
        )
    return {
        "xaxis": style.axis(_("Stock size (B/Bmsy)"), (0, right), showgrid=False),
        "yaxis": style.axis(_("Fishing rate (F/Fmsy)"), (0, top), showgrid=False),
        "shapes": shapes,
        "annotations": notes,
    }
