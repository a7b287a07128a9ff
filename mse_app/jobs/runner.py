"""Work that outlasts a request: submit it, read its progress and results, or cancel it."""

import contextvars
import errno
import logging
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from mse_app.jobs.job_queue import Busy, JobQueue, QueueEntry
from mse_app.monitoring.heap import give_back
from mse_app.monitoring.logs import request_id
from mse_app.monitoring.metrics import JOB_SECONDS, JOBS
from mse_core.compute.workers import is_long_work
from mse_core.errors import InputError
from mse_core.i18n import _, ngettext
from mse_core.progress import Cancelled, Progress

Work = Callable[[Progress], Iterator[Any]]
State = Literal["running", "done", "failed", "cancelled"]

MOST_JOBS = 256  # Enough for everybody in a room to press a button at once.
MOST_RUNNING = 96  # The others have not started yet, so they hold no memory.
ABANDONED_SECONDS = 150  # A hidden browser tab may ask only once a minute.
_UNWATCHED_SECONDS = 5
_STRAGGLER_SECONDS = 0.03  # Worth waiting, if it saves the browser a second request.

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Report:
    job: str
    state: State
    share: float = 0
    message: str = ""
    updates: tuple[Any, ...] = ()  # What the work has yielded, and the asker has not yet seen.
    seen: int = 0


@dataclass(eq=False)
class Job:
    owner: str
    changed: (
        threading.Condition
    )  # Its own, or each job's updates would wake all who wait on others.
    is_whole_page: bool
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    state: State = "running"
    share: float = 0
    message: str = ""
    updates: dict[int, Any] = field(default_factory=dict)
    count: int = 0
    is_followed: bool = False  # The browser has its id, and will ask again if an answer is lost.
    started_at: float = field(default_factory=time.time)
    asked_at: float = field(default_factory=time.monotonic)
    last_words: str = field(default_factory=lambda: cut_off("").message)  # Unless it ends itself.

    @property
    def words(self) -> str:
        return self.message if self.state == "running" else self.last_words

    @property
    def unasked_seconds(self) -> float:
        return time.monotonic() - self.asked_at


def cut_off(job_id: str) -> Report:
    return Report(job_id, "failed", message=_("The work was cut off. Run it again."))


def explain(error: Exception) -> str:
    """Words for the reader. What is not their doing is logged."""
    if isinstance(error, InputError):
        return str(error)
    log.error("Unexpected failure", exc_info=error)
    if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS):
        return _("Nothing was saved: the server's disk is full, or cannot be written to.")
    message = _("Something went wrong. The server's log has the details, under {request}.")
    return message.format(request=request_id.get())


class Jobs:
    """Each owner has one job at a time: a new one cancels the last, so the latest wins."""

    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._unended: set[Job] = set()  # A cancelled job's thread lasts until its next step.
        self._lock = threading.RLock()
        self._ended = threading.Condition(self._lock)
        self._running = threading.BoundedSemaphore(MOST_RUNNING)
        self._queue = JobQueue()
        self._is_closed = False

    @property
    def crowd(self) -> int:
        return len(self._unended)

    def submit(self, owner: str, work: Work, is_whole_page: bool = False) -> str:
        job = Job(owner, threading.Condition(self._lock), is_whole_page)
        with self._lock:
            Jobs.cancel(self, owner)
            if self._is_closed or len(self._unended) >= MOST_JOBS:
                raise Busy
            kept = (j for j in self._jobs.values() if j.unasked_seconds < ABANDONED_SECONDS)
            self._jobs = {j.owner: j for j in (*kept, job)}
            self._unended.add(job)
        context = contextvars.copy_context()  # It carries the visitor, and their language.
        threading.Thread(target=context.run, args=(self._run, job, work), daemon=True).start()
        return job.id

    def report(self, owner: str, job_id: str, seen: int, wanted: int, wait: float) -> Report:
        """Wait up to `wait` seconds for the end, or for `wanted` updates past the first `seen`."""
        with self._lock:
            if (job := self._find(owner, job_id)) is None:
                return cut_off(job_id)
            job.asked_at = time.monotonic()
            job.changed.wait_for(lambda: job.state != "running" or job.count >= seen + wanted, wait)
            job.changed.wait_for(lambda: job.state != "running", _STRAGGLER_SECONDS)
            job.updates = {n: update for n, update in job.updates.items() if n >= seen}
            updates = tuple(job.updates.values())
            if job.state == "running":
                job.is_followed = True
            elif not job.is_followed and self._find(owner, job_id):
                del self._jobs[owner]
            return Report(job.id, job.state, job.share, job.words, updates, job.count)

    def cancel(self, owner: str) -> None:
        with self._lock:
            if owner in self._jobs:
                self._finish(self._jobs[owner], "cancelled")

    def close(self, grace: float = 2) -> None:
        """Take no more. Let short jobs end, cut off the rest, and let them finish any write."""
        with self._lock:
            self._is_closed = True
            self._ended.wait_for(lambda: not self._unended, grace)
            for job in self._unended:
                self._finish(job, "failed", job.last_words)
            self._ended.wait_for(lambda: not self._unended, grace)

    def _find(self, owner: str, job_id: str) -> Job | None:
        job = self._jobs.get(owner)
        return job if job and job.id == job_id else None

    def _run(self, job: Job, work: Work) -> None:
        def check() -> None:
            if job.state != "running" or job.unasked_seconds > ABANDONED_SECONDS:
                raise Cancelled

        def waiting(ahead: int) -> None:
            check()
            job.message = ngettext(
                "Waiting for {count} other job to finish",
                "Waiting for {count} other jobs to finish",
                ahead,
            ).format(count=ahead)

        def progress(share: float, message: str) -> None:
            check()
            self._queue.take(entry)
            check()
            job.share, job.message = share, message

        try:
            with self._running:
                entry = QueueEntry(
                    waiting, lambda: job.unasked_seconds < _UNWATCHED_SECONDS, job.is_whole_page
                )
                with self._queue.running(entry):
                    for update in work(progress):
                        with self._lock:
                            check()
                            job.updates[job.count] = update
                            job.count += 1
                            job.changed.notify_all()
            self._finish(job, "done")
        except Cancelled:
            self._finish(job, "cancelled")
        except Exception as error:
            self._finish(job, "failed", explain(error))
        finally:
            if is_long_work.get():
                give_back()
            JOBS.labels(job.state).inc()
            JOB_SECONDS.observe(time.time() - job.started_at)
            with self._lock:
                self._unended.discard(job)
                self._ended.notify_all()

    def _finish(self, job: Job, state: State, message: str = "") -> None:
        with self._lock:
            if job.state == "running":
                job.state, job.last_words = state, message
                job.changed.notify_all()
