"""Exceptional circumstances: real data that no simulation foresaw, or that are missing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import REPLICATE, Array
from mse_core.compute.workers import Workers
from mse_core.decisions.advice.data import RealData, series_of
from mse_core.decisions.advice.ranges import joint_ranges
from mse_core.decisions.advice.replay import ReplayedYear
from mse_core.decisions.study import Study
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.block import Record
from mse_core.models.ensemble import Ensemble
from mse_core.models.samples import RECRUITS
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Progress, part_of
from mse_core.simulation.execution import project_all
from mse_core.simulation.full_runs import is_full, keeper
from mse_core.simulation.trajectories import Trajectories
from mse_core.stocks.series import CATCH, MEAN_LENGTH

LEVEL = 0.95
CATCH_TOLERANCE = 0.1
_MATCHING_YEARS = 10
_RECENT_YEARS = 5
_ROUNDING = 1e-3  # A catch written with three or four digits still equals its TAC.


@dataclass(frozen=True)
class Expected:
    """How far new data may stray before they are exceptional."""

    level: float = LEVEL  # The share of simulated futures that pass the whole check.
    catch_tolerance: float = CATCH_TOLERANCE  # The share by which a catch may pass its range.

    def __post_init__(self) -> None:
        if not 0 < self.level < 1:
            message = _("level must lie between 0 and 1, such as 0.95, not {value:g}.")
            raise InputError(message.format(value=self.level), "level")
        if not 0 <= self.catch_tolerance <= 1:
            message = _("catch_tolerance must be from 0 to 1, such as 0.1 for 10%, not {value:g}.")
            raise InputError(message.format(value=self.catch_tolerance), "catch_tolerance")


@dataclass(frozen=True)
class Check:
    """One real value beside the interval that the OMs simulated for it."""

    year: int
    series: str
    value: float  # NaN where it is missing.
    low: float
    median: float
    high: float

    @property
    def is_outside(self) -> bool:
        slack = _ROUNDING if self.series == CATCH else 0
        return self.value < self.low * (1 - slack) or self.value > self.high * (1 + slack)


def compare(
    study: Study,
    procedure: Procedure,
    real: RealData,
    in_force: range,
    expected: Expected,
    workers: Workers,
    progress: Progress,
) -> list[Check]:
    """Each real value in the years `in_force`, beside what the pooled OMs simulate under the MP.

    The ranges are joint: if the OMs are right, `expected.level` is the chance that no value at all
    is outside. Years that they do not simulate get no Check, and none does if nothing is random.
    """
    outlines = [ensemble.outline for ensemble in study.ensembles.values()]
    wanted = in_force.stop - study.lead.years[0]
    count = min([wanted, *(o.most_years for o in outlines if o.most_years)])
    if count < 1 or not in_force or not study.lead.outline.is_random:
        return []
    # A server keeps the whole of a full run. Anywhere else, only these years are worth its time.
    if count > study.size.years or (is_full(procedure) and not keeper.get()):
        study = study.resized(years=count)
    simulated = []
    for i, ensemble in enumerate(study.pooled.values()):
        part = part_of(progress, i, len(study.pooled))
        run = project_all(ensemble, [procedure], workers, part, keep_data=True)[0]
        simulated.append(_in_real_units(ensemble, procedure, run, real, count))
    cells = [
        (name, t, year)
        for name in real.table.columns
        for t, year in enumerate(study.lead.years[:count])
        if year in in_force
        and any(name in found and np.isfinite(found[name][t]).all() for found in simulated)
    ]
    if not cells:
        return []
    absent = np.full((count, study.lead.replicates), np.nan)
    values = np.array([real.table[name].get(year, math.nan) for name, _t, year in cells], float)
    ranges = joint_ranges(
        np.array([[found.get(name, absent)[t] for found in simulated] for name, t, _y in cells]),
        np.array([study.weights[om] for om in study.pooled]),
        expected.level,
        np.array([expected.catch_tolerance * (name == CATCH) for name, _t, _y in cells]),
        np.isfinite(values),
    )
    rows = np.vstack([values, ranges]).T.tolist()
    return [Check(year, name, *row) for (name, _t, year), row in zip(cells, rows, strict=True)]


def empty_surveys(step: ReplayedYear, real: RealData) -> dict[str, list[int]]:
    """By index, the years in which it is 0: recent ones, and any that this decision read."""
    found = {}
    for name in real.modelled.index_names:
        years = real.table.index[real.table[name] == 0].tolist()
        found[name] = [y for y in years if is_recent(y, step) or y in step.read.get(name, ())]
    return {name: years for name, years in found.items() if years}


def is_recent(year: int, step: ReplayedYear) -> bool:
    return 0 < step.year - year <= _RECENT_YEARS


def missing(replayed: Sequence[ReplayedYear], real: RealData, study: Study) -> dict[str, list[int]]:
    """By series, the years that the rule looked for in vain, and had in the simulations."""
    first_year, gaps = real.modelled.first_year, dict[str, set[int]]()
    past = series_of(real.modelled)

    def was_simulated(name: str, year: int) -> bool:
        t = year - first_year
        if t < 0:
            return -t <= len(past[name]) and math.isfinite(past[name][t, 0])
        is_survey = name in (RECRUITS, *real.modelled.index_names)
        return not is_survey or study.lead.model.is_surveyed(t)

    for step in replayed:
        for name, years in step.read.items():
            for year in years:
                is_absent = math.isnan(real.table[name].get(year, math.nan))
                if is_absent and (step.is_held or was_simulated(name, year)):
                    gaps.setdefault(name, set()).add(year)
    return {name: sorted(years) for name, years in gaps.items()}


def _in_real_units(
    ensemble: Ensemble, procedure: Procedure, run: Trajectories, real: RealData, years: int
) -> dict[str, Array]:
    """Each simulated series, (years, replicates).

    An index has no unit of its own. So each replicate's is scaled by how the real past compares
    with that replicate's past, which changes nothing where the two are the same.
    """
    assert run.indices is not None
    futures = {name: run.indices[:years, i] for i, name in enumerate(ensemble.outline.indices)}
    if run.mean_length is not None:
        futures[MEAN_LENGTH] = run.mean_length[:years]
    samples = procedure.samples(ensemble.outline)
    if run.sampled is not None:
        futures |= {sample.name: run.sampled[:years, i] for i, sample in enumerate(samples)}
    blocks = {ensemble.futures(n).block.noise: ensemble.record(n, samples) for n in ensemble.blocks}
    assert run.reported is not None
    scaled = {CATCH: run.reported[:years].copy()}
    for name in futures.keys() & set(real.table.columns):
        scales = [
            np.broadcast_to(_scale(record, real, name), noise.replicates)
            for noise, record in blocks.items()
        ]
        scaled[name] = futures[name] * np.concatenate(scales, axis=REPLICATE)
    return scaled


def _scale(record: Record, real: RealData, name: str) -> Array | float:
    past = series_of(record)[name]
    real_past = real.values(name, range(record.first_year - len(past), record.first_year))
    ratios = np.where(real_past > 0, real_past, np.nan)[:, None] / np.where(past > 0, past, np.nan)
    shared = ratios[np.isfinite(ratios).all(axis=1)][-_MATCHING_YEARS:]
    if len(shared):
        return np.median(shared, axis=0)  # One revised value does not move a median.
    return math.nan if name in real.simulated else 1.0
