"""Rules that refit a catch-at-age model, on every page that can meet one."""

import json

import pytest

from mse_app.access.visitor import Visitor, acting_as
from mse_app.results.full_runs import NotRun, keeping
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from mse_core import InputError, load_stock, tune
from mse_core.progress import Cancelled, silent
from mse_core.simulation import execution
from tests.app.belongings import open_room
from tests.app.client import at_the_machine, words

pytestmark = pytest.mark.slow

MP = "ices_msy:assessment=catch_at_age"
RUN = "stock=sole-north-sea&replicates=12&years=5&pin="
FULL = f"{RUN}&mp=ices_msy&mp.assessment=catch_at_age"


@pytest.fixture
def client(make_app):
    return at_the_machine(make_app())


@pytest.fixture
def made(monkeypatch):
    """The full runs that were started."""
    started, project = [], execution.project_refitting

    def counted(pairs, *arguments, **options):
        started.extend(pairs)
        return project(pairs, *arguments, **options)

    monkeypatch.setattr(execution, "project_refitting", counted)
    return started


def press(client, path, search):
    asked = client.ask("draw", path=path, search=search, rebuild=True, makes_full_runs=True)
    return client.follow("draw", asked)


def test_no_link_or_slider_starts_a_full_run(client, made):
    for path in ("/explore", "/compare", "/present", "/hindsight"):
        reply = client.draw(path, FULL)
        assert reply["state"] == "done" and "Make the full run" in words(reply["waiting"]), path
    moved = client.follow("draw", client.ask("draw", path="/explore", search=FULL, is_moving=True))
    assert moved["waiting"] and moved["slots"] == {"headline": []}
    assert not made


def test_one_press_serves_every_page_until_a_setting_moves(client, made):
    assert "waiting" not in (reply := press(client, "/explore", FULL))
    assert "Use these settings" in words(reply)
    for path in ("/explore", "/present"):
        assert "waiting" not in client.draw(path, FULL), path
    assert len(made) == 1
    assert client.draw("/explore", f"{FULL}&mp.fraction=0.5")["waiting"]


def test_the_fold_measures_a_full_run_and_hands_it_to_the_sliders(client, made):
    emulated = f"{RUN}&mp=ices_msy&mp.fraction=0.8"
    assert "None has been made" in words(client.draw("/explore", emulated)) and not made
    assert client.act("emulator.measure", "/explore", emulated)["changes"] == {"emulator": "true"}
    (button,) = [*_edits(client.draw("/explore", emulated), "Use these settings")]
    assert button["mp.fraction"] == "0.8" and float(button["mp.assessment_sd"]) > 0
    applied = Query.parse(emulated).changed(button)
    assert "In use" in words(client.draw("/explore", str(applied))) and len(made) == 1
    moved = applied.changed({"mp.fraction": "0.7"})
    assert "None has been made" in words(client.draw("/explore", str(moved)))


def _edits(part, label):
    if isinstance(part, dict) and part.get("children") == label:
        yield json.loads(part["data-edit"])
    elif isinstance(part, dict | list):
        for inner in part.values() if isinstance(part, dict) else part:
            yield from _edits(inner, label)


def test_searches_say_why_not_and_offer_the_emulator(client, made):
    for tool in ("tune", "tune&task=best", "map", "frontier"):
        reply = press(client, "/frontier", f"{FULL}&tool={tool}&rules=ices_msy")
        assert "too slow" in words(reply) and "Make the full run" not in words(reply), tool
    assert next(_edits(reply, "Use the emulator"))["mp.assessment"] == "emulated"
    with pytest.raises(InputError, match="up to 200 futures"):
        tune(load_stock("sole-north-sea"), MP, until="risk3<0.05", replicates=201)
    assert not made


def test_a_report_makes_its_own_runs_and_a_room_refuses_the_rule(client):
    search = FULL.replace("&mp=", "&om=onward&mp=")
    assert client.act("export_menu.download", "/compare", search, "html")["download"]
    refused = client.act("lobby.open_room", "/workshop", FULL, form={"question": "Which?"})
    assert "A room needs its results at once" in refused["message"]
    code = open_room(client, "sole-north-sea")
    pinned = client.post("/api/room/pin_rule", json={"code": code, "mp": MP})
    assert "A room needs its results at once" in pinned.text


def test_a_full_rule_sets_the_number_of_futures_for_all(configure):
    def read(more):
        scenario = Scenario(Query.parse(f"stock=sole-north-sea&mp=ices_msy{more}"))
        return scenario.study.size.replicates, [*scenario.problems]

    assert read("")[0] > 200
    assert read(f"&pin={MP}") == (200, [])
    assert read(f"&pin={MP}&replicates=600") == (600, [])
    assert read(f"&pin={MP}&replicates=5000") == (200, ["replicates"])


def test_a_guest_starts_none_and_a_cancelled_run_leaves_nothing(make_app, made):
    def cancel(share, message):
        if share > 0:
            raise Cancelled

    with make_app().server.app_context():
        scenario = Scenario(Query.parse(FULL))
        study, rule = scenario.study, scenario.current.procedure
        guest = acting_as(Visitor("guest", is_member=False))
        with guest, keeping(True, silent), pytest.raises(NotRun, match="Only members"):
            study.pool(rule)
        assert not made
        with keeping(True, cancel), pytest.raises(Cancelled):
            study.pool(rule)
        with keeping(False, silent), pytest.raises(NotRun):
            study.pool(rule)
