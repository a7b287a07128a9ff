"""The Kobe plot: stock size against fishing rate."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mse_app.figures import style
from mse_app.figures.crowding import uncovered
from mse_app.figures.fans import recent
from mse_app.figures.style import GREY, KOBE, Figure, Trace
from mse_app.results.summaries import MEDIAN, Outlook, Past
from mse_app.scenario.candidates import Candidate
from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.scoring.status import STATES
from mse_core.i18n import _

# For each quadrant: is the stock above Bmsy, and is fishing above Fmsy?
_CORNERS = {"green": (1, 0), "yellow": (0, 0), "orange": (1, 1), "red": (0, 1)}
_SERIES = ("b_bmsy", "f_fmsy")
_LETTERS_ACROSS, _FEWEST_LETTERS = 42, 10  # That fit a phone's plot, and that a name needs.
_NAME_SIZE = (0.3, 0.15)  # Of each axis, with half a marker.
_BARE = {"showgrid": False, "showline": False}  # A line would cross the points on the edge.
_USUAL_TOP = 2.0
_HIGHEST_TOP = 8.0  # A collapse sends F/Fmsy far past anything worth the room.


def kobe(
    past: Past, candidates: Sequence[Candidate], outlooks: Sequence[Outlook], focus: int
) -> Figure:
    """Every MP's median in the last year; and the track, spread and shares of one of them."""
    chosen, colour = outlooks[focus], candidates[focus].colour
    history = np.array([recent(past, series)[1][MEDIAN] for series in _SERIES])
    ends = np.array([[o.fans[series][MEDIAN, -1] for o in outlooks] for series in _SERIES])
    # A yardstick that collapses would squeeze the real choices into a corner.
    sets_scale = [not c.procedure.is_yardstick or c is candidates[focus] for c in candidates]
    needed = [style.largest(end[sets_scale]) for end in ends]
    tops = [min(style.held_top(_USUAL_TOP, most), _HIGHEST_TOP) for most in needed]

    def within(points: ArrayLike) -> Array:
        return np.minimum(points, np.array(tops)[:, None])

    def rows(points: Array) -> Trace:
        return {"meta": {"rows": [*map(style.values, points.T)]}}

    track = np.hstack([history[:, -1:], [chosen.fans[series][MEDIAN] for series in _SERIES]])
    single = within([chosen.ends[series] for series in _SERIES])
    before, after, places = within(history), within(track), within(ends)
    dots = {"color": style.faded(colour, 0.4), "size": 4}
    traces = [
        style.line(single[0], single[1], colour, mode="markers", marker=dots, cliponaxis=False),
        style.line(before[0], before[1], GREY, 1.5, name=_("Past")) | rows(history),
        style.line(after[0], after[1], colour),
        today(*before[:, -1]),
    ]
    for candidate, end, (x, y) in zip(candidates, ends.T, places.T, strict=True):
        hover = f"B/Bmsy {numbers.amount(end[0])}<br>F/Fmsy {numbers.amount(end[1])}"
        traces.append(style.marker(candidate, x, y, hover) | rows(end[:, None]))
    shares = {name: float(chosen.chances[f"p_kobe_{name}"][-1]) for name in KOBE}
    # Not the rule on the sliders, so that the names hold still while it moves.
    fixed = np.hstack([before[:, -1:], places[:, [c.slot is not None for c in candidates]]])
    layout = quadrants(tops[0], tops[1], shares, fixed)
    layout["annotations"] += uncovered(candidates, places.T, [(0, top) for top in tops])
    return style.figure(traces, **layout)


def with_key(reading: str) -> str:
    return off_the_scale(f"{reading} {_('Grey is the past, up to the diamond.')}")


def off_the_scale(reading: str) -> str:
    return f"{reading} {_('Whatever is off the scale sits on the edge.')}"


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
        cliponaxis=False,
    )


def quadrants(right: float, top: float, shares: dict[str, float], marked: Array) -> dict[str, Any]:
    """The layout of any Kobe plot. Each quadrant's name and share keep off the `marked` points."""
    shapes, notes = [], []
    for name, (is_high, is_overfishing) in _CORNERS.items():
        across, up = (1, right) if is_high else (0, 1), (1, top) if is_overfishing else (0, 1)
        shapes.append(style.region(across, up, KOBE[name], 0.24))
        letters = round(_LETTERS_ACROSS * (across[1] - across[0]) / right)
        words = _(STATES[f"p_kobe_{name}"].label)
        lines = wrap(words, letters, break_long_words=False) if letters >= _FEWEST_LETTERS else []
        label = "<br>".join(map(style.text, lines))
        share = f" <b>{numbers.percent(shares[name])}</b>" if shares else ""
        notes.append(
            {"text": label + share, "borderpad": 3, "showarrow": False, "font": {"size": 11}}
            | _emptiest_corner(across, up, marked, right, top)
        )
    return {
        "xaxis": style.axis(_("Stock size (B/Bmsy)"), (0, right), **_BARE),
        "yaxis": style.axis(_("Fishing rate (F/Fmsy)"), (0, top), **_BARE),
        "shapes": shapes,
        "annotations": notes,
    }


def _emptiest_corner(
    across: Sequence[float], up: Sequence[float], marked: Array, right: float, top: float
) -> dict[str, Any]:
    def crowd(corner: dict[str, Any]) -> int:
        gaps = np.abs(marked.T - [corner["x"], corner["y"]]) / [right, top]
        return int((gaps < _NAME_SIZE).all(axis=1).sum())

    corners = [
        {"x": x, "y": y, "xanchor": side, "yanchor": end, "align": side}
        for y, end in ((up[1], "top"), (up[0], "bottom"))
        for x, side in ((across[1], "right"), (across[0], "left"))
    ]
    return min(corners, key=crowd)
