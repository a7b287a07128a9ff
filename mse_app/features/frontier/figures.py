"""The frontier of several rules, and the path of a tuning. A point's customdata is its MP."""

from collections.abc import Mapping, Sequence
from typing import Any

from mse_app.figures import style
from mse_app.figures.crowding import uncovered
from mse_app.figures.smoothing import smoothed
from mse_app.figures.style import Figure, Trace
from mse_app.figures.trade_off import (
    Axes,
    acceptable_region,
    better_corner,
    describe_point,
    measure_axis,
)
from mse_app.results.frontiers import Family
from mse_app.scenario.candidates import Candidate
from mse_core import numbers
from mse_core.decisions.scoring.measures import Measure, in_words
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.search.sweep import efficient
from mse_core.decisions.search.trials import Point
from mse_core.decisions.search.tuning_result import Tuning
from mse_core.i18n import _, captioned, mid_sentence
from mse_core.procedures.procedure import Procedure

_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "triangle-down", "pentagon", "hexagon")
_ZOOM = 1.8  # Times the highest of the answers. A reckless rule's TAC can be a thousand times it.


def setting_label(base: Procedure, name: str, stock_unit: str) -> tuple[str, str]:
    """A setting's label and unit."""
    declared = base.declarations()[name]
    return _(declared.label), declared.shown_unit(stock_unit)


def settings_words(point: Point, stock_unit: str) -> list[str]:
    """As in "gain 0.5", for each setting that was varied."""
    words = []
    for name, value in point.values.items():
        label, unit = setting_label(point.procedure, name, stock_unit)
        shown = numbers.exact(float(f"{value:.4g}"))
        if point.procedure.declarations()[name].is_share:
            shown, unit = numbers.exact_percent(float(f"{value:.4g}")), unit.lstrip("% ")
        elif point.procedure.declarations()[name].unit == "years" and value == 1:
            unit = _("year")
        words.append(f"{mid_sentence(label)} {shown} {unit}".strip())
    return words


def hover(family: Family, point: Point, unit: str, figures: str) -> str:
    settings = "<br>".join(map(style.text, settings_words(point, unit)))
    return f"<b>{style.text(family.label)}</b><br>{settings}<br><br>{figures}"


def frontier_chart(
    measures: Axes,
    unit: str,
    families: Sequence[Family],
    points: Sequence[Point],
    best: Mapping[str, Point | None],
    limit: Objective,
    placed: Sequence[tuple[Candidate, Sequence[float]]],
    is_whole: bool,
) -> Figure:
    """`measures`, and the figures of the points and of the `placed` MPs, are yield then risk."""
    axes = measures[1], measures[0]
    dots, lines, rings = [], [], []
    for position, family in enumerate(families):
        own = [point for point in points if point.rule == family.rule]
        symbol = _SYMBOLS[position % len(_SYMBOLS)]
        unbeaten = efficient(own, measures)
        dots.append(_dots(family, own, unbeaten, axes, unit, symbol))
        across, up = smoothed([*zip(*_coordinates(unbeaten), strict=True)], axes).T
        lines.append(style.line(across, up, family.colour, 2.5, showlegend=False))
        if top := best.get(family.rule):
            ring = {
                "size": 17,
                "symbol": "circle-open",
                "color": family.colour,
                "line": {"width": 2},
            }
            across, up = _coordinates([top])
            rings.append(style.line(across, up, "", mode="markers", marker=ring, showlegend=False))
    marks = [
        style.marker(
            c, x, y, describe_point(axes, unit, (x, y)), customdata=[c.spec], showlegend=False
        )
        for c, (y, x) in placed
    ]
    tops = _tops(points, best, limit, [place for _candidate, place in placed], is_whole)
    shapes = acceptable_region(axes, [limit], tops)
    shapes[-1]["label"]["text"] = style.text(_("Risk threshold"))
    titles = [measure.label(unit) for measure in axes]
    return style.figure(
        [*lines, *dots, *rings, *marks],
        xaxis=measure_axis(axes[0], unit, tops[0]),
        yaxis=measure_axis(axes[1], unit, tops[1]),
        shapes=shapes,
        annotations=uncovered(
            [c for c, _place in placed], [p[::-1] for _c, p in placed], [(0, top) for top in tops]
        ),
        showlegend=True,
        legend={"itemsizing": "constant", "itemdoubleclick": False},
        meta={
            "columns": [_("rule"), *titles, _("MP"), _("meets objectives"), _("on frontier")],
            **better_corner(axes),
        },
    )


def tuning_curve(tuning: Tuning, family: Family, unit: str) -> Figure:
    goal = tuning.target.objective

    def trace(points: Sequence[Point], **more: Any) -> Trace:
        figures = [point.judged[0].value for point in points]
        return style.line(
            [point.values[tuning.setting] for point in points],
            figures,
            family.colour,
            hovertext=[
                hover(family, point, unit, figure_words(goal.measure, figure, unit))
                for point, figure in zip(points, figures, strict=True)
            ],
            hoverinfo="text",
            customdata=[family.variant(point.values) for point in points],
            cliponaxis=False,
            **more,
        )

    answer = {"size": 16, "color": family.colour, "line": {"color": "#FFFFFF", "width": 2}}
    top = 1.1 * style.largest([point.judged[0].value for point in tuning.curve], goal.threshold)
    return style.figure(
        [
            trace(tuning.curve, mode="lines+markers", name=style.text(family.label)),
            trace([tuning.point], mode="markers", marker=answer),
        ],
        xaxis=setting_axis(family.base, tuning.setting, unit),
        yaxis=measure_axis(goal.measure, unit, top or 1),
        shapes=[style.rule_line(goal.threshold, _("Target"), style.TARGET_GREEN)],
    )


def setting_axis(base: Procedure, name: str, stock_unit: str, **more: Any) -> dict[str, Any]:
    label, unit = setting_label(base, name, stock_unit)
    if base.declarations()[name].is_share:
        return style.axis(label, **style.ticks(".1~%"), **more)
    return style.axis(f"{label} ({unit})" if unit else label, **more)


def figure_words(measure: Measure, value: float, unit: str) -> str:
    return style.text(captioned(measure.label(unit), in_words(measure, value, unit)))


def _dots(
    family: Family,
    points: Sequence[Point],
    unbeaten: Sequence[Point],
    axes: Axes,
    unit: str,
    symbol: str,
) -> Trace:
    across, up = map(style.values, _coordinates(points))
    on_line = {point.mp for point in unbeaten}
    verdicts = {True: _("Meets every objective"), False: _("Misses an objective")}
    texts = [
        hover(family, point, unit, describe_point(axes, unit, (x.value, y.value)))
        + (f"<br>{verdicts[point.met]}" if point.judged else "")
        for point in points
        for y, x in [point.figures]
    ]
    rows = [
        [x, y, point.mp, point.met, point.mp in on_line]
        for x, y, point in zip(across, up, points, strict=True)
    ]
    return {
        "x": across,
        "y": up,
        "name": style.text(family.label),
        "mode": "markers",
        "marker": {
            "color": family.colour,
            "symbol": [symbol if point.met else f"{symbol}-open" for point in points],
            "size": [8 if point.mp in on_line else 6 for point in points],
            "opacity": [1 if point.mp in on_line or point.met else 0.55 for point in points],
            "line": {"width": [0 if point.met else 1.25 for point in points]},
        },
        "hovertext": texts,
        "hoverinfo": "text",
        "customdata": [family.variant(point.values) for point in points],
        "meta": {"rows": rows},
    }


def _coordinates(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    return [p.figures[1].value for p in points], [p.figures[0].value for p in points]


def _tops(
    points: Sequence[Point],
    best: Mapping[str, Point | None],
    limit: Objective,
    places: Sequence[Sequence[float]],
    is_whole: bool,
) -> tuple[float, float]:
    across, up = _coordinates(points)
    ups = [place[0] for place in places]
    highest = style.largest(up, ups)
    answers = style.largest(_coordinates([point for point in best.values() if point])[1], ups)
    height = highest if is_whole or not answers else min(highest, _ZOOM * answers)
    width = style.largest(across, [place[1] for place in places], limit.threshold)
    return 1.05 * width or 1, 1.05 * height or 1
