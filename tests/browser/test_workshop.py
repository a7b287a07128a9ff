"""A facilitator and three phones, from opening the room to the report."""

import os
import re
import signal
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from tests.browser.driver import Visitor, serving

MARKUP = "<img src=x onerror=alert(1)>"
FORMULA = "=1+1"
PEOPLE = {"Skipper": "Industry", MARKUP: "NGO", FORMULA: "Science"}


class Server:
    """In workshop mode, on loopback, and able to come back at the same address."""

    def __init__(self, stack, home):
        self.stack, self.home, self.port = stack, home, 0
        self.start()

    def start(self):
        flags = ["--workshop", "--host", "127.0.0.1", "--port", str(self.port)]
        environment = os.environ | {"MSE_HOME": str(self.home)}
        self.running = self.stack.enter_context(serving(flags=flags, env=environment))
        self.port = urlsplit(self.running.origin).port

    def kill(self):
        os.kill(self.running.pid, getattr(signal, "SIGKILL", signal.SIGTERM))


@pytest.fixture
def workshop(browser, tmp_path):
    def arrive(width, height, **options):
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        page = stack.enter_context(context).new_page()
        page.on("dialog", lambda box: box.accept() if box.type == "confirm" else alerts.append(box))
        page.on("pageerror", lambda error: alerts.append(error))
        return Visitor(page, server.running.origin)

    alerts = []
    with ExitStack() as stack:
        server = Server(stack, tmp_path)
        # A forwarded request is not from the laptop itself, so it makes a guest.
        phones = [
            arrive(390, 844, extra_http_headers={"X-Forwarded-For": "a phone"}, color_scheme=scheme)
            for scheme in ("light", "dark", "light")
        ]
        yield server, arrive(1366, 768), phones
    assert alerts == []


def inspect(*visitors):
    for visitor in visitors:
        assert visitor.barriers() == []
        assert not visitor.scrolls_sideways()


def tap(visitor, name):
    visitor.page.get_by_role("button", name=name).first.click()


def see(visitors, words):
    for visitor in visitors:
        expect(visitor.page.get_by_text(words).locator("visible=true").first).to_be_visible()


def step(host, name):
    host.page.locator(".room-steps").get_by_role("button", name=name).click()


def join(host, phones):
    host.open("/workshop?stock=plaice-3lno&replicates=200&mp=SlpI")
    inspect(host)
    host.page.get_by_label("The question").fill(f"Which rule? {MARKUP}")
    tap(host, "Open the room")
    see([host], "0 people are here")
    link = urlsplit(host.page.locator(".qr").get_attribute("alt").split()[-1])
    for phone, (name, group) in zip(phones, PEOPLE.items(), strict=True):
        if phone is phones[0]:  # This one types the address and the code, and the others scan.
            phone.open("/")
            phone.page.get_by_label("Room code").fill(host.text(".invitation .code").lower())
        else:
            phone.open(f"{link.path}?{link.query}")
        phone.page.get_by_label("Your name").fill(name)
        phone.page.get_by_label("Your group").select_option(label=group)
        tap(phone, "Join")
        see([phone], f"Welcome, {name}")
    see([host], "3 people are here")
    see([host], MARKUP)
    inspect(host)


def agree_objectives(host, phones):
    step(host, "Objectives")
    see(phones, "Results stay hidden")
    phones[0].open("/explore?stock=plaice-3lno")
    assert "/workshop" in phones[0].page.url
    phones[0].page.get_by_role("link", name="Which rule?").click()
    host.page.get_by_label("Threshold").first.fill("80")
    see([host], "The phones do not show these changes yet")
    inspect(host)
    tap(host, "Agree and lock")
    see([host, *phones], "before results were opened")
    see(phones, "At least 80% chance")


def play_a_year(host, phones):
    step(host, "Game")
    tap(host, "Start the game")
    tap(phones[0], "Raise by 20%")
    tap(phones[1], "Close the fishery")
    phones[2].page.get_by_label("Or your own").fill("1,5")
    tap(phones[2], "Ask for it")
    see([host], "TACs received: 3 of 3")
    tap(host, "Play this year")
    see([host, *phones], "was 1.5 kt")
    inspect(phones[1])


def explore_and_propose(host, phones):
    host.follow("Explore")
    host.type("mp.gain", "0.5")
    for phone in phones:
        expect(phone.page.locator("#headline")).to_have_text(host.text("#headline"))
        expect(phone.page).to_have_url(re.compile(r"mp\.gain=0\.5"))
    assert "none were agreed" not in host.text(".summary")
    skipper = phones[0]
    skipper.settle()
    skipper.type("mp.gain", "0.25")
    see([skipper], "Exploring alone")
    inspect(skipper)
    tap(host, re.compile("^Room$"))
    step(host, "Rules")
    see(phones[1:], "Rules on the table")
    assert "/explore" in skipper.page.url
    tap(skipper, "Propose this rule")
    skipper.page.get_by_label("Why this one?").fill(f"Steadier {MARKUP}")
    tap(skipper, re.compile("^Propose$"))
    see([host, *phones], f"Steadier {MARKUP}")
    tap(host, "Pin for all")
    for visitor in (host, *phones):
        expect(visitor.page.locator(".entries-list .named").last).to_contain_text("0.25")
    inspect(host, phones[1])


def give_points(host, phones):
    step(phones[1], "Welcome")
    see(phones[1:2], "Exploring alone")
    phones[2].page.context.set_offline(True)
    step(host, "Priorities")
    see(phones[2:], "Not connected")
    phones[2].page.context.set_offline(False)
    tap(phones[1], "Back to the facilitator")
    favourites = ("Average catch", "Final stock size", "Risk that the catch cannot be taken")
    for phone, favourite in zip(phones, favourites, strict=True):
        phone.page.get_by_role("textbox", name=favourite).first.fill("90")
        tap(phone, "Send my points")
        see([phone], "add up to 90")
        for _tap in range(3):  # The third has no points left to give.
            tap(phone, "More points for: Yearly change")
        tap(phone, "Send my points")
        see([phone], "Ranked for you")
    see([host], "Points received: 3 of 3")
    see([host, *phones], "Every group gives at least 10 points")
    inspect(host, phones[1])


def vote_through_a_crash(server, host, phones):
    def rank(phone, *options):
        for option in options:
            phone.page.locator(f'[data-option="{option}"]').click()

    step(host, "Vote")
    tap(phones[2], "Explore alone")
    tap(host, "Open the vote")
    tap(phones[2], "Vote now")
    see([host, *phones], "Final stock")
    step(host, "Welcome")
    see([host], "The phones stay where they are")
    step(host, "Vote")
    rank(phones[0], 4, 0)
    tap(phones[0], "Send my vote")
    see(phones[:1], "Your vote is in: E, A")
    rank(phones[1], 1, 4)
    rank(phones[2], 4, 2, 2, 1)
    inspect(phones[1])
    server.kill()
    tap(phones[1], "Send my vote")
    see(phones[1:2], "Not sent yet")
    see([host], "Not connected")
    server.start()
    see(phones[1:2], "Your vote is in: B, E")
    phones[2].page.reload()  # Its half-made ballot survives.
    expect(phones[2].page.locator('[aria-pressed="true"]')).to_have_count(2)
    tap(phones[2], "Send my vote")
    see(phones[2:], "Your vote is in: E, B")
    see([host], "Ballots received: 3 of 3")
    assert "wins" not in host.text(".waiting")
    tap(host, "Close the vote")
    see([host, *phones], "0.25) wins: it beats every other rule")
    inspect(phones[1])


def decide_and_report(host, phones):
    def download(name):
        with host.page.expect_download() as arriving:
            tap(host, name)
        return arriving.value.path()

    step(host, "Decision")
    host.page.get_by_label("Reasons and conditions").fill("Review in 2015.")
    tap(host, "Record the decision")
    see([host, *phones], "The room chose: Survey")
    inspect(host)
    report = download("Report").read_text("utf-8")
    for words in ("Review in 2015.", "0.25) wins", "Steadier &lt;img", "before results were"):
        assert words in report
    assert MARKUP not in report
    with download("Excel workbook").open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    cells = [
        c for n in book.sheet_names for row in book.get_sheet_by_name(n).to_python() for c in row
    ]
    assert FORMULA in cells and f"Steadier {MARKUP}" in cells
    tap(phones[2], "Explore alone")
    see(phones[2:], "Exploring alone")
    tap(host, "End the workshop")
    see(phones, "This workshop has ended")
    see(phones, "The room chose: Survey")
    inspect(phones[1])


def save_the_scenario(host):
    host.open("/saved?stock=plaice-3lno&replicates=200&mp=SlpI&mp.gain=0.25")
    host.page.get_by_label("Name").fill(MARKUP)
    tap(host, re.compile("^Save$"))
    see([host], f"{host.origin}/s/")
    inspect(host)
    host.open(urlsplit(host.text(".link")).path)
    expect(host.control("mp.gain").locator("input:visible").first).to_have_value("0.25")


def test_a_whole_workshop(workshop):
    server, host, phones = workshop
    join(host, phones)
    agree_objectives(host, phones)
    play_a_year(host, phones)
    explore_and_propose(host, phones)
    give_points(host, phones)
    vote_through_a_crash(server, host, phones)
    decide_and_report(host, phones)
    save_the_scenario(host)
