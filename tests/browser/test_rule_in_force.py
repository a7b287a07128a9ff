"""From a workshop to next year's quota, with the workshop's report and links as they were."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from mse_core import importing
from tests.browser.driver import Visitor
from tests.browser.test_add import choose_files
from tests.browser.test_workshop import inspect, see, step, tap, workshop  # noqa: F401

DISSENT = "Too hard on the inshore fleet"


def test_a_rooms_rule_sets_next_years_tac_and_its_report_stays(workshop):  # noqa: F811
    _server, host, (phone, *_others) = workshop
    host.open("/add")
    choose_files(host, "Choose files", importing.template("production"))
    host.press("Fit and explore")
    host.page.wait_for_url("**/explore?stock=*")
    stock = urlsplit(host.page.url).query.partition("&")[0]
    link = save_a_link(host, f"{stock}&replicates=200&mp=trend")
    headline = followed(host, link)

    room = hold_a_workshop(host, phone, f"{stock}&replicates=200&mp=trend")
    report = main_of(download(host, "Report"))
    assert "The room chose: Survey trend" in report and DISSENT in report
    put_in_force(host)

    host.open(f"/manage?{stock}")
    host.type("next.catch", "1400")
    host.type("next.survey", "60")
    host.press("Add 2025")
    host.page.wait_for_url("**/explore?*")
    assert stock not in host.page.url
    host.follow("Advice")
    tac = record_the_tac(host)

    host.follow("Stock")
    host.press("Refit and compare")
    host.page.get_by_role("checkbox", name="cpue").uncheck()
    host.press("Refit the model")
    host.page.wait_for_url(re.compile("refit="))
    host.follow("Advice")
    assert host.text("#tac .figure") == tac and "Recorded by Bo" in host.text("#tac")

    assert followed(host, link) == headline
    host.open(room)
    assert main_of(download(host, "Report")) == report
    amend_the_decision(host)


def download(visitor, name):
    with visitor.page.expect_download() as arriving:
        tap(visitor, name)
    return arriving.value.path().read_text("utf-8")


def main_of(page):
    """With its charts, but without the heading, which tells of a newer version."""
    return page.partition("</header>")[2].partition("<script>")[0]


def save_a_link(host, search):
    host.open(f"/saved?{search}")
    host.page.get_by_label("Name").fill("As we saw it")
    host.press(re.compile("^Save$"))
    return re.search(r"/s/\w+", host.text("main"))[0]


def followed(host, link):
    host.open(link)
    return host.text("#headline")


def hold_a_workshop(host, phone, search):
    host.open(f"/workshop?{search}")
    tap(host, "Open the room")
    see([host], "0 people are here")
    phone.open("/")
    phone.page.get_by_label("Room code").fill(host.text(".invitation .code"))
    phone.page.get_by_label("Your name").fill("Marta")
    phone.page.get_by_label("Your group").select_option(label="NGO")
    tap(phone, "Join")
    see([host], "1 person is here")
    step(host, "Objectives")
    tap(host, "Agree and lock")
    see([host], "before results were opened")
    step(host, "Rules")
    phone.page.get_by_label("Why this one?").fill(DISSENT)
    phone.page.locator('[data-command="propose"] button[type="submit"]').click()
    see([host], DISSENT)
    step(host, "Vote")
    tap(host, "Open the vote")
    phone.page.locator("[data-option]", has_text="Survey trend").first.click()
    tap(phone, "Send my vote")
    see([host], "Ballots received: 1 of 1")
    tap(host, "Close the vote")
    see([host], "wins: it beats every other rule")
    step(host, "Decision")
    tap(host, "Record the decision")
    see([host], "The room chose: Survey trend")
    tap(host, "End the workshop")
    see([host], "its record is closed")
    host.settle()
    return host.page.url.removeprefix(host.origin)


def put_in_force(host):
    host.page.get_by_label("Name of the rule").fill("Plan <b>A</b>")
    host.page.locator(".signed").get_by_label("Your name").fill("Ana")
    host.page.get_by_label("Review date").fill("soon")
    host.press("Put it in force")
    assert "must be a year, or a day" in host.text(".signed")
    inspect(host)
    host.page.get_by_label("Review date").fill("2026")
    host.press("Put it in force")
    see([host], "Plan <b>A</b> is in force from 2025")
    host.press("Get the TAC", "link")
    assert "TAC for 2025" in host.text("#tac")
    host.press(re.compile(r"^Record .* for 2025"))


def record_the_tac(host):
    assert re.match(r"TAC for 2026.*Plan <b>A</b>.*Not recorded yet", host.text("#tac"), re.DOTALL)
    assert "review is due" in host.page.locator("#cautions").text_content()
    tac = host.text("#tac .figure")
    inspect(host)
    host.choose("trial", "Try: Recent catch")
    assert "This is a trial" in host.text(".summary") and "Trial TAC" in host.text("#tac")
    expect(host.page.get_by_role("button", name=re.compile("^Record "))).to_have_count(0)
    host.page.get_by_text("Adopt this rule").click()
    inspect(host)
    host.press("Back to the rule in force")
    host.page.locator(".recording").get_by_label("Your name").fill("Bo")
    host.press(f"Record {tac} for 2026")
    assert "Recorded by Bo" in host.text("#tac") and tac in host.text(".record-list")
    drawn = {trace["name"]: trace for trace in host.plotted("tacs")["data"]}
    assert drawn["Recorded TAC"]["x"] == [2025, 2026] and drawn["Catch"]["y"][-1] == 1400
    drawn = {trace["name"]: trace for trace in host.plotted("check-1")["data"]}
    assert drawn["What happened"]["y"][-1] == 60 and drawn["Foreseen"]["x"][0] == 2025
    inspect(host)

    sheet = Visitor(host.page.context.new_page(), "")
    sheet.page.set_content(download(host, "Advice sheet"))
    sheet.page.wait_for_selector("body[data-drawn]")
    assert sheet.text("#tac") == tac and sheet.errors == []
    assert sheet.text("#working") == host.text("#working")
    inspect(sheet)
    sheet.page.close()
    return tac


def amend_the_decision(host):
    host.page.get_by_text("Amend the decision").click()
    form = host.page.locator('[data-command="amend"]')
    form.get_by_label("Reasons and conditions").fill("Review in 2026.")
    form.get_by_label("Your name").fill("Ana")
    form.get_by_label("Why").fill("The minutes left this out")
    tap(host, "Amend it")
    see([host], "Put in: the reasons")
    inspect(host)
    assert "The minutes left this out" in download(host, "Report")
