"""The people of the load test. Each asks of the server what a browser would."""

import random
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from tests.app.client import Client

SCENARIO = "stock=plaice-3lno&mp=SlpI"
SLIDER_SECONDS = 2.0
POLL_SECONDS = 1.2  # As in assets/pages/workshop.js.


class Record:
    def __init__(self) -> None:
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.errors: Counter[str] = Counter()
        self.over = threading.Event()
        self._lock = threading.Lock()

    def timed(self, kind: str, step: Callable[[], Any], due: float | None = None) -> None:
        """Counted from when it was `due`, so that being held up by the last step shows."""
        start = due or time.monotonic()
        try:
            step()
        except Exception as error:
            with self._lock:
                self.errors[f"{kind}: {str(error)[:120]}"] += 1
        else:
            with self._lock:
                self.seconds[kind].append(time.monotonic() - start)

    def beats(self, period: float, luck: random.Random) -> Iterator[float]:
        """When each step is due. Of those missed during a slow one, only the last is made."""
        due = time.monotonic() + luck.uniform(0, period)
        while not self.over.wait(max(due - time.monotonic(), 0)):
            yield due
            due += period * max((time.monotonic() - due) // period, 1)


def finished(reply: dict[str, Any]) -> dict[str, Any]:
    assert reply["state"] == "done" and not reply.get("problems"), (
        reply["message"] or reply["problems"]
    )
    return reply


def command(person: Client, name: str, /, **arguments: Any) -> None:
    response = person.post(f"/api/room/{name}", json=arguments)
    assert response.status_code == 200, response.text


def move_slider(user: Client, luck: random.Random) -> None:
    """To a value that nobody has tried, so that no cache holds the answer."""
    search = f"{SCENARIO}&mp.gain={luck.uniform(0.1, 2):.7f}"
    assert finished(user.draw("/explore", search, rebuild=False))["slots"]["b_bmsy"]["data"]


def slide(user: Client, record: Record, luck: random.Random) -> None:
    for due in record.beats(SLIDER_SECONDS, luck):
        record.timed("slider", lambda: move_slider(user, luck), due)


def follow_room(
    phone: Client, record: Record, luck: random.Random, code: str, thinking: float | None
) -> None:
    """Poll, draw the room when it changes, and vote. The facilitator has no `thinking` time."""
    status: dict[str, Any] = {}
    drawn, votes_at = None, None

    def poll() -> None:
        response = phone.get(f"/api/room?code={code}")
        assert response.status_code == 200, response.text
        status.update(response.json())

    def vote() -> None:
        # The database is new, so this is its first vote.
        command(phone, "cast_ballot", code=code, vote=1, ranking=luck.sample(range(2), 2))

    for due in record.beats(POLL_SECONDS, luck):
        record.timed("poll", poll, due)
        state = status.get("revision"), status.get("activity") if thinking is None else None
        if drawn not in (None, state):
            record.timed("room page", lambda: finished(phone.draw(*status["page"].split("?"))))
        drawn = state if status else None
        if status.get("ballot") and thinking is not None:
            votes_at = votes_at or due + thinking
            if due >= votes_at:
                record.timed("ballot", vote)
                votes_at = float("inf")


def refit_form(user: Client) -> dict[str, Any]:
    """The Stock page's form, with one index unticked."""

    def fields(part: Any) -> Iterator[tuple[str, Any]]:
        if isinstance(part, dict) and isinstance(name := part.get("id"), dict) and "name" in name:
            yield name["name"], part.get("value")
        for inner in part.values() if isinstance(part, dict) else part:
            if isinstance(inner, dict | list):
                yield from fields(inner)

    form = dict(fields(finished(user.draw("/stock", f"{SCENARIO}&topic=refit"))))
    return form | {"indices": form["indices"][1:]}


def fit(user: Client, form: dict[str, Any], over: threading.Event) -> None:
    reply = user.ask("act", form, action="refit_form.run", path="/stock", search=SCENARIO)
    while reply["state"] == "running":
        if over.is_set():
            user.ask("act", job=reply["job"], seen=reply["seen"], cancel=True)
            return
        reply |= user.ask("act", job=reply["job"], seen=reply["seen"])
    assert finished(reply).get("changes"), reply.get("said") or reply["slots"]


def keep_fitting(user: Client, record: Record, form: dict[str, Any]) -> None:
    while not record.over.wait(0.1):
        record.timed("fit", lambda: fit(user, form, record.over))
