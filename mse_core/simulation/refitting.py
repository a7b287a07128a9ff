"""Spreading the runs of MPs that refit by age, which take thousands of times as long as others."""

import threading
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from mse_core.compute.workers import Workers, choose, spread
from mse_core.i18n import _
from mse_core.models.ensemble import Ensemble
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Cancelled, Progress, silent
from mse_core.simulation.projection import project_block
from mse_core.simulation.trajectories import Joiner, Trajectories

# Futures in a task. Each task draws its whole block's luck, and builds a model for every year.
PART_SIZE = 50
_REPORT_SECONDS = 0.1


class _Tally:
    """Adds up the tasks' progress. Only the caller's thread reports it, or is told to cancel."""

    def __init__(self, tasks: int, progress: Progress) -> None:
        self.shares, self.is_over = [0.0] * tasks, False
        self._progress, self._caller, self._due = progress, threading.get_ident(), 0.0

    def note(self, task: int, share: float, message: str = "") -> None:
        if self.is_over:
            raise Cancelled
        self.shares[task] = max(share, self.shares[task])
        if threading.get_ident() == self._caller and time.monotonic() > self._due:
            self.report()

    def report(self) -> None:
        self._due = time.monotonic() + _REPORT_SECONDS
        share = sum(self.shares) / len(self.shares)
        self._progress(share, _("Refitting the assessment in every future"))


def project_refitting(
    pairs: Sequence[tuple[Ensemble, Procedure]],
    workers: Workers,
    progress: Progress,
    keep_data: bool,
) -> list[Trajectories]:
    """The run of each MP on its OM. Every few futures are a task, whose data go when it ends."""
    workers = choose(workers)
    parted = [(replace(ensemble, part_size=PART_SIZE), mp) for ensemble, mp in pairs]
    runs = [Joiner(e.size.years, e.replicates, e.block_size) for e, _mp in parted]
    parts = [(e, n, mp, run) for (e, mp), run in zip(parted, runs, strict=True) for n in e.blocks]
    tally, is_here = _Tally(len(parts), progress), isinstance(workers, int | None)
    tasks = [
        (e, number, mp, keep_data, None, partial(tally.note, task) if is_here else silent)
        for task, (e, number, mp, _run) in enumerate(parts)
    ]
    tally.report()
    try:
        for task, part in enumerate(spread(project_block, tasks, workers, tally.report)):
            _ensemble, number, _mp, run = parts[task]
            run.add(number, part)
            tally.shares[task] = 1
            tally.report()
    finally:
        tally.is_over = True
    return [run.whole for run in runs]
