"""Spreading blocks of replicates and MPs over threads, or over any executor."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.ensemble import Ensemble
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Progress, silent
from mse_core.projection import project_block
from mse_core.trajectories import Trajectories, join

T = TypeVar("T")
Workers = int | Executor | None  # None is one thread for each core.

_CORES = os.cpu_count() or 1
_BYTES_A_YEAR = 33  # Of one replicate: four floats and a flag.


@cache
def _threads(count: int) -> Executor:
    return ThreadPoolExecutor(count, thread_name_prefix="mse")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_threads.cache_clear)  # Threads do not survive a fork.


def spread(
    function: Callable[..., T], tasks: Iterable[tuple[Any, ...]], workers: Workers = None
) -> Iterator[T]:
    """`function(*task)` for each task, in order. Few are started ahead, to keep memory level."""
    if not isinstance(workers, Executor | None) and not (isinstance(workers, int) and workers > 0):
        raise InputError(_("workers must be a whole number, at least 1."), "workers")
    if workers == 1:
        yield from (function(*task) for task in tasks)
        return
    executor = workers if isinstance(workers, Executor) else _threads(workers or _CORES)
    ahead = 4 * (workers if isinstance(workers, int) else _CORES)
    started: deque[Future[T]] = deque()
    try:
        for task in tasks:
            started.append(executor.submit(function, *task))
            if len(started) >= ahead:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
    finally:
        for future in started:
            future.cancel()


def project_all(
    ensemble: Ensemble,
    procedures: Sequence[Procedure],
    workers: Workers = None,
    progress: Progress = silent,
    keep_data: bool = False,
) -> list[Trajectories]:
    """Each MP's Trajectories. Every MP meets a block before the next one is built."""
    tasks = [(ensemble, n, mp, keep_data) for n in ensemble.blocks for mp in procedures]
    parts: list[list[Trajectories]] = [[] for _mp in procedures]
    if len(tasks) == 1 and workers is None:
        workers = 1
    progress(0, _("Simulating futures"))
    for done, part in enumerate(spread(project_block, tasks, workers)):
        parts[done % len(procedures)].append(part)
        progress((done + 1) / len(tasks), _("Simulating futures"))
    return [join(parts.pop(0)) for _mp in procedures]


def project(
    ensemble: Ensemble, procedure: Procedure, workers: Workers = None, keep_data: bool = False
) -> Trajectories:
    return project_all(ensemble, [procedure], workers, keep_data=keep_data)[0]


def check_memory(ensembles: Sequence[Ensemble], procedures: int) -> None:
    """Refuse a run whose Trajectories could not fit in the machine, where it tells its size."""
    needed = sum(e.replicates * e.size.years for e in ensembles) * procedures * _BYTES_A_YEAR
    installed = (
        os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if os.name == "posix" else 0
    )
    if 0 < installed < needed:
        message = _(
            "The results would take {needed:.0f} GB, and this machine has {installed:.0f} GB. "
            "Ask for fewer replicates, years, OMs or MPs."
        )
        raise InputError(message.format(needed=needed / 1e9, installed=installed / 1e9))
