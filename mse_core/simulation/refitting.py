"""Spreading the runs of MPs that refit by age, which take thousands of times as long as others."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from threading import Event

from mse_core.compute.workers import CORES, Workers, choose, spread
from mse_core.i18n import _
from mse_core.models.ensemble import Ensemble
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Cancelled, Progress, silent
from mse_core.simulation.projection import project_block
from mse_core.simulation.trajectories import Joiner, Trajectories

# Futures in a task. Each task draws its whole block's luck, and builds a model for every year.
PART_SIZE = 50


def project_refitting(
    pairs: Sequence[tuple[Ensemble, Procedure]],
    workers: Workers,
    progress: Progress,
    keep_data: bool,
) -> list[Trajectories]:
    """The run of each MP on its OM. Every few futures are a task, whose data go when it ends.

    The caller's thread takes no task, so that it can report, and be cancelled, at any time.
    """
    parted = [(replace(ensemble, part_size=PART_SIZE), mp) for ensemble, mp in pairs]
    runs = [Joiner(e.size.years, e.replicates, e.block_size) for e, _mp in parted]
    parts = [(e, n, mp, run) for (e, mp), run in zip(parted, runs, strict=True) for n in e.blocks]
    shares, is_over = [0.0] * len(parts), Event()

    def note(task: int, share: float, message: str) -> None:
        if is_over.is_set():
            raise Cancelled
        shares[task] = max(share, shares[task])

    def report() -> None:
        progress(sum(shares) / len(shares), _("Refitting the assessment in every future"))

    report()
    threads = None
    if isinstance(workers := choose(workers), int | None):
        workers = threads = ThreadPoolExecutor(workers or CORES, thread_name_prefix="mse refits")
    tasks = [
        (e, number, mp, keep_data, None, partial(note, task) if threads else silent)
        for task, (e, number, mp, _run) in enumerate(parts)
    ]
    try:
        for task, part in enumerate(spread(project_block, tasks, workers, report)):
            _ensemble, number, _mp, run = parts[task]
            run.add(number, part)
            shares[task] = 1
            report()
    finally:
        is_over.set()
        if threads:
            threads.shutdown(wait=False, cancel_futures=True)
    return [run.whole for run in runs]
