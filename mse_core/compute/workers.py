"""Who does the work: this machine's threads, any executor, or a Dask cluster."""

import math
import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from mse_core.compute.cluster import Cluster
from mse_core.errors import InputError
from mse_core.i18n import _, language, speaking

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")
# None is one thread for each core, or the cluster named to `offload_to`.
Workers: TypeAlias = "int | Executor | Client | Cluster | None"

# Those that this process may use: a batch job or a container often has only some of the machine's.
CORES = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
SLIDER_SIZED = 2_000_000  # Simulated years: replicates x years x OMs x MPs.
_PATIENCE = 0.2  # Seconds.

# Long work has threads of its own, so that a slider's few tasks do not queue behind it.
is_long_work: ContextVar[bool] = ContextVar("is_long_work", default=False)


@dataclass
class _Standby:
    cluster: Cluster | None = None
    above: float = 0


_standby = _Standby()


def offload_to(address: str, above: float = SLIDER_SIZED) -> None:
    """From now on, send fits and any larger work to this scheduler. An empty address ends it."""
    if _standby.cluster:
        _standby.cluster.close()
    _standby.cluster, _standby.above = Cluster(address) if address else None, above


def choose(workers: Workers, simulated_years: float = math.inf) -> Workers:
    """The workers for this much work. Any cluster comes back as a Cluster."""
    if workers is None:
        return _standby.cluster if simulated_years > _standby.above else None
    if "distributed" in sys.modules and isinstance(workers, sys.modules["distributed"].Client):
        return _cluster_of(workers)
    if isinstance(workers, Executor | Cluster) or (isinstance(workers, int) and workers > 0):
        return workers
    message = _("workers must be a whole number, at least 1, or an executor or a Dask client.")
    raise InputError(message, "workers")


def spread(
    function: Callable[..., T],
    tasks: Iterable[tuple[Any, ...]],
    workers: Workers = None,
    waiting: Callable[[], None] = lambda: None,
) -> Iterator[T]:
    """`function(*task)` for each task, in order. Few are started ahead, to keep memory level.

    While others are at work, `waiting` is called now and then, and may cancel it by raising.
    """
    workers = choose(workers, 0)
    if isinstance(workers, Cluster):
        yield from workers.spread(function, tasks, waiting)
        return
    count = workers if isinstance(workers, int) else CORES
    if isinstance(workers, Executor):
        executor = workers
    elif count > 1:
        executor = _threads(count - 1, is_long_work.get())
    else:
        yield from (function(*task) for task in tasks)
        return
    started: deque[tuple[Future[T], tuple[Any, ...]]] = deque()

    def oldest() -> T:
        """The caller is one of our threads: rather than wait, it takes a task that none has."""
        for place, (future, task) in enumerate(list(started)):
            if executor is workers or started[0][0].done():
                break
            if future.cancel():
                started[place] = _done_now(function, task), task
        while not started[0][0].done() and wait([started[0][0]], _PATIENCE).not_done:
            waiting()
        return started.popleft()[0].result()

    try:
        for task in tasks:
            started.append((executor.submit(_call, language.get(), function, task), task))
            if len(started) >= 4 * count:
                yield oldest()
        while started:
            yield oldest()
    finally:
        for future, _task in started:
            future.cancel()


def _done_now(function: Callable[..., T], task: tuple[Any, ...]) -> Future[T]:
    future: Future[T] = Future()
    try:
        future.set_result(function(*task))
    except Exception as error:  # Raised in its turn, so that the first fault is the one told.
        future.set_exception(error)
    return future


def _call(code: str, function: Callable[..., T], task: tuple[Any, ...]) -> T:
    with speaking(code):
        return function(*task)


@lru_cache(maxsize=1)  # So that the stocks sent to it stay there from one call to the next.
def _cluster_of(client: "Client") -> Cluster:
    return Cluster(client=client)


@cache
def _threads(count: int, for_long_work: bool) -> Executor:
    return ThreadPoolExecutor(count, thread_name_prefix="mse")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_threads.cache_clear)  # Threads do not survive a fork.
