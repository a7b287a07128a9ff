"""Work that outlasts a request: submit it, read its progress and results, or cancel it."""

import contextvars
import logging
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.progress import Cancelled, Progress

Work = Callable[[Progress], Iterator[Any]]
State = Literal["running", "done", "failed", "cancelled"]

MOST_RUNNING = 48
ABANDONED_SECONDS = 150  # A hidden browser tab may ask only once a minute.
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


@dataclass
class _Job:
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    state: State = "running"
    share: float = 0
    message: str = ""
    updates: dict[int, Any] = field(default_factory=dict)
    count: int = 0
    asked_at: float = field(default_factory=time.monotonic)

    @property
    def is_abandoned(self) -> bool:
        return time.monotonic() - self.asked_at > ABANDONED_SECONDS


class Jobs:
    """Each owner has one job at a time: a new one cancels the last, so the latest wins."""

    def __init__(self) -> None:
        self._jobs: dict[str, _Job] = {}
        self._changed = threading.Condition()
        self._running = threading.BoundedSemaphore(MOST_RUNNING)

    def submit(self, owner: str, work: Work) -> str:
        self.cancel(owner)
        if not self._running.acquire(blocking=False):
            raise InputError(_("The server is busy. Try again in a moment."))
        job = _Job()
        with self._changed:
            self._jobs = {name: j for name, j in self._jobs.items() if not j.is_abandoned}
            self._jobs[owner] = job
        context = contextvars.copy_context()  # It carries the reader's language.
        threading.Thread(target=context.run, args=(self._run, job, work), daemon=True).start()
        return job.id

    def report(self, owner: str, job_id: str, seen: int, wanted: int, wait: float) -> Report:
        """Wait up to `wait` seconds for the end, or for `wanted` updates past the first `seen`."""
        with self._changed:
            job = self._jobs.get(owner)
            if job is None or job.id != job_id:
                return Report(job_id, "failed", message=_("The work was cut off. Run it again."))
            job.asked_at = time.monotonic()
            self._changed.wait_for(
                lambda: job.state != "running" or job.count >= seen + wanted, wait
            )
            self._changed.wait_for(lambda: job.state != "running", _STRAGGLER_SECONDS)
            job.updates = {n: update for n, update in job.updates.items() if n >= seen}
            updates = tuple(job.updates.values())
            if job.state != "running":
                job.updates = {}
            return Report(job.id, job.state, job.share, job.message, updates, job.count)

    def cancel(self, owner: str) -> None:
        with self._changed:
            if owner in self._jobs:
                self._finish(self._jobs[owner], "cancelled")

    def _run(self, job: _Job, work: Work) -> None:
        def progress(share: float, message: str) -> None:
            if job.state != "running" or job.is_abandoned:
                raise Cancelled
            job.share, job.message = share, message

        try:
            for update in work(progress):
                progress(job.share, job.message)
                with self._changed:
                    job.updates[job.count] = update
                    job.count += 1
                    self._changed.notify_all()
            self._finish(job, "done")
        except Cancelled:
            self._finish(job, "cancelled")
        except InputError as error:
            self._finish(job, "failed", str(error))
        except Exception:
            log.exception("A job failed")
            self._finish(
                job, "failed", _("Something went wrong. The server's log has the details.")
            )
        finally:
            self._running.release()

    def _finish(self, job: _Job, state: State, message: str = "") -> None:
        with self._changed:
            if job.state == "running":
                job.state, job.message = state, message
                self._changed.notify_all()
