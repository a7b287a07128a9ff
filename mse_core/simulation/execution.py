"""Spreading OMs, MPs and blocks of replicates over threads, any executor, or a cluster."""

import math
import os
from collections.abc import Sequence
from functools import partial

from mse_core.compute.cluster import Cluster
from mse_core.compute.workers import Workers, choose, spread
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.ensemble import Ensemble
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.registry import spec_of
from mse_core.progress import Progress, silent
from mse_core.simulation.full_runs import keeper
from mse_core.simulation.projection import project_block
from mse_core.simulation.refitting import project_refitting
from mse_core.simulation.trajectories import Joiner, Trajectories

_BYTES_A_YEAR = 33  # Of one replicate: four floats and a flag.


def project_each(
    ensembles: Sequence[Ensemble],
    procedures: Sequence[Procedure],
    workers: Workers = None,
    progress: Progress = silent,
    keep_data: bool = False,
) -> list[list[Trajectories]]:
    """Trajectories by OM, then MP. Every MP meets a block before the next one is built."""
    if any(procedure.fits_by_age for procedure in procedures):
        return _with_refits(ensembles, procedures, workers, progress, keep_data)
    workers = choose(workers, sum(e.simulated_years for e in ensembles) * len(procedures))
    blocks = [(ensemble, number) for ensemble in ensembles for number in ensemble.blocks]
    step = _mps_in_a_task(workers, len(blocks), len(procedures))
    groups = [range(len(procedures))[at : at + step] for at in range(0, len(procedures), step)]
    runs = {
        e: [Joiner(e.size.years, e.replicates, e.block_size) for _mp in procedures]
        for e in ensembles
    }
    is_here = isinstance(workers, int | None)
    tasks = [
        (e, number, [(procedures[mp], runs[e][mp] if is_here else None) for mp in group], keep_data)
        for e, number in blocks
        for group in groups
    ]
    if len(tasks) == 1 and workers is None:
        workers = 1
    done = 0

    def report() -> None:
        progress(done / len(tasks), _("Simulating futures"))

    report()
    for sent_back in spread(_project, tasks, workers, report):
        ensemble, number = tasks[done][:2]
        for position, part in enumerate(sent_back, done % len(groups) * step):
            runs[ensemble][position].add(number, part)
        done += 1
        report()
    return [[run.whole for run in runs[ensemble]] for ensemble in ensembles]


def _with_refits(
    ensembles: Sequence[Ensemble],
    procedures: Sequence[Procedure],
    workers: Workers,
    progress: Progress,
    keep_data: bool,
) -> list[list[Trajectories]]:
    """The MPs that refit by age are spread in their own way, after the others."""
    quick = [procedure for procedure in procedures if not procedure.fits_by_age]
    runs = (
        project_each(ensembles, quick, workers, silent, keep_data)
        if quick
        else [[] for _e in ensembles]
    )
    pairs = [(ensemble, mp) for ensemble in ensembles for mp in procedures if mp.fits_by_age]
    if keep := keeper.get():
        slow = (
            keep(f"{e.key} {spec_of(mp)}", partial(_to_keep, e, mp, workers)) for e, mp in pairs
        )
    else:
        slow = (run for run in project_refitting(pairs, workers, progress, keep_data))
    return [[next(slow) if mp.fits_by_age else own.pop(0) for mp in procedures] for own in runs]


def _to_keep(
    ensemble: Ensemble, procedure: Procedure, workers: Workers, progress: Progress
) -> Trajectories:
    """With its data, so that one run serves every caller."""
    return project_refitting([(ensemble, procedure)], workers, progress, keep_data=True)[0]


def _mps_in_a_task(workers: Workers, blocks: int, procedures: int) -> int:
    """Threads share a block. On a cluster, every worker that meets it must build it again."""
    if not isinstance(workers, Cluster):
        return 1
    return math.ceil(procedures / math.ceil(max(workers.threads, 1) / blocks))


def _project(
    ensemble: Ensemble, number: int, mps: Sequence[tuple[Procedure, Joiner | None]], keep_data: bool
) -> list[Trajectories]:
    """This process's threads write straight into the joined runs. Others send their parts back."""
    parts = []
    for mp, run in mps:
        if run:
            run.add(number, project_block(ensemble, number, mp, keep_data, run.room(number)))
        else:
            parts.append(project_block(ensemble, number, mp, keep_data))
    return parts


def project_all(
    ensemble: Ensemble,
    procedures: Sequence[Procedure],
    workers: Workers = None,
    progress: Progress = silent,
    keep_data: bool = False,
) -> list[Trajectories]:
    """The Trajectories of each MP under one OM, in order. All MPs meet the same futures."""
    return project_each([ensemble], procedures, workers, progress, keep_data)[0]


def project(
    ensemble: Ensemble, procedure: Procedure, workers: Workers = None, keep_data: bool = False
) -> Trajectories:
    """The Trajectories of one MP under one OM. `keep_data` keeps the simulated observations."""
    return project_all(ensemble, [procedure], workers, keep_data=keep_data)[0]


def check_memory(ensembles: Sequence[Ensemble], procedures: int) -> None:
    """Refuse a run whose Trajectories could not fit in the machine, where it tells its size."""
    needed = procedures * sum(
        e.simulated_years * (_BYTES_A_YEAR + 8 * len(e.model.fleets(e.stock))) for e in ensembles
    )
    installed = (
        os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if os.name == "posix" else 0
    )
    if 0 < installed < needed:
        message = _(
            "The results would take {needed:.0f} GB, and this machine has {installed:.0f} GB. "
            "Ask for fewer replicates, years, OMs or MPs."
        )
        raise InputError(message.format(needed=needed / 1e9, installed=installed / 1e9))
