import threading

from mse_app.jobs.runner import Jobs
from mse_core import InputError


def endless(stopped):
    def work(progress):
        try:
            yield "first"
            while True:
                progress(0.5, "half")
                stopped.wait(0.005)
        finally:
            stopped.set()

    return work


def test_updates_arrive_once_and_in_order():
    jobs, released = Jobs(), threading.Event()

    def work(progress):
        yield 1
        released.wait(30)
        yield from (2, 3)

    job = jobs.submit("tab", work)
    first = jobs.report("tab", job, 0, 1, 30)
    released.set()
    rest = jobs.report("tab", job, first.seen, 9, 30)
    assert (first.state, first.updates, rest.state, rest.updates) == (
        "running",
        (1,),
        "done",
        (2, 3),
    )


def test_the_latest_request_wins_but_only_in_its_own_tab():
    jobs, mine, theirs = Jobs(), threading.Event(), threading.Event()
    jobs.submit("mine", endless(mine))
    other = jobs.submit("theirs", endless(theirs))
    jobs.submit("mine", lambda progress: iter([]))
    assert mine.wait(30)
    assert jobs.report("theirs", other, 0, 1, 30).state == "running"
    assert jobs.report("mine", other, 0, 1, 0).state == "failed"
    jobs.cancel("theirs")
    assert theirs.wait(30)
    assert jobs.report("theirs", other, 1, 1, 0).state == "cancelled"


def test_only_an_input_error_is_shown_in_its_own_words():
    def message(error):
        def work(progress):
            raise error

        jobs = Jobs()
        return jobs.report("tab", jobs.submit("tab", work), 0, 1, 30).message

    assert message(InputError("gain is too high")) == "gain is too high"
    assert "secret" not in message(KeyError("secret"))
