"""Trying one rule at many settings, and keeping only a few figures of each run."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from mse_core.compute.workers import Workers, choose, spread
from mse_core.decisions.requests import check_measure, model_doubts
from mse_core.decisions.rule_doubts import rule_doubts
from mse_core.decisions.scoring.measures import Measure
from mse_core.decisions.scoring.objectives import (
    Objective,
)
from mse_core.decisions.search.space import Range, Values, sample
from mse_core.decisions.study import Study
from mse_core.decisions.trial_doubts import COMPARED, original_of, trial_doubts
from mse_core.doubts import Doubt
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.procedures.manager import check_procedure
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import rule_id, spec_of
from mse_core.progress import Progress
from mse_core.simulation.execution import check_memory
from mse_core.simulation.full_runs import check_search

YIELD = "mean_catch.median"  # Not the TAC, which a failed stock cannot supply.
RISK = "final_depletion.q10"

Candidate = tuple[Procedure, Values]


@dataclass(frozen=True)
class Figure:
    value: float
    se: float


@dataclass(frozen=True)
class Point:
    """One MP that was tried."""

    mp: str  # As `choose_procedure` reads it.
    rule: str
    procedure: Procedure
    values: Values  # Of the settings that were varied.
    figures: tuple[Figure, ...]  # One for each measure.
    judged: tuple[Figure, ...]  # One for each objective.
    met: bool  # It misses no objective.
    warnings: tuple[Doubt, ...] = ()  # Of this MP, beside those of the study.


@dataclass(frozen=True, eq=False)
class Scorer:
    """Turns MPs into Points, under the study's pooled OMs."""

    study: Study
    measures: Sequence[Measure]
    objectives: Sequence[Objective] = ()

    def __post_init__(self) -> None:
        check_memory(list(self.study.pooled.values()), 1)
        for measure in self.measures:
            check_measure(self.study, measure)

    def candidates(self, base: Procedure, tries: Iterable[Values]) -> Iterator[Candidate]:
        """`base` with each set of values, leaving out those that make no valid MP."""
        check_search(base, self.study.lead.replicates)
        for values in tries:
            try:
                yield self._changed(base, values), values
            except InputError:
                continue

    def spread_over(self, base: Procedure, ranges: Sequence[Range], count: int) -> list[Candidate]:
        """Up to `count` valid MPs that cover the ranges, coarse to fine."""
        found = list(islice(self.candidates(base, sample(ranges, count)), count))
        if not found:
            self._changed(base, next(sample(ranges, count)))  # Raises, with the reason.
        return found

    def point(self, procedure: Procedure, values: Values, workers: Workers = 1) -> Point:
        """Project one MP, and estimate each measure and objective with its Monte Carlo error.

        An objective whose figure is NaN does not count as missed.
        """
        pool = self.study.pool(procedure, workers)
        found = [figure.estimate(pool) for figure in (*self.measures, *self.objectives)]
        figures = tuple(Figure(estimate.value, estimate.se) for estimate in found)
        judged = figures[len(self.measures) :]
        verdicts = [goal.is_met(f.value) for goal, f in zip(self.objectives, judged, strict=True)]
        return Point(
            spec_of(procedure),
            rule_id(type(procedure)),
            procedure,
            values,
            figures[: len(self.measures)],
            judged,
            met=False not in verdicts,
            warnings=(*rule_doubts(procedure, pool), *model_doubts(self.study, procedure)),
        )

    def points(
        self, candidates: Sequence[Candidate], workers: Workers, progress: Progress
    ) -> Iterator[Point]:
        """A Point for each candidate, in order.

        The MPs share the workers, so each runs its own blocks in turn.
        """
        each = sum(ensemble.simulated_years for ensemble in self.study.pooled.values())
        done = 0

        def report() -> None:
            progress(done / max(len(candidates), 1), _("Trying settings"))

        report()
        for point in spread(
            self.point, candidates, choose(workers, each * len(candidates)), report
        ):
            done += 1
            report()
            yield point

    def warnings(self, point: Point) -> tuple[Doubt, ...]:
        """Those of a Point that is the answer, with the ones that take another run to find."""
        few = self.study.resized(replicates=min(self.study.size.replicates, COMPARED))
        om, *others = few.pooled
        if others or original_of(few, om) is None:
            return point.warnings
        (run,) = few.pool(point.procedure, 1).runs
        return (*point.warnings, *trial_doubts(few, om, point.procedure, run))

    def _changed(self, base: Procedure, values: Values) -> Procedure:
        procedure = base.changed(values)
        for ensemble in self.study.pooled.values():
            check_procedure(procedure, ensemble.outline, self.study.size.years)
        return procedure


def merit(measure: Measure, figure: Figure) -> float:
    """The figure, signed so that more is better. One with no meaning comes last."""
    if math.isnan(figure.value):
        return -math.inf
    return figure.value if measure.better == "higher" else -figure.value
