"""Sliders, a room of phones and a fit, all at once: python -m benchmarks.load

It starts its own gunicorn, Redis and PostgreSQL on loopback, and can be aimed at nothing else.
"""

import argparse
import secrets
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from random import Random

import numpy as np
import psutil
import psycopg

from benchmarks import crowd
from benchmarks.crowd import SCENARIO, Record, command, finished
from tests.app.client import Client
from tests.hosting.services import Gunicorn, PostgreSQL, Redis, missing_services

SIZES = {"seconds": (120, 600), "users": (30, 100), "phones": (100, 300), "workers": (2, 16)}
LONE_MOVES = 40
MOST_SLOWDOWN = 5
MOST_GROWTH = 1.1  # The last quarter's memory over the third's: caches fill in the first half.


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, (usual, most) in SIZES.items():
        parser.add_argument(
            f"--{name}", type=int, default=usual, choices=range(1, most + 1), metavar=f"1..{most}"
        )
    return parser.parse_args()


def visitor(web: Gunicorn) -> Client:
    """With a new connection for each request, as nginx makes, so any worker may get it."""
    client = Client(web.origin)
    client.session.headers["Connection"] = "close"
    return client


def open_room(facilitator: Client, phones: list[Client]) -> str:
    form = {"question": "Which rule?"}
    opened = facilitator.act("lobby.open_room", "/workshop", SCENARIO, form=form)
    code = finished(opened)["changes"]["room"]
    for number, phone in enumerate(phones):
        command(phone, "join", code=code, name=f"Phone {number}", group="industry")
    return code


def lone_user(user: Client) -> list[float]:
    record, luck = Record(), Random(0)
    for _move in range(LONE_MOVES):
        record.timed("slider", partial(crowd.move_slider, user, luck))
        time.sleep(0.2)
    assert not record.errors, record.errors
    return record.seconds["slider"]


def watch(web: Gunicorn, seconds: int, a_third_in: Callable[[], None]) -> list[float]:
    """The web workers' megabytes, second by second."""
    megabytes, start = [], time.monotonic()
    for second in range(seconds):
        if second == seconds // 3:
            threading.Thread(target=a_third_in).start()
        time.sleep(max(start + second + 1 - time.monotonic(), 0))
        megabytes.append(sum(worker.memory_info().rss for worker in web.children()) / 1e6)
    return megabytes


def run(web: Gunicorn, database: PostgreSQL, password: str, size: argparse.Namespace) -> bool:
    facilitator, fitter, *users = (visitor(web).sign_in(password) for _ in range(size.users + 2))
    phones = [visitor(web) for _ in range(size.phones)]
    for user in users:
        finished(user.draw("/explore", SCENARIO))
    code, form, record = open_room(facilitator, phones), crowd.refit_form(fitter), Record()
    crowd.fit(fitter, form, record.over)  # Any compiling happens here.
    before = processor_seconds(web)
    alone = lone_user(users[0])
    cost = (processor_seconds(web) - before)[0] / LONE_MOVES
    print(f"A lone user's move takes {1000 * cost:.0f} ms of the web workers' processor time")

    luck = Random(1)
    parts = [partial(crowd.slide, user, record, Random(luck.random())) for user in users]
    thinking = [None, *(luck.uniform(0, size.seconds / 4) for _ in phones)]
    for person, wait in zip((facilitator, *phones), thinking, strict=True):
        parts.append(partial(crowd.follow_room, person, record, Random(luck.random()), code, wait))
    parts.append(partial(crowd.keep_fitting, fitter, record, form))
    threads = [threading.Thread(target=part, daemon=True) for part in parts]
    open_vote = partial(
        record.timed, "open vote", lambda: command(facilitator, "open_vote", code=code)
    )
    workers, before = web.children(), processor_seconds(web)
    psutil.cpu_percent()  # The next call measures from here.
    for thread in threads:
        thread.start()
    try:
        megabytes = watch(web, size.seconds, open_vote)
        cores = (processor_seconds(web) - before) / size.seconds
        in_all = psutil.cpu_percent() / 100 * psutil.cpu_count()
    finally:
        record.over.set()
        for thread in threads:
            thread.join()

    with psycopg.connect(database.url) as connection:
        [(ballots,)] = connection.execute("SELECT count(*) FROM ballots")
    print(f"Cores busy: {in_all:.2f} in all; web workers {cores[0]:.2f}, this test {cores[1]:.2f}")
    more = {
        f"{ballots} ballots stored, from {size.phones} phones": ballots == size.phones,
        "No web worker was replaced": web.children() == workers,
    }
    return report(record, alone, megabytes, more)


def processor_seconds(web: Gunicorn) -> np.ndarray:
    groups = (web.children(), [psutil.Process()])
    return np.array([sum(sum(process.cpu_times()[:2]) for process in group) for group in groups])


def report(
    record: Record, alone: list[float], megabytes: list[float], more: dict[str, bool]
) -> bool:
    print(f"{'':14}{'count':>7}{'median ms':>11}{'p95 ms':>9}")
    for kind, seconds in {"lone slider": alone, **record.seconds}.items():
        median, high = 1000 * np.quantile(seconds, [0.5, 0.95])
        print(f"{kind:14}{len(seconds):7}{median:11.0f}{high:9.0f}")
    for error, count in record.errors.most_common(10):
        print(f"{count} × {error}")
    slowdown = np.quantile(record.seconds["slider"] or [np.nan], 0.95) / np.quantile(alone, 0.95)
    quarters = [part.mean() for part in np.array_split(np.repeat(megabytes, 4), 4)]
    memory = ", ".join(f"{quarter:.0f}" for quarter in quarters)
    slower = f"The slider's p95 is {slowdown:.1f} times a lone user's (at most {MOST_SLOWDOWN})"
    checks = {
        f"{record.errors.total()} errors": not record.errors,
        slower: slowdown <= MOST_SLOWDOWN,
        f"Memory by quarter: {memory} MB": quarters[3] <= MOST_GROWTH * quarters[2],
    } | more
    for claim, holds in checks.items():
        print("ok    " if holds else "MISSED", claim)
    return all(checks.values())


def main() -> None:
    size, password = options(), secrets.token_urlsafe()
    if reason := missing_services():
        sys.exit(reason)
    with Redis() as cache, PostgreSQL() as database:
        settings = {"PASSWORD": password, "REDIS_URL": cache.url, "DATABASE_URL": database.url}
        with Gunicorn({f"MSE_{name}": v for name, v in settings.items()}, size.workers) as web:
            is_met = run(web, database, password, size)
    sys.exit(not is_met)


if __name__ == "__main__":
    main()
