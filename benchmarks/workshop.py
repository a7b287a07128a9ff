"""What a phone costs the server, and how soon it sees a change: python -m benchmarks.workshop"""

import os
import tempfile
import time
from collections.abc import Callable
from statistics import median

import psutil

from tests.app.client import Client
from tests.browser.driver import Visitor, chromium, serving

PHONES = 100
CHANGES = 6
STEPS = {"Priorities": "Send my points", "Vote": "The vote has not opened"}
AS_GUEST = {"X-Forwarded-For": "a phone"}  # A forwarded request is not from the laptop itself.


def command(client: Client, name: str, /, **given: object) -> None:
    client.post(f"/api/room/{name}", json=given).raise_for_status()


def costs(origin: str, code: str, process: psutil.Process) -> None:
    def milliseconds(ask: Callable[[Client], object], rounds: int) -> float:
        ask(phones[0])
        before = sum(process.cpu_times()[:2])
        for phone in phones * rounds:
            ask(phone)
        return 1000 * (sum(process.cpu_times()[:2]) - before) / (PHONES * rounds)

    phones = [Client(origin) for _phone in range(PHONES)]
    for number, phone in enumerate(phones):
        phone.session.headers.update(AS_GUEST)
        command(
            phone, "join", code=code, name=f"Phone {number}", group=("ngo", "science")[number % 2]
        )
        command(phone, "give_points", code=code, points={"mean_catch.median": 100})
    plain = milliseconds(lambda phone: phone.get("/assets/icons/fish.svg").raise_for_status(), 5)
    poll = milliseconds(lambda phone: phone.get(f"/api/room?code={code}").raise_for_status(), 5)
    ranks = milliseconds(lambda p: p.draw("/room", f"room={code}&room.step=points", False), 1)
    print(f"Server CPU with {PHONES} in the room: {plain:.1f} ms for a small fixed file")
    print(f"  {poll:.1f} ms for a poll, {poll / plain:.1f} times that")
    print(f"  {ranks:.1f} ms to redraw the rankings, {ranks / plain:.1f} times that")


def delays(host: Visitor, phone: Visitor) -> None:
    seconds = []
    for step, words in [*STEPS.items()] * (CHANGES // 2):
        button = host.page.locator(".room-steps").get_by_role("button", name=step)
        start = time.perf_counter()
        button.dispatch_event("click")
        phone.page.wait_for_function(
            "words => document.body.textContent.includes(words)", arg=words
        )
        seconds.append(time.perf_counter() - start)
        host.settle()
    print(f"From the facilitator's press to a phone: {median(seconds):.1f} s (target: about 2)")
    print(f"  at most {max(seconds):.1f} s in {CHANGES} changes")


def main() -> None:
    flags = ["--workshop", "--host", "127.0.0.1"]
    with (
        tempfile.TemporaryDirectory() as home,
        serving(flags=flags, env=os.environ | {"MSE_HOME": home}) as server,
    ):
        process = psutil.Process(server.pid)
        while process.cpu_percent(interval=1) > 5:  # It is still warming its kernels.
            pass
        form = {"question": "Which rule?"}
        opened = Client(server.origin).act(
            "lobby.open_room", "/workshop", "stock=plaice-3lno", form=form
        )
        code = opened["changes"]["room"]
        costs(server.origin, code, process)
        with chromium() as browser:
            host = Visitor(browser.new_page(), server.origin)
            phone = Visitor(browser.new_page(extra_http_headers=AS_GUEST), server.origin)
            joining = {"code": code, "name": "Timed", "group": "industry"}
            phone.page.request.post(f"{server.origin}/api/room/join", data=joining)
            for visitor in (host, phone):
                visitor.open(f"/room?room={code}")
            delays(host, phone)


if __name__ == "__main__":
    main()
