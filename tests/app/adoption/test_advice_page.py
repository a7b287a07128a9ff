"""The rule in force in the dashboard: who may keep its record, and what the record outlasts."""

import re
import threading
from base64 import b64decode
from concurrent.futures import ThreadPoolExecutor

import pytest

import mse_core
from mse_app import adoption
from mse_app.adoption.record import Record
from mse_app.storage.backup.restoring import restore
from mse_app.storage.backup.saving import back_up
from tests.app.adoption.members import PLAICE, adopt, offer, page, record
from tests.app.belongings import add_stock, join, open_room, upload
from tests.app.client import Direct, at_the_machine, words
from tests.app.features.workshop.people import Room
from tests.app.features.workshop.test_votes import app as either_database  # noqa: F401

YEAR_2011 = f"{PLAICE}&new.catch=2011:3&new.canada_fall=2011:300"


def history(stock="plaice-3lno"):
    return adoption.history(mse_core.load_stock(stock))


@pytest.fixture
def members(make_app):
    app = make_app(password="halibut")
    return [Direct(app).sign_in("halibut") for _member in range(2)]


@pytest.mark.slow
def test_advice_opens_on_the_rooms_decision_and_any_other_rule_is_a_trial(make_app):
    room = Room(app := make_app(workshop=True))
    host, search = room.host.client, f"room={room.code}"
    room.host.do("set_objectives", search="goal=mean_catch.median>=2", lock=True)
    guest = room.guest("Skipper")
    room.host.do("decide", mp="SlpIcap", reasons="Steady")
    assert "no rule is in force" in page(host, PLAICE)
    assert "members only" in adopt(guest.client, search, "SlpIcap", "adopting.adopt_decision")
    assert "no longer" in adopt(host, search, "cst", "adopting.adopt_decision")
    room.host.do("set_ended", is_ended=True)
    assert "in force from 2011" in adopt(host, search, "SlpIcap", "adopting.adopt_decision")
    (rule,) = history()
    assert (rule.room, rule.reason, rule.size["replicates"]) == (room.code, "Steady", 100)
    assert [goal.objective for goal in rule.objectives] == ["mean_catch.median>=2"]
    assert "rule in force" in room.host.refusal("delete_room")

    other = at_the_machine(app)
    shown = page(other, f"{YEAR_2011}&mp=cst&mp.tac=7")
    data = {"year": [2011], "catch": [3], "canada_fall": [300]}
    tac = mse_core.advise(mse_core.load_stock("plaice-3lno"), "SlpIcap", data, replicates=20).tac
    assert "This is a trial" not in shown and f"Record {tac:.5g} kt for 2012" in shown
    for key in ("trial", "adopt"):
        tried = page(other, trial := f"{YEAR_2011}&{key}=cst:tac=7")
        assert "This is a trial" in tried and '"7 kt"' in tried and "record_tac" not in tried
        assert "cannot be recorded" in record(other, trial, offer(other, YEAR_2011))
    assert len(history()) == 1


@pytest.mark.slow
def test_two_people_recording_one_year_get_one_entry(either_database, monkeypatch):  # noqa: F811
    people = [at_the_machine(either_database) for _person in range(2)]
    adopt(people[0], PLAICE, "SlpI")
    searches = [YEAR_2011, YEAR_2011.replace("300", "400")]
    offers = [*map(offer, people, searches)]
    both_have_read, add = threading.Barrier(2, timeout=60), Record.add

    def add_together(*arguments):
        both_have_read.wait()
        return add(*arguments)

    with monkeypatch.context() as patch, ThreadPoolExecutor(2) as pool:
        patch.setattr(Record, "add", add_together)
        told = [*pool.map(record, people, searches, offers, ["Ana", "Bo"])]
    _adoption, entry = history()
    loser = int(entry.by == "Ana")
    assert "was recorded as" in told[1 - loser]
    for said in (told[loser], record(people[loser], searches[loser], offers[loser])):
        assert re.search(rf"2012 is already recorded as [\d.]+ kt, by {entry.by} on", said)
    assert len(history()) == 2


@pytest.mark.slow
def test_a_sheet_stays_as_it_was_through_later_years_and_a_restore(members, tmp_path):
    def sheet():
        return b64decode(bo.act("standing.recorded_sheet", "/advice", PLAICE, "2")["download"][1])

    ana, bo = members
    adopt(ana, PLAICE, "SlpI")
    assert "has changed" in record(ana, YEAR_2011, offer(ana, YEAR_2011.replace("300", "400")))
    record(ana, YEAR_2011, offer(ana, YEAR_2011), "Ana <i>")
    first, later = sheet(), f"{PLAICE}&new.catch=2012:3&new.canada_fall=2011:310,2012:350"
    assert b"Recorded by Ana &lt;i&gt; on" in first
    assert "2013 was recorded" in record(bo, later, offer(bo, later))
    back_up(tmp_path / "backup.zip")
    restore(tmp_path / "backup.zip", replace=True)
    assert sheet() == first


@pytest.mark.slow
def test_the_record_follows_versions_and_goes_with_the_stock(members):
    owner, other = members
    first = add_stock(owner)
    adopt(owner, f"stock={first}&replicates=20", "current:tac=500,max_change=0.1", year=2025)
    added = owner.act("revise.add_year", "/manage", f"stock={first}&next.catch=777&next_tac=600")
    second = added["changes"]["stock"]
    for version in (first, second):
        assert "Record 540 t for 2026" in page(owner, f"stock={version}")
    record(owner, f"stock={second}", offer(owner, f"stock={second}"))
    assert history(first)[1].table["catch"][2025] == 777

    join(other, open_room(owner, second))
    lent = f"stock={second}&replicates=20"
    assert "Plan A" not in page(other, lent)
    assert "only lent" in adopt(other, lent, "current", year=2026)
    assert "download" not in other.act("standing.recorded_sheet", "/advice", lent, "2")
    upload(other)  # The same files make them an owner of the first version too.
    assert "Plan A" not in page(other, f"stock={first}&replicates=20")

    assert "The rule that was adopted" in words(owner.draw("/manage", f"stock={second}"))
    owner.act("revise.delete_stock", "/manage", argument=second)
    assert history(first) == []  # Though that version stays, for its other owner.


def test_a_saved_scenario_keeps_what_was_typed_into_advice(members):
    saved = members[0].act("saved.save", "/saved", f"{YEAR_2011}&last_tac=4", form={"name": "A"})
    link = re.search(r"/s/\w+", words(saved))[0]
    search = members[0].get(link).headers["Location"].partition("?")[2]
    assert "new.canada_fall=2011:300" in search and "last_tac=4" in search


def test_entries_count_towards_the_quota(members, configure):
    configure(quota_megabytes=0.001)
    assert "is in force" in adopt(members[0], PLAICE, "SlpI")
    assert "the most is" in adopt(members[0], PLAICE, "cst")
    assert "is in force" in adopt(members[1], PLAICE, "cst")
