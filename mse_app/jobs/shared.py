"""Jobs that any worker can report on or cancel.

A job runs in the worker that took it. Only one that outlasts its first request is posted in the
database, so a slider's never is. The database and not Redis, which the app must be able to lose.
"""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import cast

from sqlalchemy import Update, delete, select, update
from sqlalchemy.orm import Session

from mse_app.jobs.runner import ABANDONED_SECONDS, Job, Jobs, Report, State, cut_off
from mse_app.storage import StorageError, transaction
from mse_app.storage.hosting import PostedJob, PostedUpdate
from mse_app.storage.signing import seal, unseal

SILENCE_SECONDS = 8.0  # A worker that has posted nothing for this long is taken for dead.
GRACE_SECONDS = 2.0  # For it to post again, in case it was the database that was away.
_HOLD_SECONDS = 50.0  # Proxies usually give up on an answer after a minute.
_POST_SECONDS = 0.4
_LOOK_SECONDS = 0.1

log = logging.getLogger(__name__)


@dataclass
class _Posting:
    job: Job
    count: int = 0
    asks: int = 0
    at: float = 0
    was_tried: threading.Event = field(default_factory=threading.Event)

    @property
    def is_due(self) -> bool:
        has_news = self.job.count > self.count or self.job.state != "running"
        return has_news or time.monotonic() - self.at > _POST_SECONDS


class SharedJobs(Jobs):
    def __init__(self, has_peers: Callable[[], bool]) -> None:
        super().__init__()
        self._has_peers = has_peers
        self._postings: dict[str, _Posting] = {}
        self._courier: threading.Thread | None = None

    def report(self, owner: str, job_id: str, seen: int, wanted: int, wait: float) -> Report:
        if not self._has_peers():
            return super().report(owner, job_id, seen, wanted, wait)
        if (job := self._find(owner, job_id)) is None:
            return _report_from_afar(owner, job_id, seen, wait)
        report = super().report(owner, job_id, seen, wanted, wait)
        if report.state == "running":
            (posting := self._start_posting(job)).was_tried.wait(SILENCE_SECONDS)
            # Unposted, as on a full disk, it is unknown to other workers: so answer from this one.
            give_up = time.monotonic() + _HOLD_SECONDS
            while report.state == "running" and not posting.at and time.monotonic() < give_up:
                report = super().report(owner, job_id, seen, job.count + 1, _POST_SECONDS)
        return report

    def cancel(self, owner: str) -> None:
        super().cancel(owner)
        if self._has_peers():
            with suppress(StorageError), transaction() as session:
                session.execute(_cancelling(owner, time.time()))

    def close(self, grace: float = 2) -> None:
        super().close(grace)
        if courier := self._courier:
            courier.join(grace)

    def _start_posting(self, job: Job) -> _Posting:
        with self._lock:
            posting = self._postings.setdefault(job.id, _Posting(job))
            if self._courier is None:
                self._courier = threading.Thread(target=self._keep_posting, daemon=True)
                self._courier.start()
            return posting

    def _keep_posting(self) -> None:
        while True:
            with self._lock:
                if not self._postings:
                    self._courier = None
                    return
                due = [posting for posting in self._postings.values() if posting.is_due]
            pause = _LOOK_SECONDS
            for posting in due:
                try:
                    is_over = self._post(posting)
                except StorageError:
                    is_over, pause = posting.job.unasked_seconds > ABANDONED_SECONDS, _POST_SECONDS
                except Exception:
                    log.exception("A job could not be posted for the other workers")
                    is_over = True
                posting.was_tried.set()
                if is_over:
                    with self._lock:
                        del self._postings[posting.job.id]
            time.sleep(pause)

    def _post(self, posting: _Posting) -> bool:
        """Write the job's updates and read the other workers'. True once there will be no more."""
        job = posting.job
        with self._lock:
            state, share, message, count = job.state, job.share, job.words, job.count
            updates = {n: content for n, content in job.updates.items() if n >= posting.count}
        sealed = {n: seal(f"{job.id} {n}", content) for n, content in updates.items()}
        with transaction() as session:
            row = session.get(PostedJob, job.id) or _first_post(session, job)
            row.state, row.share, row.message, row.count = state, float(share), str(message), count
            row.posted_at = time.time()
            session.add(row)
            session.flush()
            for number, content in sealed.items():
                session.merge(PostedUpdate(job_id=job.id, number=number, content=content))
        if row.asks > posting.asks:
            job.asked_at = time.monotonic()
        if row.is_cancelled:
            self._finish(job, "cancelled")
        posting.count, posting.asks, posting.at = count, row.asks, time.monotonic()
        return state != "running"


def _first_post(session: Session, job: Job) -> PostedJob:
    session.execute(delete(PostedJob).where(PostedJob.posted_at < time.time() - ABANDONED_SECONDS))
    session.execute(_cancelling(job.owner, job.started_at))
    return PostedJob(id=job.id, owner=job.owner, started_at=job.started_at)


def _cancelling(owner: str, before: float) -> Update:
    earlier = (PostedJob.owner == owner, PostedJob.started_at < before)
    return update(PostedJob).where(*earlier, PostedJob.state == "running").values(is_cancelled=True)


def _report_from_afar(owner: str, job_id: str, seen: int, wait: float) -> Report:
    began, theirs = time.monotonic(), (PostedJob.id == job_id, PostedJob.owner == owner)
    try:
        with transaction() as session:
            session.execute(update(PostedJob).where(*theirs).values(asks=PostedJob.asks + 1))
        while True:
            with transaction(read_only=True) as session:
                row = session.scalar(select(PostedJob).where(*theirs))
                waited = time.monotonic() - began
                if row and row.is_cancelled:
                    return Report(job_id, "cancelled", seen=seen)
                if row and (row.state != "running" or row.count > seen):
                    return _read(session, row, seen)
                is_alive = row and time.time() - row.posted_at < SILENCE_SECONDS
                if row and is_alive and waited >= wait:
                    return _read(session, row, seen)
                if not is_alive and waited >= GRACE_SECONDS:
                    return cut_off(job_id)
            time.sleep(_LOOK_SECONDS)
    except StorageError as error:  # The job itself goes on, so the browser should ask again.
        time.sleep(wait)
        return Report(job_id, "running", message=str(error), seen=seen)


def _read(session: Session, row: PostedJob, seen: int) -> Report:
    unseen = (PostedUpdate.job_id == row.id, PostedUpdate.number.between(seen, row.count - 1))
    posted = session.scalars(select(PostedUpdate).where(*unseen).order_by(PostedUpdate.number))
    updates = tuple(unseal(f"{row.id} {each.number}", each.content) for each in posted)
    if any(content is None for content in updates):
        return cut_off(row.id)
    state = cast(State, row.state)
    return Report(row.id, state, row.share, row.message, updates, max(seen, row.count))
