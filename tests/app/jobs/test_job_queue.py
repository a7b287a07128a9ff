"""The queue of heavy jobs, under a processor clock that the test moves."""

import threading

import pytest

from mse_app.access.visitor import Visitor, acting_as
from mse_app.jobs import job_queue
from mse_app.jobs import runner as jobs_module
from mse_app.jobs.job_queue import one_step
from mse_app.jobs.runner import Jobs
from mse_app.jobs.shared import SharedJobs
from mse_app.storage import StorageError
from tests.hosting.services import until


class Held:
    """A job that has used `seconds` of the processor, and steps on until it is let go."""

    def __init__(self, jobs, name, seconds=60):
        self.jobs, self.name, self.seconds = jobs, name, seconds
        self.steps, self.go = 0, threading.Event()
        self.id = jobs.submit(name, self.work)

    def work(self, progress):
        job_queue._current.get()[1].used = self.seconds
        while not self.steps or not self.go.wait(0.005):
            progress(0.5, "stepping")
            self.steps += 1
        yield self.name

    def report(self, wait=0):
        return self.jobs.report(self.name, self.id, 0, 9, wait)

    def says(self, words):
        return until(lambda: words in self.report().message, 30)


@pytest.fixture
def jobs(configure, monkeypatch):
    configure(heavy_jobs=1, heavy_queue=2)
    monkeypatch.setattr(job_queue, "LIGHT_CLOCK_SECONDS", 1000)
    monkeypatch.setattr(jobs_module, "_UNWATCHED_SECONDS", 1000)
    made = Jobs()
    made._queue = job_queue.JobQueue(clock=lambda: 0)
    yield made
    made.close(grace=0)


def test_heavy_jobs_wait_in_order_then_are_refused_while_sliders_go_on(jobs):
    first = Held(jobs, "first")
    assert first.says("stepping")
    second = Held(jobs, "second")
    assert second.says("Waiting for 1 other job")
    third = Held(jobs, "third")
    assert third.says("Waiting for 2 other jobs")
    assert "busy" in Held(jobs, "fourth").report(30).message
    slider = Held(jobs, "slider", seconds=0)
    slider.go.set()
    assert slider.report(30).updates == ("slider",)
    assert (second.steps, third.steps) == (0, 0)
    jobs.cancel("second")
    assert third.says("Waiting for 1 other job")
    first.go.set()
    assert third.says("stepping") and second.steps == 0


def test_one_person_with_many_tabs_neither_shuts_out_nor_holds_up_another(jobs):
    with acting_as(Visitor("guest", is_member=False)):
        tabs = [Held(jobs, f"tab {number}", seconds=1) for number in range(3)]
        assert until(lambda: sum("Waiting" in tab.report().message for tab in tabs) == 2, 30)
        assert "busy" in Held(jobs, "one more", seconds=1).report(30).message
    with acting_as(Visitor("facilitator", is_member=True)):
        report = Held(jobs, "report", seconds=3)
    assert report.says("stepping") and all(tab.says("Waiting") for tab in tabs)


def test_a_job_that_cannot_be_posted_is_answered_by_its_own_worker(configure, monkeypatch):
    def full(*_arguments):
        raise StorageError("The disk is full.")

    monkeypatch.setattr(SharedJobs, "_post", full)
    worker = SharedJobs(lambda: True)
    held = Held(worker, "page", seconds=0)
    threading.Timer(0.3, held.go.set).start()
    assert held.report().updates == ("page",)
    worker.close(grace=0)


def test_a_short_job_and_a_watched_one_go_first(jobs):
    fit = Held(jobs, "fit")
    assert fit.says("stepping")
    page = Held(jobs, "page", seconds=3)
    assert page.says("stepping") and fit.says("Waiting")
    jobs._jobs["page"].asked_at -= 100
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jobs_module, "_UNWATCHED_SECONDS", 90)
        assert fit.says("stepping")


def test_a_job_never_waits_inside_a_step_that_others_may_need(jobs):
    assert Held(jobs, "fit").says("stepping")

    def work(progress):
        with one_step():
            job_queue._current.get()[1].used = 60
            progress(0.5, "inside")
        yield "stepped"
        progress(1, "outside")

    job = jobs.submit("run", work)
    assert jobs.report("run", job, 0, 1, 30).updates == ("stepped",)
    assert until(lambda: "Waiting" in jobs.report("run", job, 1, 1, 0).message, 30)


def test_processor_time_is_divided_among_the_jobs_at_work(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(job_queue, "time", type("Time", (), {"monotonic": lambda: now[0]}))
    shared = job_queue.JobQueue(clock=lambda: now[0])
    one, two = (job_queue.QueueEntry(print, bool, began=0) for _ in range(2))
    with shared.running(one):
        now[0] += 1
        with shared.running(two):
            now[0] += 1
    assert (one.used, two.used) == (1.5, 0.5)


def test_a_slider_passes_a_queue_of_whole_pages(jobs, monkeypatch):
    monkeypatch.setattr(job_queue, "_HEAD_START_SECONDS", 60)
    first, order = Held(jobs, "first", seconds=0), []
    assert first.says("stepping")

    def submit(name, is_whole_page):
        job = jobs.submit(name, lambda progress: iter([order.append(name)]), is_whole_page)
        assert jobs.report(name, job, 0, 1, 0.02).state == "running"

    for page in range(10):
        submit(f"page {page}", True)
    submit("slider", False)
    first.go.set()
    assert until(lambda: len(order) == 11, 30) and order.index("slider") <= 2


def test_one_visitor_may_start_only_so_many(jobs, configure):
    configure(heavy_per_minute=2)

    def outcome(who):
        with acting_as(Visitor(who, True)):
            held = Held(jobs, who)
        held.go.set()
        return held.report(30).state

    assert list(map(outcome, "aaab")) == ["done", "done", "failed", "done"]


def test_workers_that_share_only_sqlite_pass_on_each_update_and_the_latest_job_wins(configure):
    one, two = SharedJobs(lambda: True), SharedJobs(lambda: True)
    earlier = Held(one, "tab", seconds=0)
    assert earlier.says("stepping")
    later = Held(two, "tab", seconds=0)
    assert later.says("stepping") and until(lambda: earlier.report().state == "cancelled", 30)
    later.go.set()
    assert until(lambda: one.report("tab", later.id, 0, 1, 1).state == "done", 30)
    for worker in (one, two, two):  # Again, as a browser does when an answer is lost.
        assert worker.report("tab", later.id, 0, 1, 0).updates == ("tab",)
        assert worker.report("tab", later.id, 0, 1, 0).seen == 1
    assert one.report("tab", later.id, 1, 1, 0).updates == ()


def test_closing_cuts_off_what_runs_and_takes_no_more(jobs):
    fit = Held(jobs, "fit")
    assert fit.says("stepping")
    jobs.close(grace=0.01)
    assert (fit.report().state, fit.says("cut off")) == ("failed", True)
    with pytest.raises(job_queue.Busy):
        Held(jobs, "late")
