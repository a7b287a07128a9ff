"""The highest yield that meets some objectives, over several settings of a rule."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from mse_core.compute.workers import Workers
from mse_core.decisions.requests import check_measure, listed, objectives_of, pooled, warnings_of
from mse_core.decisions.scoring.measures import Measure, in_words, parse_measure
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.search.line import Trials, narrow
from mse_core.decisions.search.space import Range, choose_ranges, main_settings, own_settings
from mse_core.decisions.search.trials import YIELD, Figure, Point, Scorer, merit
from mse_core.decisions.study import MP, Study
from mse_core.doubts import (
    Doubt,
)
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.ensemble import RunSize
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Progress, part_of, silent
from mse_core.stocks.stock import Stock

_STARTS = 3
_STRIDES = (1 / 4, 1 / 8, 1 / 16, 1 / 32)  # Shares of a range.
_TOLERANCE = 1e-3  # Of a threshold.
_NARROWING_STEPS = 5
_POINTS_A_SETTING = 24
_TRIALS_A_SETTING = 60


@dataclass(frozen=True)
class Climb:
    """A search along the edge of the region that meets the goals.

    The best MP usually lies on that edge. So the rule's leading setting is slid to the edge after
    each move of another setting, and the move is kept if the yield there is higher.
    """

    trials: Trials  # The first of its measures is the yield.
    ranges: Sequence[Range]
    goals: Sequence[Objective]
    goal_figures: Callable[[Point], Sequence[Figure]]

    def from_points(self, points: Sequence[Point]) -> Iterator[Point]:
        """The new points, as they are tried."""
        self.trials.remember(points)
        given = 0
        for _move in self._moves(points) if points and self.ranges else ():
            yield from self.trials.tried[given:]
            given = len(self.trials.tried)

    def rank(self, point: Point) -> tuple[bool, float, float]:
        """A sort key, higher for better: goals met, then the sum of relative misses, then yield."""
        misses = self._misses(point)
        gain = merit(self.trials.scorer.measures[0], point.figures[0])
        return not misses, sum(misses.values()), gain

    def _moves(self, points: Sequence[Point]) -> Iterator[None]:
        main = main_settings(self.trials.base)
        lead, *others = sorted(
            self.ranges, key=lambda span: (span.is_integer, [*main, span.name].index(span.name))
        )
        starts = sorted(points, key=self.rank, reverse=True)[: _STARTS if others else 1]
        best = max((self._slide(start, lead, _STRIDES[-1]) for start in starts), key=self.rank)
        yield
        for stride in _STRIDES:
            before = None
            while best is not before:
                before = best
                for span, sign in ((span, sign) for span in others for sign in (1, -1)):
                    if moved := self._moved(best, span, sign * stride):
                        best = max(best, self._slide(moved, lead, stride / 4), key=self.rank)
                        yield
            for sign in (1, -1):  # The best value of the lead may lie away from any edge.
                best = max(best, self._moved(best, lead, sign * stride / 8) or best, key=self.rank)
            yield

    def _slide(self, start: Point, lead: Range, stride: float) -> Point:
        """The best point found by moving the leading setting alone."""
        best = start
        for sign in (1, -1) if self._is_met(start) else (-1, 1):
            step = sign * stride
            while point := self._moved(best, lead, step):
                if self._is_met(point) != self._is_met(best):
                    best = max(best, point, self._edge(best, point, lead), key=self.rank)
                    break
                if self.rank(point) <= self.rank(best):
                    break
                best, step = point, 2 * step
            if best is not start:
                break
        return best

    def _edge(self, first: Point, second: Point, lead: Range) -> Point:
        inside, outside = (first, second) if self._is_met(first) else (second, first)
        misses = self._misses(outside)
        binding = min(misses, key=misses.__getitem__)

        def margin(point: Point) -> float:
            return _relative_margin(self.goals[binding], self.goal_figures(point)[binding])

        bracket = inside, outside
        return narrow(
            self.trials, lead, bracket, self._is_met, margin, _TOLERANCE, _NARROWING_STEPS
        )[0]

    def _moved(self, point: Point, span: Range, share: float) -> Point | None:
        step = share * span.width
        if span.is_integer:
            step = math.copysign(max(abs(step), 1), step)
        value = span.rounded(point.values[span.name] + step, 8 / abs(share))
        is_new = value != point.values[span.name]
        return self.trials.at(point.values | {span.name: value}) if is_new else None

    def _misses(self, point: Point) -> dict[int, float]:
        judged = enumerate(zip(self.goals, self.goal_figures(point), strict=True))
        return {
            position: _relative_margin(goal, figure)
            for position, (goal, figure) in judged
            if goal.is_met(figure.value) is False
        }

    def _is_met(self, point: Point) -> bool:
        return not self._misses(point)


def _relative_margin(goal: Objective, figure: Figure) -> float:
    return goal.margin(figure.value) / (abs(goal.threshold) or 1)


@dataclass(frozen=True)
class Best:
    point: Point  # If it does not meet the objectives, none did, and it came nearest.
    measure: Measure
    objectives: tuple[Objective, ...]
    tried: int
    warnings: tuple[Doubt, ...] = ()

    @property
    def found(self) -> bool:
        return self.point.met

    @property
    def mp(self) -> str:
        return self.point.mp

    def sentences(self, stock_unit: str) -> list[str]:
        headline = (
            _("Of {count} MPs tried, {mp} is the best that meets every objective.")
            if self.found
            else _("None of {count} MPs tried meets every objective. The nearest is {mp}.")
        )
        value = in_words(self.measure, self.point.figures[0].value, stock_unit)
        return [
            headline.format(count=self.tried, mp=self.mp),
            f"{self.measure.label(stock_unit)}: {value}.",
            *(
                _("Missed, at {value}: {objective}.").format(
                    value=goal.show(figure.value), objective=goal.sentence(stock_unit)
                )
                for goal, figure in zip(self.objectives, self.point.judged, strict=True)
                if goal.is_met(figure.value) is False
            ),
        ]


def best_settings(
    study: Study,
    base: Procedure,
    objectives: Sequence[Objective],
    measure: Measure | None = None,
    vary: Sequence[str] = (),
    *,
    workers: Workers = None,
    progress: Progress = silent,
) -> Best:
    """The variant of `base` that meets the objectives and is best on `measure`, or comes nearest.

    It samples the settings in `vary`, or else the rule's own, and climbs from the best samples.
    The MP as given is always a contender.
    """
    if not objectives:
        raise InputError(_("There is no objective to meet. Add one first."), "objectives")
    for objective in objectives:
        check_measure(study, objective.measure)
    scorer = Scorer(study, [measure or parse_measure(YIELD)], objectives)
    ranges = choose_ranges(study.stock, base, vary or own_settings(base))
    candidates = scorer.spread_over(base, ranges, _POINTS_A_SETTING * len(ranges) or 1)
    given, *points = scorer.points([(base, {}), *candidates], workers, part_of(progress, 0, 2))
    trials = Trials(scorer, base, _TRIALS_A_SETTING * len(ranges), workers, part_of(progress, 1, 2))
    climb = Climb(trials, ranges, objectives, lambda point: point.judged)
    points = [given, *points, *climb.from_points(points)]
    tried = len({point.mp for point in points})
    best = max(points, key=climb.rank)
    doubts = warnings_of(study, *scorer.warnings(best))
    return Best(best, scorer.measures[0], tuple(objectives), tried, doubts)


def find_best(
    stock: Stock,
    mp: MP,
    oms: Sequence[str] | None = None,
    *,
    objectives: Sequence[str] | None = None,
    vary: Sequence[str] = (),
    yield_measure: str = YIELD,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    weights: Mapping[str, float] | None = None,
    workers: Workers = None,
    progress: Progress = silent,
) -> Best:
    """Search a rule's settings for the highest yield that meets every objective.

    Parameters
    ----------
    mp
        A rule object, or a text such as "index_slope:gain=0.4". It is itself a contender.
    objectives
        Texts such as "risk3<0.05". By default, the stock's own. There must be at least one.
    vary
        Settings, as "gain" or with a range, as "start=0.5..1". By default, the rule's own numbers,
        but not its limits, timing or assumptions.
    yield_measure
        The figure to optimise. One for which lower is better, such as "aav", is minimised.
    stock, oms, replicates, years, seed, weights, workers, progress
        As in `evaluate`. Figures are of the pooled OMs.

    Returns
    -------
    Best
        The best `mp` tried; if `found` is false, the one nearest to meeting the objectives. The
        search is local, and its answer is not checked on fresh futures.
    """
    size = RunSize.of(stock, replicates=replicates, years=years, seed=seed)
    study = pooled(Study.of(stock, oms, size, weights))
    goals = objectives_of(study, objectives)
    return best_settings(
        study,
        study.procedure(mp),
        goals,
        parse_measure(yield_measure),
        listed(vary),
        workers=workers,
        progress=progress,
    )
