"""Sweeping rules' settings: the MPs that no other beats, and a map of two settings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest

from mse_core.compute.workers import Workers
from mse_core.decisions.scoring.measures import Measure
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.search.space import Range, choose_ranges, setting_name
from mse_core.decisions.search.trials import Point, Scorer, merit
from mse_core.decisions.study import Study
from mse_core.errors import InputError, look_up
from mse_core.i18n import _
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Progress, silent

MOST_POINTS = 10_000
GRID_POINTS = 41
SOBOL_POINTS = 128


def sweep(
    study: Study,
    bases: Sequence[Procedure],
    vary: Sequence[str],
    measures: Sequence[Measure],
    objectives: Sequence[Objective] = (),
    points: int | None = None,
    *,
    workers: Workers = None,
    progress: Progress = silent,
) -> Iterator[Point]:
    """Up to `points` variants of each base MP, as they arrive: the MPs in turn, coarse to fine.

    Input is checked by the call, and the projections run as the points are taken.
    """
    if points is not None:
        _check_count(_("points"), points, MOST_POINTS)
    scorer = Scorer(study, measures, objectives)
    by_base = [
        scorer.spread_over(base, spans, points or (SOBOL_POINTS if spans[1:] else GRID_POINTS))
        for base, spans in zip(bases, ranges_of(study, bases, vary), strict=True)
    ]
    in_turn = [candidate for turn in zip_longest(*by_base) for candidate in turn if candidate]
    return scorer.points(in_turn, workers, progress)


def ranges_of(study: Study, bases: Sequence[Procedure], vary: Sequence[str]) -> list[list[Range]]:
    """Each MP varies those of the named settings that it has; with none, its main ones."""
    known = {name: True for base in bases for name in base.declarations()}
    for text in vary:
        look_up(_("setting"), setting_name(text), known)
    return [
        choose_ranges(
            study.stock, base, [t for t in vary if setting_name(t) in base.declarations()]
        )
        for base in bases
    ]


def efficient(points: Sequence[Point], measures: Sequence[Measure]) -> list[Point]:
    """The Pareto front on the first two measures, in order from the best on the first.

    Ties are all kept, and a point with a NaN figure is dropped. Monte Carlo error is ignored.
    """

    def merits(point: Point) -> tuple[float, ...]:
        return tuple(map(merit, measures[:2], point.figures))

    known = [p for p in points if not any(math.isnan(f.value) for f in p.figures[:2])]
    kept: list[Point] = []
    for (_first, second), equals in groupby(sorted(known, key=merits, reverse=True), merits):
        if not kept or second > merits(kept[-1])[1]:
            kept += equals
    return kept


def efficient_by_rule(
    points: Sequence[Point], measures: Sequence[Measure]
) -> dict[str, list[Point]]:
    """One frontier for each rule, by its id."""
    return {
        rule: efficient([point for point in points if point.rule == rule], measures)
        for rule in dict.fromkeys(point.rule for point in points)
    }


@dataclass(frozen=True)
class HeatMap:
    """`rows[j][i]` is the MP at `x[i]` and `y[j]`, or None where the two make no valid MP."""

    x_setting: str
    y_setting: str
    x: list[float]
    y: list[float]
    rows: list[list[Point | None]]

    def values(self, measure: int = 0) -> list[list[float | None]]:
        return [[p.figures[measure].value if p else None for p in row] for row in self.rows]

    def met(self) -> list[list[bool]]:
        """The region that meets every objective."""
        return [[bool(point and point.met) for point in row] for row in self.rows]


def heat_map(
    study: Study,
    base: Procedure,
    vary: Sequence[str],
    measures: Sequence[Measure],
    objectives: Sequence[Objective] = (),
    steps: int = 13,
    *,
    workers: Workers = None,
    progress: Progress = silent,
) -> HeatMap:
    """The measures on a grid of two settings: by default, the rule's first two main ones."""
    _check_count(_("steps"), steps, math.isqrt(MOST_POINTS))
    ranges = choose_ranges(study.stock, base, vary)
    if len(ranges) < 2 or len(vary) > 2:
        raise InputError(_("A heat map needs two settings to vary."), "vary")
    across, up = ranges[:2]
    xs, ys = across.grid(steps), up.grid(steps)
    scorer = Scorer(study, measures, objectives)
    cells = ({across.name: x, up.name: y} for y in ys for x in xs)
    points = scorer.points(list(scorer.candidates(base, cells)), workers, progress)
    found = {tuple(point.values.values()): point for point in points}
    return HeatMap(across.name, up.name, xs, ys, [[found.get((x, y)) for x in xs] for y in ys])


def _check_count(name: str, count: int, most: int) -> None:
    if not isinstance(count, int) or not 2 <= count <= most:
        message = _("{name} must be a whole number from 2 to {most:,}, not {count}.")
        raise InputError(message.format(name=name, most=most, count=count), name)
