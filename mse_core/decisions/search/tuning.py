"""The value of one setting at which a figure meets its threshold."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from mse_core.compute.workers import Workers
from mse_core.decisions.requests import pooled, warnings_of
from mse_core.decisions.scoring.measures import NUMBER, parse_measure
from mse_core.decisions.scoring.objectives import Objective, at_least_as_good, parse_objective
from mse_core.decisions.search.idle import idle_search_doubts
from mse_core.decisions.search.line import Trials, narrow
from mse_core.decisions.search.space import Range, choose_ranges
from mse_core.decisions.search.trials import YIELD, Point, Scorer, merit
from mse_core.decisions.search.tuning_result import Outcome, Target, Tuning
from mse_core.decisions.study import MP, Study
from mse_core.errors import InputError, located
from mse_core.i18n import _
from mse_core.models.ensemble import RunSize
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import spec_of
from mse_core.progress import Progress, part_of, silent
from mse_core.stocks.stock import Stock

MOST_PROJECTIONS = 30
_SCAN_POINTS = 9
_CLOSER_LOOKS = 4
_AIM = 1e-4  # The search ends within this share of the threshold.
_NEAR = 2e-3  # Further off than this, and than the Monte Carlo error, is a miss.


def parse_target(text: str) -> Target:
    """The target for `final_depletion.q10=0.2`, or for an objective such as `risk3<0.05`."""
    body = "".join(text.split())[:300]
    if re.search(rf"[<>]=?{NUMBER}$", body):
        return Target(parse_objective(text))
    with located(_('Target "{text}"').format(text=text[:80])):
        if not (parts := re.fullmatch(rf"(.+)=({NUMBER})", body)):
            raise InputError(_("write a figure, then =, then a number: final_depletion.q10=0.2."))
        return Target(at_least_as_good(parse_measure(parts[1]), float(parts[2])), is_equality=True)


def tune_procedure(
    study: Study,
    base: Procedure,
    vary: str | None,
    target: Target | Objective,
    *,
    yield_measure: str = YIELD,
    workers: Workers = None,
    progress: Progress = silent,
) -> Tuning:
    """Tune the setting in `vary`; with none, the first of the rule's main settings.

    It scans the range, then narrows crossings of the threshold, in at most MOST_PROJECTIONS
    projections. Of several solutions it takes the one with the highest yield. Where
    the OMs are random, one more projection checks the answer under the next seed.
    """
    target = target if isinstance(target, Target) else Target(target)
    span, goal = _range(study, base, vary), target.objective
    scorer = Scorer(study, [parse_measure(yield_measure), goal.measure], [goal])
    count = int(span.width) + 1 if span.is_integer and span.width < 20 else _SCAN_POINTS
    candidates = scorer.spread_over(base, [span], count)
    scan = list(scorer.points(candidates, workers, part_of(progress, 0, 3)))
    if all(math.isnan(point.judged[0].value) for point in scan):
        message = _("{measure} has no meaning in this run, so nothing can be tuned to it.")
        raise InputError(message.format(measure=goal.measure))
    trials = Trials(scorer, base, MOST_PROJECTIONS - len(scan), workers, part_of(progress, 1, 3))
    search = _Search(trials, span, target, scan)
    outcome, point, jump = search.solve()
    progress(2 / 3, _("Checking on fresh futures"))
    fresh_seed, fresh = (study.size.seed + 1) % 2**32, None
    if any(ensemble.outline.is_random for ensemble in study.pooled.values()):
        checker = Scorer(study.resized(seed=fresh_seed), scorer.measures, [goal])
        fresh = checker.point(point.procedure, point.values, workers)
    return Tuning(
        target,
        span.name,
        outcome,
        point,
        tuple(search.curve),
        jump,
        fresh,
        fresh_seed,
        tuple(study.pooled),
        warnings_of(study, *idle_search_doubts(search.curve), *scorer.warnings(point)),
    )


def tune(
    stock: Stock,
    mp: MP,
    oms: Sequence[str] | None = None,
    *,
    until: str,
    vary: str | None = None,
    yield_measure: str = YIELD,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    weights: Mapping[str, float] | None = None,
    workers: Workers = None,
    progress: Progress = silent,
) -> Tuning:
    """Vary one setting of an MP until a figure equals a value, or just meets an objective.

    Parameters
    ----------
    mp
        A rule object, or a text such as "index_slope:gain=0.4". Its other settings are kept.
    until
        An equality, as "final_depletion.q10=0.2", or an objective, as "risk3<0.05".
    vary
        The setting, as "gain" or with a range, as "start=0.5..1". By default, the rule's first
        main setting.
    yield_measure
        The figure that chooses among several solutions, such as "mean_tac.median".
    stock, oms, replicates, years, seed, weights, workers, progress
        As in `evaluate`. Figures are of the pooled OMs.

    Returns
    -------
    Tuning
        The tuned `mp`, the setting's `value` and the figure `achieved`. Check `reached`: a target
        that is out of reach gives the nearest value, and no error. Of several solutions, it holds
        the one with the highest yield.
    """
    size = RunSize.of(stock, replicates=replicates, years=years, seed=seed)
    study = pooled(Study.of(stock, oms, size, weights))
    return tune_procedure(
        study,
        study.procedure(mp),
        vary,
        parse_target(until),
        yield_measure=yield_measure,
        workers=workers,
        progress=progress,
    )


def _range(study: Study, base: Procedure, vary: str | None) -> Range:
    if not (ranges := choose_ranges(study.stock, base, [vary] if vary else [])):
        message = _("{mp} has no main setting. Name the one to vary.")
        raise InputError(message.format(mp=spec_of(base)), "vary")
    if vary and len(ranges) > 1:
        message = _("Tuning varies one number. Choose one of {names}, or scale for all at once.")
        raise InputError(message.format(names=", ".join(span.name for span in ranges)), "vary")
    return ranges[0]


@dataclass(frozen=True)
class _Search:
    trials: Trials
    span: Range
    target: Target
    scan: list[Point]

    @property
    def curve(self) -> list[Point]:
        points = [p for p in (*self.scan, *self.trials.tried) if not math.isnan(self._margin(p))]
        return sorted(points, key=self._value)

    def solve(self) -> tuple[Outcome, Point, tuple[Point, Point] | None]:
        self.trials.remember(self.scan)
        self._look_closer()
        crossings = self._narrowed_crossings()
        jump = max(crossings, key=lambda pair: self._yield(pair[0]), default=None)
        if self.target.is_equality:
            solutions = [min(pair, key=self._distance) for pair in crossings]
            solutions += [point for point in self.curve if self._distance(point) <= self._aim]
            if near := [point for point in solutions if self._is_near(point)]:
                return "reached", max(near, key=self._yield), None
            if jump:
                return "jump", min(jump, key=self._distance), jump
        elif jump:
            return ("reached", jump[0], None) if self._is_near(jump[0]) else ("jump", jump[0], jump)
        elif self.curve[0].met:
            return "always met", max(self.curve, key=self._yield), None
        return "out of reach", self._nearest(), None

    def _look_closer(self) -> None:
        """Between two scanned values, a peak or a dip may cross the threshold and come back."""
        for _look in range(_CLOSER_LOOKS):
            curve = self.curve
            i = curve.index(self._nearest())
            if self._crossings():
                return
            for neighbour in curve[max(i - 1, 0) : i + 2]:
                middle = (self._value(neighbour) + self._value(curve[i])) / 2
                self.trials.at({self.span.name: self.span.rounded(middle, 1000)})

    def _crossings(self) -> list[tuple[Point, Point]]:
        return [(a, b) if a.met else (b, a) for a, b in pairwise(self.curve) if a.met != b.met]

    def _narrowed_crossings(self) -> list[tuple[Point, Point]]:
        """Highest yield first, leaving out those that cannot beat a solution already found."""
        narrowed, best = [], -math.inf
        for pair in sorted(self._crossings(), key=lambda pair: -sum(map(self._yield, pair))):
            if max(map(self._yield, pair)) > best:
                ends = narrow(
                    self.trials,
                    self.span,
                    pair,
                    lambda point: point.met,
                    self._margin,
                    self._aim,
                    MOST_PROJECTIONS,
                )
                narrowed.append(ends)
                if self._is_near(ends[0]):
                    best = max(best, self._yield(ends[0]))
        return narrowed

    def _nearest(self) -> Point:
        """An end of the range, unless a value between comes clearly nearer."""
        curve = self.curve
        end = min(curve[0], curve[-1], key=self._distance)
        inner = min(curve, key=self._distance)
        return inner if self._distance(inner) < self._distance(end) - self._aim else end

    def _is_near(self, point: Point) -> bool:
        allowed = _NEAR * abs(self.target.objective.threshold)
        error = point.judged[0].se
        return self._distance(point) <= (max(allowed, error) if math.isfinite(error) else allowed)

    @property
    def _aim(self) -> float:
        return _AIM * abs(self.target.objective.threshold)

    def _value(self, point: Point) -> float:
        return point.values[self.span.name]

    def _margin(self, point: Point) -> float:
        return self.target.objective.margin(point.judged[0].value)

    def _distance(self, point: Point) -> float:
        return abs(self._margin(point))

    def _yield(self, point: Point) -> float:
        return merit(self.trials.scorer.measures[0], point.figures[0])
