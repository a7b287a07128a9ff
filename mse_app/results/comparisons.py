"""Results that set MPs side by side. Their runs are kept, so no objective or weight repeats one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mse_app.results import summaries
from mse_app.results.summaries import FAN_LEVELS, Score
from mse_app.scenario.candidates import Candidate
from mse_app.scenario.scenario import Scenario
from mse_core import specs
from mse_core.arrays import Array
from mse_core.decisions.evaluation import Result
from mse_core.decisions.scoring import estimates
from mse_core.decisions.scoring.comparison import Comparison, Criterion, measure_of, merits
from mse_core.decisions.scoring.measures import Chance, Measure, Statistic, Window
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.study import Study
from mse_core.models.choose import choose_model, follows, model_entry, share_a_fit
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import spec_of
from mse_core.progress import Progress, part_of, silent
from mse_core.stocks.stock import Stock


@dataclass(frozen=True)
class Worst:
    """A figure under the pooled OM that is least kind to it."""

    value: float
    model: str  # Its label.


def compare(
    study: Study,
    candidates: Sequence[Candidate],
    criteria: Sequence[Criterion],
    progress: Progress = silent,
) -> Comparison:
    def make() -> Comparison:
        pools = (
            summaries.pool(study, c.procedure, part_of(progress, i, len(candidates)), keep=True)
            for i, c in enumerate(candidates)
        )
        return replace(Comparison.of(pools, criteria), criteria=())

    what = ["compare", *(spec_of(c.procedure) for c in candidates), *map(_figure, criteria)]
    return replace(summaries.remembered(study, what, make), criteria=criteria)


def scores(
    study: Study, procedure: Procedure, criteria: Sequence[Criterion], progress: Progress = silent
) -> list[Score]:
    return summaries.scores(study, procedure, [*map(_figure, criteria)], progress, keep=True)


def worst(
    study: Study, procedure: Procedure, criteria: Sequence[Criterion], progress: Progress = silent
) -> list[Worst]:
    """Empty unless several OMs are pooled."""
    models = list(study.pooled)
    if len(models) < 2:
        return []
    found = [scores(study.alone(om), procedure, criteria, progress) for om in models]
    by_criterion = np.transpose([[score.value for score in row] for row in found])
    places = [int(merits(*pair).argmin()) for pair in zip(criteria, by_criterion, strict=True)]
    return [
        Worst(float(values[place]), study.label(models[place]))
        for values, place in zip(by_criterion, places, strict=True)
    ]


def spread(
    study: Study, procedure: Procedure, measure: Measure, progress: Progress = silent
) -> Array:
    """A metric's FAN_LEVELS across the futures; NaN for a probability, which has no spread."""
    nothing = np.full(len(FAN_LEVELS), np.nan)
    if not isinstance(measure, Statistic) or measure.metric.is_probability:
        return nothing
    metric, window = measure.metric, measure.window

    def make() -> Array:
        pool = summaries.pool(study, procedure, progress, keep=True)
        values = window.cut(pool).values(metric.values) if window.fits(pool.years) else None
        return nothing if values is None else estimates.quantiles(values, pool.weights, FAN_LEVELS)

    return summaries.remembered(study, ["spread", spec_of(procedure), metric.id, window], make)


def fleet_catches(
    study: Study, procedure: Procedure, progress: Progress
) -> dict[str, dict[str, float]]:
    """As `mse run` gives them."""

    def make() -> dict[str, dict[str, float]]:
        pool = summaries.pool(study, procedure, progress, keep=True)
        return Result("", "", pool, fleets=study.fleets).fleet_catches

    return summaries.remembered(study, ["fleet catches", spec_of(procedure)], make)


def yearly(study: Study, procedure: Procedure, chance: Chance, progress: Progress) -> Array:
    """The chance of its event in each year, (years,)."""

    def make() -> Array:
        pool = summaries.pool(study, procedure, progress, keep=True)
        each = (replace(chance, window=Window(str(year))) for year in pool.years)
        return np.array([one.estimate(pool).value for one in each])

    return summaries.remembered(study, ["yearly", spec_of(procedure), chance], make)


def spreads(
    study: Study, candidates: Sequence[Candidate], measure: Measure, progress: Progress
) -> Array:
    return np.array([spread(study, c.procedure, measure, progress) for c in candidates])


def bars(
    study: Study,
    candidates: Sequence[Candidate],
    found: Comparison,
    rows: Sequence[int],
    progress: Progress,
) -> Array:
    """(MPs, criteria, low and high): these `rows` of each spread, or else twice the error.

    Only a mean or a median gets a spread. A low quantile would lie outside its own bar.
    """
    ends: Array = found.values[..., None] + found.errors[..., None] * [-2, 2]
    for column, measure in enumerate(map(measure_of, found.criteria)):
        if rows and isinstance(measure, Statistic) and measure.statistic in ("mean", "median"):
            wide = spreads(study, candidates, measure, progress)[:, rows]
            ends[:, column] = np.where(np.isnan(wide), ends[:, column], wide)
    return ends


def under_model(scenario: Scenario, name: str) -> Study:
    """One OM, with the scenario's changes to every setting that it does not itself vary.

    A trial is made of the OMs in the scorecard, with their weights, so that it differs from the
    scorecard by what it tests and by nothing else.
    """
    stock, study = scenario.stock, scenario.study
    if (own := specs.join(name, scenario.om_changes)) in study.ensembles:
        return study.alone(own)
    weights = {
        _carrying(stock, name, om, is_rebased=True): study.weights[om]
        for om in study.pooled
        if follows(stock, name, specs.split(om)[0])
    } or {_carrying(stock, name, next(iter(study.ensembles)), is_rebased=False): 1.0}
    made = Study.of(stock, list(weights), study.size)
    return replace(made, weights=weights) if len(weights) > 1 else made


def _carrying(stock: Stock, name: str, scored: str, is_rebased: bool) -> str:
    """The spec of OM `name` with those changes in the spec `scored` that leave it its point."""
    base, changes = specs.split(scored)
    moved = {"like": base} if is_rebased and base != model_entry(stock, name).like else {}
    model, chosen = choose_model(stock, specs.join(name, moved)), choose_model(stock, base)
    settings = model.settings().keys() - model.inapplicable(model.outline(stock)).keys()
    shared = {
        key: text
        for key, text in changes.items()
        if key in settings and getattr(model, key) == getattr(chosen, key, None)
    }
    if "refit" in changes and share_a_fit(model, chosen):
        shared["refit"] = changes["refit"]
    return specs.join(name, moved | shared)


def _figure(criterion: Criterion) -> Criterion:
    """An objective's figure does not depend on its threshold, so neither does its cache key."""
    return replace(criterion, threshold=0) if isinstance(criterion, Objective) else criterion
