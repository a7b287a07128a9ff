"""Frontiers at a risk threshold: each rule's best yield there, and what its data are worth."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from mse_core import numbers
from mse_core.compute.workers import Workers
from mse_core.decisions.evaluation import strict
from mse_core.decisions.requests import listed, objectives_of, pooled, warnings_of
from mse_core.decisions.scoring.measures import Measure, parse_measure
from mse_core.decisions.scoring.objectives import Objective, at_least_as_good
from mse_core.decisions.search.best import Climb
from mse_core.decisions.search.idle import idle_search_doubts
from mse_core.decisions.search.line import Trials
from mse_core.decisions.search.sweep import efficient, efficient_by_rule, ranges_of, sweep
from mse_core.decisions.search.trials import RISK, YIELD, Point, Scorer
from mse_core.decisions.study import MP, Study
from mse_core.doubts import Doubt, doubts_json
from mse_core.errors import InputError
from mse_core.i18n import _, mid_sentence
from mse_core.models.ensemble import RunSize
from mse_core.procedures.procedure import Procedure, ReadsIndices
from mse_core.procedures.registry import default_procedures, rule_label
from mse_core.progress import Progress, part_of, silent
from mse_core.stocks.stock import Stock

_TRIALS_A_SETTING = 30
_SAME_YIELD = 0.01


def risk_limit(risk: Measure, objectives: Sequence[Objective]) -> Objective | None:
    """The objective that sets a threshold on the risk axis, if one does."""
    return next((objective for objective in objectives if objective.measure == risk), None)


def refine(
    study: Study,
    bases: Sequence[Procedure],
    vary: Sequence[str],
    measures: Sequence[Measure],
    objectives: Sequence[Objective],
    limit: Objective,
    points: Sequence[Point],
    *,
    workers: Workers = None,
    progress: Progress = silent,
) -> Iterator[Point]:
    """More points for a sweep, which close in on each MP's best yield at the risk limit.

    The first measure is the yield, and the second is the risk.
    """
    scorer = Scorer(study, measures, objectives)
    for i, (base, ranges) in enumerate(zip(bases, ranges_of(study, bases, vary), strict=True)):
        own = [
            point
            for point in points
            if list(point.values) == [span.name for span in ranges]
            if (point.procedure, point.values) in scorer.candidates(base, [point.values])
        ]
        budget = _TRIALS_A_SETTING * len(ranges)
        trials = Trials(scorer, base, budget, workers, part_of(progress, i, len(bases)))
        yield from Climb(trials, ranges, [limit], lambda p: p.figures[1:2]).from_points(own)


def best_within(
    points: Sequence[Point], measures: Sequence[Measure], limit: Objective
) -> dict[str, Point | None]:
    """By rule, the MP with the best yield among those that keep to the risk limit."""
    safe = [point for point in points if limit.is_met(point.figures[1].value)]
    frontiers = efficient_by_rule(safe, measures)
    return {point.rule: next(iter(frontiers.get(point.rule, ())), None) for point in points}


def value_of_data(best: Mapping[str, Point | None], measure: Measure) -> list[str]:
    """Sentences that compare each rule's best yield at the risk limit with a baseline's.

    The baseline is the best rule that reads no data; failing that, the rule with the worst yield.
    """
    found = [point for point in best.values() if point]
    if len(found) < 2:
        return []
    sign = 1 if measure.better == "higher" else -1
    found.sort(key=lambda point: sign * point.figures[0].value, reverse=True)
    baseline = next((point for point in found if not _knowledge(point.procedure)), found[-1])
    return [_compared(point, baseline, measure) for point in found if point is not baseline]


def _compared(point: Point, baseline: Point, measure: Measure) -> str:
    value, base_value = point.figures[0].value, baseline.figures[0].value
    is_catch = str(measure).partition(".")[0].endswith(("_tac", "_catch"))
    if not (is_catch and base_value > 0):
        words = _("{rule} gives {value} at that risk limit, where {baseline} gives {base_value}.")
    elif abs(value / base_value - 1) < _SAME_YIELD:
        words = _("{rule} gives about the same catch as {baseline} at that risk limit.")
    elif value > base_value:
        words = _("{rule} gives {change} more catch than {baseline} at that risk limit.")
    else:
        words = _("{rule} gives {change} less catch than {baseline} at that risk limit.")
    return words.format(
        rule=_named(point.procedure),
        baseline=_named(baseline.procedure),
        value=measure.show(value),
        base_value=measure.show(base_value),
        change=numbers.percent(abs(value / base_value - 1) if base_value else None),
    )


def _named(procedure: Procedure) -> str:
    name = rule_label(type(procedure))
    if knowledge := _knowledge(procedure):
        return _("“{rule}” ({knowledge})").format(rule=name, knowledge=mid_sentence(knowledge))
    return _("“{rule}”").format(rule=name)


def _knowledge(procedure: Procedure) -> str:
    """What the rule has to know; empty if nothing."""
    if procedure.is_yardstick or procedure.sets_effort:
        return _("As a yardstick") if procedure.is_yardstick else _("With control of effort")
    if procedure.needs_truth or procedure.fits_by_age:
        return _("With a stock assessment")
    if procedure.reads_lengths:
        return _("With mean lengths")
    return _("With a survey index") if isinstance(procedure, ReadsIndices) else ""


@dataclass(frozen=True)
class Frontier:
    points: tuple[Point, ...]
    measures: tuple[Measure, Measure]  # The yield, and the risk.
    limit: Objective | None
    oms: tuple[str, ...]  # Those that were pooled.
    warnings: tuple[Doubt, ...]

    @cached_property
    def by_rule(self) -> dict[str, list[Point]]:
        """Each rule's own Pareto front of yield and risk, best yield first."""
        return efficient_by_rule(self.points, self.measures)

    @cached_property
    def at_limit(self) -> dict[str, Point | None]:
        """By rule, the best yield within the risk limit, or None. Empty if there is no limit."""
        return best_within(self.points, self.measures, self.limit) if self.limit else {}

    def sentences(self) -> list[str]:
        return value_of_data(self.at_limit, self.measures[0])

    def table(self) -> pd.DataFrame:
        """One row for each point, with a column for each setting that was varied."""
        return pd.DataFrame({**row.pop("settings"), **row} for row in self._rows())

    def as_json(self) -> dict[str, Any]:
        document = {
            "yield": str(self.measures[0]),
            "risk": str(self.measures[1]),
            "oms": self.oms,
            **doubts_json(self.warnings),
            "points": self._rows(),
            "threshold": self.limit.threshold if self.limit else None,
            "at_threshold": {rule: _row(p) if p else None for rule, p in self.at_limit.items()},
            "value_of_data": self.sentences(),
        }
        return strict(document)

    def _rows(self) -> list[dict[str, Any]]:
        unbeaten = {point.mp for point in efficient(self.points, self.measures)}
        in_rule = {point.mp for points in self.by_rule.values() for point in points}
        return [
            _row(p) | {"efficient": p.mp in unbeaten, "efficient_in_rule": p.mp in in_rule}
            for p in self.points
        ]


def _row(point: Point) -> dict[str, Any]:
    gain, risk = point.figures
    return {
        "mp": point.mp,
        "rule": point.rule,
        "settings": point.values,
        "yield": gain.value,
        "yield_se": gain.se,
        "risk": risk.value,
        "risk_se": risk.se,
        "meets_objectives": point.met,
        "warning_codes": [doubt.code for doubt in point.warnings],
    }


def frontier(
    stock: Stock,
    mps: Sequence[MP] | None = None,
    oms: Sequence[str] | None = None,
    *,
    vary: Sequence[str] = (),
    yield_measure: str = YIELD,
    risk_measure: str = RISK,
    threshold: float | None = None,
    points: int | None = None,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    weights: Mapping[str, float] | None = None,
    objectives: Sequence[str] | None = None,
    workers: Workers = None,
    progress: Progress = silent,
) -> Frontier:
    """Trade yield against risk: sweep each MP's settings, then add points near the risk threshold.

    Parameters
    ----------
    mps
        The MPs to vary. By default, the first of each rule among the stock's default MPs.
    vary
        Settings, as "gain" or with a range, as "start=0.5..1". Each MP varies those that it has;
        with none, its rule's main settings.
    yield_measure, risk_measure
        The figures on the two axes, such as "mean_catch.median" and "risk3".
    threshold
        The worst acceptable value of the risk figure. By default, that of the objective on the
        same figure; with neither, no points are added to the sweep.
    points
        The most points in each MP's sweep. By default, 41 for one setting and 128 for several.
    objectives
        Texts such as "risk3<0.05", judged at every point. By default, the stock's own.
    stock, oms, replicates, years, seed, weights, workers, progress
        As in `evaluate`. Figures are of the pooled OMs.

    Returns
    -------
    Frontier
        Every point tried (`table()`), each rule's efficient ones (`by_rule`), and its best yield
        within the threshold (`at_limit`).
    """
    size = RunSize.of(stock, replicates=replicates, years=years, seed=seed)
    study = pooled(Study.of(stock, oms, size, weights))
    goals = objectives_of(study, objectives)
    measures = parse_measure(yield_measure), parse_measure(risk_measure)
    if threshold is not None and not math.isfinite(threshold):
        raise InputError(_("The threshold must be a finite number."), "threshold")
    limit = risk_limit(measures[1], goals)
    if threshold is not None:
        limit = at_least_as_good(measures[1], threshold)
    bases = [study.procedure(mp) for mp in ([mps] if isinstance(mps, MP) else mps or ())]
    request = study, bases or _one_of_each_rule(study), listed(vary), measures, goals
    first = part_of(progress, 0, 2) if limit else progress
    found = list(sweep(*request, points, workers=workers, progress=first))
    if limit:
        second = part_of(progress, 1, 2)
        found += list(refine(*request, limit, found, workers=workers, progress=second))
    distinct = tuple({point.mp: point for point in found}.values())
    doubts = frontier_warnings(study, distinct, measures, limit)
    return Frontier(distinct, measures, limit, tuple(study.pooled), doubts)


def frontier_warnings(
    study: Study, points: Sequence[Point], measures: Sequence[Measure], limit: Objective | None
) -> tuple[Doubt, ...]:
    """The study's, and those of each rule's answer: its best within the limit, or else its best."""
    within = best_within(points, measures, limit) if limit else {}
    scorer = Scorer(study, measures)
    doubts = [
        doubt.changed(mps=[rule_label(type(answer.procedure))])
        for rule, unbeaten in efficient_by_rule(points, measures).items()
        for answer in filter(None, [within.get(rule) or next(iter(unbeaten), None)])
        for doubt in (
            *idle_search_doubts([point for point in points if point.rule == rule]),
            *scorer.warnings(answer),
        )
    ]
    return warnings_of(study, *doubts)


def _one_of_each_rule(study: Study) -> list[Procedure]:
    usual = [study.procedure(mp) for mp in default_procedures(study.stock) if study.can_run(mp)]
    kinds = [type(procedure) for procedure in usual]
    return [usual[kinds.index(kind)] for kind in dict.fromkeys(kinds)]
