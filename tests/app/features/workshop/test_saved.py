from base64 import b64decode

from mse_app.features.saved.store import own_scenarios
from mse_app.scenario.file import ScenarioFile
from mse_app.scenario.query import Query
from mse_app.scenario.scenario import Scenario
from tests.app.client import Direct, words
from tests.app.features.workshop.people import SCENARIO, Room

SEARCH = f"{SCENARIO}&mp=SlpI&mp.gain=0.5&goal=aav<0.1&seed=7"


def test_a_scenario_is_its_owners_until_shared(make_app):
    def act(client, name, search=SEARCH, **options):
        return client.act(f"saved.{name}", "/saved", search, **options)

    def led_to(client):
        return client.get(f"/s/{code}").location

    app = make_app(password="for members")
    owner, colleague = (Direct(app).sign_in("for members") for _member in "ab")
    for _twice in range(2):
        assert act(owner, "save", form={"name": "Plan B"})["state"] == "done"
    assert "already have" in act(owner, "save", SCENARIO, form={"name": "Plan B"})["message"]
    assert "gain" in act(owner, "save", f"{SEARCH}&mp.gain=x", form={"name": "Bad"})["message"]
    (code,) = [saved.code for saved in own_scenarios()]
    meant = ScenarioFile.of(Scenario(Query.parse(SEARCH)))
    assert ScenarioFile.of(Scenario(Query.parse(led_to(owner).partition("?")[2]))) == meant
    assert (
        ScenarioFile.parse(b64decode(act(owner, "download", "", argument=code)["download"][1]))
        == meant
    )

    page = words(colleague.draw(*led_to(colleague).split("?")))
    assert "has not shared it" in page and "Plan B" not in page
    assert act(colleague, "download", argument=code)["state"] == "failed"
    act(owner, "share", argument=code)
    assert led_to(colleague) == led_to(owner)
    for name in ("unshare", "delete"):
        assert act(colleague, name, argument=code)["state"] == "failed"

    room = Room(app, host=owner)
    room.host.do("set_objectives", search="", lock=True)
    guest = room.guest("Guest").client
    assert "/explore" not in led_to(guest)
    assert guest.act("saved.download", "/explore", SCENARIO, code)["state"] == "failed"

    act(owner, "unshare", argument=code)
    assert led_to(colleague).startswith("/saved")
    act(owner, "delete", argument=code)
    assert own_scenarios() == []
