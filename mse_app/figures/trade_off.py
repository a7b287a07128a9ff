"""One figure against another, for several MPs."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any

from mse_app.figures import style
from mse_app.figures.crowding import uncovered
from mse_app.figures.smoothing import smoothed
from mse_app.figures.style import Figure, Trace
from mse_app.results.findings import title
from mse_app.scenario.candidates import Candidate
from mse_core.decisions.scoring.measures import Measure, Statistic
from mse_core.decisions.scoring.objectives import Objective
from mse_core.i18n import _, captioned

Axes = tuple[Measure, Measure]
Point = Sequence[float]
_PAST_CERTAIN = 1.04  # Room for a marker at 100%.


def is_probability(measure: Measure) -> bool:
    return not isinstance(measure, Statistic) or measure.metric.is_probability


def trade_off(
    axes: Axes,
    unit: str,
    candidates: Sequence[Candidate],
    points: Sequence[Point],
    objectives: Sequence[Objective],
    behind: Sequence[Trace] = (),
    room: float = 1.15,
) -> Figure:
    """The axes fit the pinned MPs with `room` to spare, and so hold still for the live one."""
    markers = [
        style.marker(candidate, x, y, describe_point(axes, unit, (x, y)))
        for candidate, (x, y) in zip(candidates, points, strict=True)
    ]
    pinned = [point for point, c in zip(points, candidates, strict=True) if c.slot is not None]
    tops = []
    for position, measure in enumerate(axes):
        thresholds = [o.threshold for o in objectives if o.measure == measure]
        usual = room * style.largest([point[position] for point in pinned], thresholds)
        top = style.held_top(usual, style.largest([point[position] for point in points]))
        tops.append(min(top, _PAST_CERTAIN) if is_probability(measure) else top)
    return style.figure(
        [*behind, *markers],
        xaxis=measure_axis(axes[0], unit, tops[0]),
        yaxis=measure_axis(axes[1], unit, tops[1]),
        shapes=acceptable_region(axes, objectives, tops),
        annotations=uncovered(candidates, points, [(0, top) for top in tops]),
        meta=better_corner(axes),
    )


def better_corner(axes: Axes) -> dict[str, str]:
    """For a figure's `meta`. The picture in "How to read this" turns to match."""
    across, up = (measure.better == "higher" for measure in axes)
    return {"better": f"{'top' if up else 'bottom'}-{'right' if across else 'left'}"}


def frontier_line(axes: Axes, unit: str, points: Sequence[Point], colour: str, name: str) -> Trace:
    kept = smoothed(points, axes)
    hover = [describe_point(axes, unit, point) for point in kept.tolist()]
    across, up = kept.T
    return style.line(across, up, colour, name=style.text(name), hovertext=hover, hoverinfo="text")


def describe_point(axes: Axes, unit: str, point: Point) -> str:
    lines = []
    for measure, value in zip(axes, point, strict=True):
        suffix = "" if measure.is_share else f" {measure.unit_label(unit)}"
        lines.append(style.text(captioned(measure.label(unit), measure.show(value) + suffix)))
    return "<br>".join(lines)


def measure_title(measure: Measure, unit: str) -> str:
    """In short lines, since Plotly cuts off a title that is longer than its axis."""
    return "<br>".join(wrap(style.text(title(measure, unit)), 34))


def measure_axis(measure: Measure, unit: str, top: float) -> dict[str, Any]:
    ticks = {"tickformat": ".0%" if top > 0.05 else ".1%"} if measure.is_share else {}
    axis = style.axis("", (-0.03 * top, top), **ticks)
    return axis | {"title": {"text": measure_title(measure, unit)}}


def acceptable_region(
    axes: Axes, objectives: Sequence[Objective], tops: Sequence[float], left: float = 0
) -> list[dict[str, Any]]:
    """Shading and thresholds, for the objectives that are about either axis."""
    spans, lines = [[0.0, top] for top in tops], []
    for position, measure in enumerate(axes):
        for objective in (o for o in objectives if o.measure == measure):
            end, tighter = (0, max) if objective.is_floor else (1, min)
            spans[position][end] = tighter(spans[position][end], objective.threshold)
            line = style.rule_line(
                objective.threshold, _("Objective"), style.TARGET_GREEN, position == 0
            )
            if position == 0 and objective.threshold > (left + tops[0]) / 2:
                line["label"]["xanchor"] = "right"  # Or a narrow chart would cut it off.
            lines.append(line)
    if lines and all(low < high for low, high in spans):
        lines.insert(0, style.region(spans[0], spans[1], style.TARGET_GREEN, 0.1))
    return lines
