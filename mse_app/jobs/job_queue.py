"""Sharing the processor between jobs, so that heavy ones never starve the sliders.

No job says that it is heavy. They start in single file, since many at once would only fight over
the GIL. One that proves long gives way to the short ones, and one that proves heavy joins a bounded
queue at its next report of progress.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field

from mse_app.access.rates import throttle
from mse_app.access.visitor import visitor
from mse_app.config import config
from mse_app.monitoring.metrics import BUSY, HEAVY_JOBS
from mse_core.compute.workers import is_long_work
from mse_core.errors import InputError
from mse_core.i18n import _

# Of processor time, since on a crowded server even a slider's job is slow by the clock.
SLIDER_SECONDS = 0.3  # Past this, a job leaves the sliders' threads to them.
LIGHT_SECONDS = 2.0
SHORT_SECONDS = 6.0  # Until then a heavy job goes before longer ones.
LIGHT_CLOCK_SECONDS = 20.0  # Work on a cluster takes little of this processor.
_HEAD_START_SECONDS = 0.25  # The next job waits for the last to end, but no longer than this.
_GIVE_WAY_SECONDS = 0.5
_LULL_SECONDS = 0.25  # With no short job for this long, nobody is moving a slider.


class Busy(InputError):
    def __init__(self) -> None:
        super().__init__(_("The server is busy. Try again in a moment."))
        BUSY.inc()


@dataclass(eq=False)
class QueueEntry:
    on_waiting: Callable[[int], None]  # Told how many jobs are ahead. It cancels by raising.
    is_watched: Callable[[], bool]
    is_whole_page: bool = False
    person: str = field(default_factory=lambda: visitor().id)
    used: float = 0
    is_waiting: bool = False
    is_in_step: bool = False
    began: float = field(default_factory=time.monotonic)
    resumed: float = field(default_factory=time.monotonic)


_current: ContextVar[tuple["JobQueue", QueueEntry] | None] = ContextVar("queue_entry", default=None)


@contextmanager
def one_step() -> Iterator[None]:
    """Around work that other jobs may be waiting for, which must not stop in the queue."""
    if (current := _current.get()) is None or current[1].is_in_step:
        yield
        return
    queue, entry = current
    queue.take(entry)
    entry.is_in_step = True
    try:
        yield
    finally:
        entry.is_in_step = False


class JobQueue:
    def __init__(self, clock: Callable[[], float] = time.process_time) -> None:
        self._light: set[QueueEntry] = set()
        self._heavy: list[QueueEntry] = []
        self._changed = threading.Condition()
        self._starting = threading.Lock()
        self._starting_page = threading.Lock()
        self._newest: QueueEntry | None = None
        self._lull_from = 0.0
        self._clock = clock
        self._metered = (clock(), time.monotonic())

    @contextmanager
    def running(self, entry: QueueEntry) -> Iterator[None]:
        # Whole pages line up to start one at a time, so that no slider waits for a roomful.
        with (
            self._starting_page if entry.is_whole_page else nullcontext(),
            self._starting,
            self._changed,
        ):
            if last := self._newest:
                left = last.began + _HEAD_START_SECONDS - time.monotonic()
                self._changed.wait_for(lambda: last not in self._light, left)
            self._meter()
            self._light.add(entry)
            self._newest, entry.began = entry, time.monotonic()
        token = _current.set((self, entry))
        try:
            yield
        finally:
            _current.reset(token)
            with self._changed:
                self._meter()
                if entry.used <= SLIDER_SECONDS:
                    self._lull_from = time.monotonic() + _LULL_SECONDS
                self._light.discard(entry)
                self._heavy = [other for other in self._heavy if other is not entry]
                HEAVY_JOBS.set(len(self._heavy))
                self._changed.notify_all()

    def take(self, entry: QueueEntry) -> None:
        """Return when the job may go on: at once, while it is light."""
        with self._changed:
            self._meter()
        if entry in self._light:
            is_long_work.set(entry.used > SLIDER_SECONDS)
            if self._is_heavy(entry) or time.monotonic() - entry.began >= LIGHT_CLOCK_SECONDS:
                self._join_queue(entry)
            elif not is_long_work.get():
                return
        with self._changed:
            entry.is_waiting = True
            try:
                while not entry.is_in_step and (ahead := self._ahead(entry)) >= config().heavy_jobs:
                    entry.on_waiting(ahead)
                    self._changed.wait(0.2)
                # Short jobs get nine tenths of the time, if they want it. A lower priority for the
                # thread would not do: it could be kept waiting while it held the GIL.
                until = (now := time.monotonic()) + min(
                    _GIVE_WAY_SECONDS, 9 * (now - entry.resumed)
                )
                while (left := min(until, self._next_lull(entry)) - time.monotonic()) > 0:
                    self._changed.wait(left)
            finally:
                self._meter()
                entry.is_waiting, entry.resumed = False, time.monotonic()

    def _is_heavy(self, entry: QueueEntry) -> bool:
        """By all that its person has running, or many tabs would each get a light job's time."""
        return entry.used > SLIDER_SECONDS and self._load(entry.person)[0] >= LIGHT_SECONDS

    def _load(self, person: str) -> tuple[float, int]:
        """The time used by their unfinished jobs, and how many of those are heavy."""
        with self._changed:
            used = sum(each.used for each in (*self._light, *self._heavy) if each.person == person)
            return used, sum(each.person == person for each in self._heavy)

    def _next_lull(self, entry: QueueEntry) -> float:
        """The gaps between moves are no lull: other workers, and the database, need the cores."""
        has_short = any(t is not entry and t.used <= SLIDER_SECONDS for t in self._light)
        return math.inf if has_short else self._lull_from

    def _join_queue(self, entry: QueueEntry) -> None:
        if not visitor().owns_everything:
            throttle("heavy work", f"{config().heavy_per_minute}/minute", visitor().id)
        with self._changed:
            # One person may fill the queue, but cannot keep another's first job out of it.
            places = config().heavy_jobs + config().heavy_queue
            is_first = not self._load(entry.person)[1]
            if len(self._heavy) >= places + is_first * config().heavy_queue:
                raise Busy
            self._light.discard(entry)
            self._heavy.append(entry)
            HEAVY_JOBS.set(len(self._heavy))
            self._changed.notify_all()

    def _ahead(self, entry: QueueEntry) -> int:
        """Whoever has had least goes first. A job whose page has been closed goes last."""

        def place(each: QueueEntry) -> tuple[float, ...]:
            used, count = self._load(each.person)
            return not each.is_watched(), used // SHORT_SECONDS, count, each.used > SHORT_SECONDS

        order = sorted(self._heavy, key=place)
        return order.index(entry) if entry in order else 0

    def _meter(self) -> None:
        """Divide the time used among the jobs at work: much of it is spent in shared threads."""
        before, self._metered = self._metered, (self._clock(), time.monotonic())
        used, passed = (now - then for now, then in zip(self._metered, before, strict=True))
        working = [entry for entry in (*self._light, *self._heavy) if not entry.is_waiting]
        for entry in working:
            entry.used += min(used / len(working), passed)
