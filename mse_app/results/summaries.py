"""Results for pages, behind two caches.

Trajectories stay in the process, bounded in bytes, so that new weights or objectives need no new
run. Summaries go to Flask-Caching, under a hash of the request, the stock and the code.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from flask_caching import Cache

from mse_app.jobs.job_queue import one_step
from mse_app.results.disk_runs import DiskRuns
from mse_core.arrays import Array
from mse_core.compute.memory import KEPT
from mse_core.decisions.requests import mp_warnings
from mse_core.decisions.scoring.estimates import quantiles
from mse_core.decisions.scoring.measures import Measure
from mse_core.decisions.scoring.objectives import Objective
from mse_core.decisions.scoring.pool import Pool
from mse_core.decisions.scoring.status import STATES
from mse_core.decisions.study import Study
from mse_core.doubts import (
    Doubt,
)
from mse_core.files import code_version, digest
from mse_core.i18n import _, captioned, in_a_list, language, retold
from mse_core.models.block import Block
from mse_core.models.ensemble import Ensemble
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import spec_of
from mse_core.progress import Progress, part_of, silent
from mse_core.simulation.execution import project, project_all
from mse_core.simulation.full_runs import is_full
from mse_core.simulation.trajectories import Trajectories

T = TypeVar("T")

FAN_LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
FAN_SERIES = ("b_bmsy", "f_fmsy", "catch")
SAMPLE_PATHS = 3
SAMPLE_ENDS = 150

cache = Cache()
CACHE_CONFIG = {
    "CACHE_TYPE": "mse_app.results.cache.SharedCache",
    "CACHE_DEFAULT_TIMEOUT": 86400,
}
_ON_DISK = DiskRuns(megabytes=1000)


@dataclass(frozen=True)
class Score:
    """A figure with its Monte Carlo error."""

    value: float
    se: float


@dataclass(frozen=True)
class Outlook:
    """What a browser needs of one MP's futures: quantiles and a few samples."""

    years: range
    fans: dict[str, Array]  # (FAN_LEVELS, years) for each of FAN_SERIES.
    paths: dict[str, Array]  # (SAMPLE_PATHS, years)
    ends: dict[str, Array]  # (SAMPLE_ENDS,), in the last year.
    chances: dict[str, Array]  # (years,) for each of STATES.


@dataclass(frozen=True)
class Past:
    """The estimated history, up to the year before the first projection year."""

    years: range
    fans: dict[str, Array]  # (FAN_LEVELS, years); NaN where unknown.
    limit: float  # Blim over Bmsy; the median, where it differs among replicates.
    upper_reference: float
    target: float | None  # Btarget over Bmsy, where the stock has one.
    notes: tuple[str, ...]


def remembered(study: Study, what: Sequence[object], make: Callable[[], T]) -> T:
    """A summary of `study`. The `str` of each of `what` must say all else that it depends on."""
    key = _key(study, what)
    if (found := cache.get(key)) is None:
        cache.set(key, found := make())
    return found


def recalled(study: Study, what: Sequence[object]) -> Any:
    """What `remembered` has kept, or None."""
    return cache.get(_key(study, what))


def remembered_each(
    study: Study, what: Sequence[object], make: Callable[[], Iterator[T]]
) -> Iterator[T]:
    """Like `remembered`, for items that are shown as they arrive. They are kept once all have."""
    key = _key(study, what)
    if (found := cache.get(key)) is not None:
        yield from found
        return
    found = []
    for item in make():
        found.append(item)
        yield item
    cache.set(key, found)


def pool(
    study: Study, procedure: Procedure, progress: Progress = silent, keep: bool = False
) -> Pool:
    """`keep` also puts the runs on disk, for when more are in use than memory holds."""
    pooled = study.pooled
    runs = [
        _run(ensemble, procedure, part_of(progress, position, len(pooled)), keep)
        for position, ensemble in enumerate(pooled.values())
    ]
    return Pool.of(runs, [study.weights[om] for om in pooled])


def scores(
    study: Study,
    procedure: Procedure,
    measures: Sequence[Measure | Objective],
    progress: Progress = silent,
    keep: bool = False,
) -> list[Score]:
    def make() -> list[Score]:
        futures = pool(study, procedure, progress, keep)
        return [Score((found := m.estimate(futures)).value, found.se) for m in measures]

    return remembered(study, ["scores", spec_of(procedure), *measures], make)


def outlook(study: Study, procedure: Procedure, progress: Progress = silent) -> Outlook:
    def make() -> Outlook:
        futures = pool(study, procedure, progress)
        samples = {name: futures.sample(name, SAMPLE_ENDS) for name in FAN_SERIES}
        return Outlook(
            futures.years,
            {name: futures.quantiles_by_year(name, FAN_LEVELS) for name in FAN_SERIES},
            {name: values[:, :SAMPLE_PATHS].T for name, values in samples.items()},
            {name: values[-1] for name, values in samples.items()},
            {state: futures.chance_by_year(state) for state in STATES},
        )

    return remembered(study, ["outlook", spec_of(procedure)], make)


def warnings(study: Study, procedure: Procedure, progress: Progress = silent) -> list[Doubt]:
    """Of one MP, beside those of the study."""

    def make() -> list[Doubt]:
        return list(mp_warnings(study, procedure, pool(study, procedure, progress)))

    return remembered(study, ["warnings", spec_of(procedure), *study.pooled], make)


def aims_at_btarget(ensemble: Ensemble) -> bool:
    """Btarget is where the real history ended. A run that starts there is not aiming for it."""
    series = ensemble.stock.series
    return ensemble.outline.has_btarget and bool(series and ensemble.years[0] <= series.years[-1])


def _notes(study: Study, blocks: Sequence[Block]) -> tuple[str, ...]:
    """One that is not true of every pooled OM names those of which it is."""
    concerned: dict[str, list[str]] = {}
    for om, block in zip(study.pooled, blocks, strict=True):
        for note in dict.fromkeys(block.notes):
            concerned.setdefault(retold(note), []).append(study.distinct_label(om))
    return tuple(
        note if len(oms) == len(blocks) else captioned(in_a_list(oms), note)
        for note, oms in concerned.items()
    )


def past(study: Study) -> Past:
    """From the first block of each pooled OM."""

    def make() -> Past:
        blocks = [ensemble.futures(0).block for ensemble in study.pooled.values()]
        weights = np.array([study.weights[om] for om in study.pooled])
        fans, first = _pooled_past(blocks, weights), study.lead.years[0]
        points = blocks[weights.argmax()].reference
        limit, upper = np.median([points.blim, points.upper_stock_reference] / points.bmsy, axis=1)
        notes, target = _notes(study, blocks), None
        if points.btarget is not None and aims_at_btarget(study.lead):
            target = float(np.median(points.btarget / points.bmsy))
        years = range(first - fans["b_bmsy"].shape[1], first)
        return Past(years, fans, limit, upper, target, notes)

    return remembered(study, ["past"], make)


def one_future(
    study: Study, procedure: Procedure, number: int = 1
) -> tuple[range, Array, dict[str, Array]]:
    """A replicate's years and true biomass, and each of its indices by label."""
    ensemble = study.resized(replicates=number).lead
    run = project(ensemble, procedure, keep_data=True)
    assert run.indices is not None
    labels = [_(study.stock.index_label(name)) for name in ensemble.outline.indices]
    return run.years, run.biomass[:, -1], dict(zip(labels, run.indices[:, :, -1].T, strict=True))


def _pooled_past(blocks: Sequence[Block], weights: Array) -> dict[str, Array]:
    """Evenly spaced quantiles stand in for each OM's replicates, which some pasts do not keep."""
    if len(blocks) == 1:
        return blocks[0].past_quantiles(FAN_LEVELS)
    pasts = [block.past_quantiles(np.arange(0.5, 200) / 200) for block in blocks]
    years = range(-min(each["b_bmsy"].shape[1] for each in pasts), 0)

    def pooled(name: str, year: int) -> Array:
        return quantiles(np.array([each[name][:, year] for each in pasts]), weights, FAN_LEVELS)

    return {name: np.transpose([pooled(name, year) for year in years]) for name in pasts[0]}


def _run(ensemble: Ensemble, procedure: Procedure, progress: Progress, keep: bool) -> Trajectories:
    if is_full(procedure):  # Its keeper has it, and no job should wait on another's minutes.
        return project_all(ensemble, [procedure], progress=progress)[0]
    key = ("run", ensemble.key, spec_of(procedure))
    with one_step():
        run = KEPT.get(
            key,
            lambda: _ON_DISK.get(key) or project_all(ensemble, [procedure], progress=progress)[0],
        )
    if keep:
        _ON_DISK.put(key, run)
    return run


def _key(study: Study, what: Sequence[object]) -> str:
    models = [f"{study.ensembles[om].key}={weight}" for om, weight in study.weights.items()]
    return digest(code_version("mse_app"), language.get(), *models, *map(str, what))


MEDIAN = 2  # Its row in a fan.
