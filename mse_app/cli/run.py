"""`mse run`"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from mse_app.cli import output
from mse_app.cli.options import (
    Mps,
    Trial,
    check_writable,
)
from mse_app.cli.request import Request
from mse_core import evaluate, numbers
from mse_core.decisions.evaluation import Evaluation, Result
from mse_core.decisions.scoring.metrics import METRICS, Metric
from mse_core.i18n import _


def run(
    options: Trial,
    mp: Mps = None,
    trajectories: Annotated[Path | None, Option(help="Write every future to this CSV.")] = None,
) -> None:
    """Try management procedures on a stock."""
    if trajectories:
        check_writable(trajectories)
    asked = Request.of(options, mp)
    with output.progress_bar() as progress:
        found = evaluate(
            asked.stock, mp or asked.mps, asked.oms, **asked.settings, progress=progress
        )
    evaluation = replace(found, objectives=asked.file.goals(asked.stock))
    if trajectories:
        with trajectories.open("w", encoding="utf-8", newline="") as file:
            for position, chunk in enumerate(evaluation.trajectory_chunks()):
                chunk.to_csv(file, index=False, header=position == 0)
    output.print_warnings(evaluation.warnings)
    if options.as_json:
        output.print_json(evaluation.as_json())
    else:
        _print_tables(evaluation)
        output.print_qualifier(evaluation.warnings)


def _print_tables(evaluation: Evaluation) -> None:
    results = [*evaluation.results, *evaluation.pooled]
    for om in dict.fromkeys(result.om for result in results):
        shown = [result for result in results if result.om == om]
        run = shown[0].pool.runs[0]
        title = _("{stock}, OM {om}: {count:,} futures, {first}–{last}, seed {seed}.").format(
            stock=_(evaluation.study.stock.name),
            om=om,
            count=run.replicates,
            first=run.years[0],
            last=run.years[-1],
            seed=evaluation.study.size.seed,
        )
        output.print_table(
            title + " " + _("Medians (5% to 95%); probabilities ± Monte Carlo error."),
            ["", *(result.mp for result in shown)],
            [*_objective_rows(evaluation, shown), *_metric_rows(evaluation, shown)],
        )


def _objective_rows(evaluation: Evaluation, results: Sequence[Result]) -> Iterator[list[str]]:
    words = {True: _("met"), False: _("missed"), None: _("not judged")}
    for objective in evaluation.objectives:
        values = [objective.estimate(result.pool).value for result in results]
        yield [
            objective.sentence(evaluation.study.stock.unit),
            *(f"{words[objective.is_met(v)]}: {objective.show(v)}" for v in values),
        ]


def _metric_rows(evaluation: Evaluation, results: Sequence[Result]) -> Iterator[list[str]]:
    unit = evaluation.study.stock.unit
    for name, metric in METRICS.items():
        figures = [result.metrics[name] for result in results]
        if all(math.isnan(figure["mean"]) for figure in figures):
            continue
        if metric.is_probability:
            cells = [f"{metric.show(f['mean'])} ± {numbers.percent(f['se'], 1)}" for f in figures]
        else:
            cells = [_spread(metric, figure) for figure in figures]
        yield [f"{name} ({metric.unit_label(unit)})", *cells]
    for fleet in results[0].fleets:
        yield [
            _("{fleet}: average dead catch ({unit})").format(fleet=fleet, unit=unit),
            *(_spread(METRICS["mean_catch"], result.fleet_catches[fleet]) for result in results),
        ]


def _spread(metric: Metric, figures: dict[str, float]) -> str:
    return _("{median} ({q05} to {q95})").format(**{s: metric.show(v) for s, v in figures.items()})
