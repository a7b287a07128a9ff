"""An ended room is read-only, and whatever is done to it afterwards shows in its report."""

import html
import io
from base64 import b64decode

import pytest
from python_calamine import load_workbook

from mse_app.access import audit
from mse_app.features.workshop.room.seats import COMMANDS
from mse_app.storage import Base, transaction
from tests.app.features.workshop.test_guards import attempt

DISSENT = "This rule ruins the inshore fleet"
AFTER_THE_END = {"set_ended", "reopen", "amend", "delete_room"}


@pytest.fixture
def ended(locked):
    locked.dissenter = locked.guest("Marta", "ngo").do("propose", mp="cst", comment=DISSENT)
    locked.host.do("decide", mp="SlpIcap", reasons="Steady").do("set_ended", is_ended=True)
    return locked


def report(room):
    page = b64decode(room.host.download("html")["download"][1]).decode()
    return html.unescape(page.partition("<main>")[2].partition("</main>")[0])


def everything():
    with transaction(read_only=True) as session:
        return {t.name: session.execute(t.select()).all() for t in Base.metadata.sorted_tables}


def test_no_command_changes_an_ended_room(ended):
    before = everything()
    for name in COMMANDS.keys() - AFTER_THE_END - {"join"}:
        for person in (ended.host, ended.dissenter):
            is_looking = (name, person) == ("show", ended.host)
            assert (attempt(person, name).status_code == 200) == is_looking, name
    assert "has ended" in ended.stranger().refusal("join", name="Late", group="ngo")
    assert "record is closed" in ended.host.refusal("decide", mp="cst", reasons="")
    assert everything() == before


def test_the_report_keeps_a_dissenter_who_was_removed_after_a_reopening(ended):
    assert "Since the end" not in report(ended)
    assert "cannot be left empty" in ended.host.refusal("reopen", by="Ana", why=" ")
    for _again in range(2):
        ended.host.do("reopen", by="Ana <b>", why="A late objection")
    ended.host.do("remove_person", person=ended.stored.people[0].id).do("unpin_rule", mp="cst")
    ended.host.do("decide", mp="SlpI", reasons="Steady").do("set_ended", is_ended=True)
    told = report(ended)
    assert "reopened or amended after the end" in told and told.count("Reopened") == 1
    for words in (
        "Ana <b>",
        "A late objection",
        "Taken out: a participant: Marta",
        DISSENT,
        "Taken out: a rule on the table: Constant catch",
        "Taken out: the decision: Survey trend, capped\n",
        "Put in: the decision: Survey trend<",
    ):
        assert words in told
    assert "the reasons" not in told


def test_an_amendment_leaves_the_room_closed_and_is_in_the_workbook(ended):
    amendment = {"mp": "SlpIcap", "reasons": "Steady catches", "by": "Ana", "why": "Clearer"}
    ended.host.do("amend", **amendment).do("amend", **amendment)
    assert "not on the table" in ended.host.refusal("amend", **amendment | {"mp": "SlpI:gain=2"})
    assert ended.dissenter.poll().status_code == 403
    assert ended.host.sees("decision").count("Decision amended") == 1
    book = load_workbook(io.BytesIO(b64decode(ended.host.download("xlsx")["download"][1])))
    (row,) = [row for row in book.get_sheet_by_name("Workshop").to_python() if "Clearer" in row]
    assert row[4] == "Taken out: the reasons: “Steady”\nPut in: the reasons: “Steady catches”"


def test_a_reopening_without_a_reason_says_so(ended):
    ended.host.do("set_ended", is_ended=False)
    assert "No reason was given." in ended.host.sees("decision")


def test_every_change_is_logged_and_outlasts_the_room(ended):
    ended.host.refusal("decide", mp="cst", reasons="")
    ended.host.do("delete_room")
    logged = audit.entries(ended.code)
    actions = ["open", "set_objectives", "join", "propose", "decide", "set_ended", "delete_room"]
    assert [entry.action for entry in logged] == actions
    assert logged[4].details == {"mp": "SlpIcap"}
    assert logged[2].actor_id == logged[3].actor_id != logged[4].actor_id
    assert DISSENT not in str([entry.details for entry in logged])
