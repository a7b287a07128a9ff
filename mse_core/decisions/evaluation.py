"""Trying MPs on a stock, and the results as tables and as JSON."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mse_core import specs
from mse_core.arrays import YEAR, Array
from mse_core.compute.workers import Workers
from mse_core.decisions.idle_settings import idle_at_every_stage, no_effect
from mse_core.decisions.requests import listed, mp_warnings, objectives_of
from mse_core.decisions.scoring import estimates
from mse_core.decisions.scoring.measures import Statistic, level_of, parse_measure
from mse_core.decisions.scoring.metrics import METRICS, Metric
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.scoring.pool import Pool
from mse_core.decisions.scoring.status import STATES
from mse_core.decisions.study import MP, Study, name_of
from mse_core.doubts import Doubt, doubts_json, gravest_first
from mse_core.i18n import _
from mse_core.models.ensemble import RunSize
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import default_procedures
from mse_core.progress import Progress, silent
from mse_core.simulation.execution import check_memory, project_each
from mse_core.stocks.stock import Stock

POOLED = "pooled"
QUANTILES = ("q025", "q05", "q10", "q25", "median", "q75", "q90", "q95", "q975")
SERIES = ("biomass", "b_bmsy", "f", "f_fmsy", "tac", "catch")
_ROWS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Result:
    """One MP under one OM, or under the pooled ones."""

    om: str
    mp: str
    pool: Pool
    warnings: tuple[Doubt, ...] = ()  # Of this MP under this OM, beside those of the study.
    fleets: tuple[str, ...] = ()  # Those that its OMs all have, if several.

    @cached_property
    def metrics(self) -> dict[str, dict[str, float]]:
        """By metric: the mean, its Monte Carlo `se` and, unless a probability, QUANTILES."""
        return {name: _describe(metric, self.pool) for name, metric in METRICS.items()}

    @cached_property
    def fleet_catches(self) -> dict[str, dict[str, float]]:
        """By fleet: its dead catch averaged over the years, described as in `metrics`."""

        def of(fleet: int) -> Metric:
            return replace(
                METRICS["mean_catch"],
                values=lambda run: (
                    None if run.fleet_catch is None else run.fleet_catch[:, fleet].mean(axis=YEAR)
                ),
            )

        return {name: _describe(of(fleet), self.pool) for fleet, name in enumerate(self.fleets)}

    def parts_of_catch(self) -> dict[str, Array]:
        """Of its first OM: landings and discards, if any are discarded, and each fleet's catch."""
        run, parts = self.pool.runs[0], {}
        if run.landings is not None and run.discards is not None and run.discards.any():
            parts = {"landings": run.landings, "discards": run.discards}
        if run.fleet_catch is not None:
            parts |= {f"catch.{name}": run.fleet_catch[:, i] for i, name in enumerate(self.fleets)}
        return parts

    def estimate(self, measure: str) -> estimates.Estimate:
        """Any one figure, such as `mean_catch.q10@first5`, with its Monte Carlo error."""
        return parse_measure(measure).estimate(self.pool)


@dataclass(frozen=True, eq=False)
class Evaluation:
    study: Study
    objectives: Sequence[Objective]
    results: list[Result]  # In the order asked for, OM by OM.
    pooled: list[Result]  # Empty unless there are several reference OMs.
    procedures: dict[str, Procedure]  # By MP, as typed.

    @cached_property
    def warnings(self) -> list[Doubt]:
        """Of the stock, the OMs and the MPs, gravest first."""
        concerned: dict[Doubt, dict[str, None]] = {}
        for result in self.results:
            for doubt in result.warnings:
                concerned.setdefault(doubt.changed(mps=[result.mp]), {})[result.om] = None
        study = self.study
        of_rules = [
            doubt if len(oms) == len(study.ensembles) else doubt.changed(oms=list(oms))
            for doubt, oms in concerned.items()
        ]
        return gravest_first([*study.warnings, *of_rules, *self._idle_settings()])

    def _idle_settings(self) -> Iterator[Doubt]:
        """Those that were typed, and that the other values leave with no effect."""
        idle = {om: each.model.unused() for om, each in self.study.ensembles.items()}
        idle |= {mp: idle_at_every_stage(each) for mp, each in self.procedures.items()}
        for spec, reasons in idle.items():
            changes = specs.split(spec)[1]
            yield from (no_effect(n, spec, _(why)) for n, why in reasons.items() if n in changes)

    def summary(self) -> pd.DataFrame:
        """One row for each OM, MP and metric; one column for each statistic."""
        return pd.DataFrame(
            {"om": result.om, "mp": result.mp, "metric": name, **statistics}
            for result in (*self.results, *self.pooled)
            for name, statistics in result.metrics.items()
        )

    def trajectories(self) -> pd.DataFrame:
        """One row for each OM, MP, replicate (from 1) and projection year."""
        return pd.concat(self.trajectory_chunks(), ignore_index=True)

    def trajectory_chunks(self) -> Iterator[pd.DataFrame]:
        """The same rows in pieces, for a file larger than memory."""
        parts = [result.parts_of_catch() for result in self.results]
        columns = dict.fromkeys(name for each in parts for name in each)
        for result, own in zip(self.results, parts, strict=True):
            run = result.pool.runs[0]
            series = {name: getattr(run, name) for name in SERIES}
            whole = {"landings": run.catch, "discards": np.broadcast_to(0.0, run.catch.shape)}
            unknown = np.broadcast_to(np.nan, run.catch.shape)
            series |= {name: (whole | own).get(name, unknown) for name in columns}
            step = _ROWS_AT_ONCE // len(run.years)
            for start in range(0, run.replicates, step):
                numbers = np.arange(start, min(start + step, run.replicates))
                yield pd.DataFrame(
                    {
                        "om": result.om,
                        "mp": result.mp,
                        "replicate": np.repeat(numbers + 1, len(run.years)),
                        "year": np.tile(run.years, len(numbers)),
                    }
                    | {name: values[:, numbers].T.ravel() for name, values in series.items()}
                )

    def as_json(self) -> dict[str, Any]:
        study = self.study
        document = {
            "stock": study.stock.id,
            "unit": study.stock.unit,
            "seed": study.size.seed,
            "replicates": max(ensemble.replicates for ensemble in study.ensembles.values()),
            "years": list(study.lead.years),
            **doubts_json(self.warnings),
            "results": [self._result_json(result) for result in self.results],
        }
        if self.pooled:
            document["weights"] = study.weights
            document["pooled"] = [self._result_json(result) for result in self.pooled]
        return strict(document)

    def _result_json(self, result: Result) -> dict[str, Any]:
        judged = [(objective, objective.estimate(result.pool)) for objective in self.objectives]
        return {
            "om": result.om,
            "mp": result.mp,
            "metrics": result.metrics,
            "fleets": result.fleet_catches,
            "by_year": {state: result.pool.chance_by_year(state).tolist() for state in STATES},
            "objectives": [
                {
                    "name": objective.sentence(self.study.stock.unit),
                    "test": str(objective),
                    "value": estimate.value,
                    "se": estimate.se,
                    "met": objective.is_met(estimate.value),
                }
                for objective, estimate in judged
            ],
            "held_decisions": sum(int(run.held.sum()) for run in result.pool.runs),
            "limits_bound": vars(result.pool.binding),
        }


def evaluate(
    stock: Stock,
    mps: Sequence[MP] | None = None,
    oms: Sequence[str] | None = None,
    *,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    weights: Mapping[str, float] | None = None,
    objectives: Sequence[str] | None = None,
    workers: Workers = None,
    progress: Progress = silent,
) -> Evaluation:
    """Project every MP under every OM, with the same random numbers for each MP.

    Parameters
    ----------
    stock
        From `load_stock`.
    mps
        Rule objects, or texts such as "index_slope:gain=0.4". By default, the stock's pinned
        presets (all of them, if none is pinned) that can run under these OMs.
    oms
        Names of the stock's OMs, each with any changes after a colon. By default, the reference
        OMs, or the first OM if there are none.
    replicates, years
        The number of futures under each OM, and their length. By default, the stock's own.
    seed
        The same seed gives the same futures.
    weights
        Relative weights of reference OMs in the pool, by name, in place of the stock's own.
    objectives
        Texts such as "risk3<0.05", which `as_json` judges. By default, the stock's own.
    workers
        A number of threads, an executor or a Dask client. By default, a thread for each core.
    progress
        Called with the share done, from 0 to 1, and a few words. It cancels the run by raising.

    Returns
    -------
    Evaluation
        A Result for each OM and MP, and a pooled one for each MP if there are several reference
        OMs. `summary()` and `trajectories()` give them as DataFrames.
    """
    size = RunSize.of(stock, replicates=replicates, years=years, seed=seed)
    study = Study.of(stock, oms, size, weights)
    goals = objectives_of(study, objectives)
    if not mps:
        mps = [mp for mp in default_procedures(stock) if study.can_run(mp)] or ["no-fishing"]
    mps = [mps] if isinstance(mps, MP) else list(mps)
    procedures = [study.procedure(mp) for mp in mps]
    check_memory(list(study.ensembles.values()), len(procedures))
    found = project_each([*study.ensembles.values()], procedures, workers, progress)
    runs = dict(zip(study.ensembles, found, strict=True))
    names = list(enumerate(map(name_of, mps)))
    asked = listed(oms or [*runs])  # One that was named twice is run once, and reported twice.

    def result(om: str, of: Study, position: int, mp: str) -> Result:
        pool = Pool.of([runs[each][position] for each in of.weights], [*of.weights.values()])
        warnings = mp_warnings(of, procedures[position], pool)
        return Result(om, mp, pool, warnings, of.fleets)

    results = [result(om, study.alone(om), *name) for om in asked for name in names]
    pooled = [result(POOLED, study, *name) for name in names if len(study.weights) > 1]
    return Evaluation(study, goals, results, pooled, {mp: procedures[i] for i, mp in names})


def strict(value: Any) -> Any:
    """`value` with null for each NaN or infinity, which JSON does not allow."""
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _describe(metric: Metric, pool: Pool) -> dict[str, float]:
    mean = Statistic(metric, "mean").estimate(pool)
    figures = {"mean": mean.value, "se": mean.se}
    if metric.is_probability:
        return figures
    values = pool.values(metric.values)
    if values is None:
        return figures | dict.fromkeys(QUANTILES, math.nan)
    found = estimates.quantiles(values, pool.weights, np.array([*map(level_of, QUANTILES)]))
    figures |= dict(zip(QUANTILES, found.tolist(), strict=True))
    if metric.unit == "years":
        figures["not_reached"] = estimates.mean(np.isinf(values), pool.weights).value
    return figures
