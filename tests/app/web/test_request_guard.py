"""Every route, page, action and callback, from the registries, as people who must be kept out.

What is open is listed here by name, so that opening anything else fails a test.
"""

import re
from types import SimpleNamespace

import pytest
from dash import Input, Output

from mse_app.access import own_stocks
from mse_app.access.levels import Access
from mse_app.storage import Base, transaction
from mse_app.ui.page import ACTIONS, Outcome, pages
from mse_core.catalogue import user_stocks
from tests.app.adoption.members import adopt, offer, record
from tests.app.belongings import SECRET, add_stock, join, open_room, save
from tests.app.client import Direct, words

OPEN_ROUTES = {
    "/assets/<path:filename>",
    "/assets/common/all.<any(css, js):kind>",
    "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>",
    "/_favicon.ico",
    "/_dash-layout",
    "/_dash-dependencies",
    "/api/draw",  # These two check the page or the action.
    "/api/act",
    "/sign-in",
    "/sign-out",
    "/healthz",
}
ROOM_ROUTES = {"/api/room", "/api/room/<name>"}  # They check for a seat in the room themselves.
OPEN_PAGES = {"/workshop", "/room"}
GUESTS_PAGES = {"/explore", "/rules", "/compare", "/stock", "/learn", "/present"}
GUESTS_ACTIONS = {
    "designer.change_axis",
    "emulator.measure",
    "explore.pin",
    "explore.unpin",
    "export_menu.download",
    "export_menu.go_to_save",
    "export_menu.open_file",
    "fit.peel",
    "learn.set_tac",
    "reviews.add_review",
    "reviews.remove_review",
    "rules.explore_with",
    "slides.leave",
    "slides.present",
    "variants.explore",
    "variants.pin",
}
REFUSED = "for members only"
ROOMS_STOCK = "stock=plaice-3lno&replicates=20"


@pytest.fixture
def agency(make_app):
    """An owner of a private stock, with a room, a rule and a scenario; and three outsiders."""
    app = make_app(password="halibut")
    app.server.add_url_rule("/forgotten", "forgotten", lambda: "Declared without a level")
    owner = Direct(app).sign_in("halibut")
    stock = add_stock(owner)
    room = open_room(owner, stock, question=SECRET)
    own = f"stock={stock}&replicates=20"
    assert "is in force" in adopt(owner, own, "current", year=2025, name=SECRET)
    assert "was recorded" in record(owner, own, offer(owner, own), SECRET)
    link = re.search(r"/s/(\w+)", words(save(owner, SECRET, stock)))[1]
    return SimpleNamespace(
        app=app,
        owner=owner,
        stock=stock,
        room=room,
        link=link,
        search=f"stock={stock}&room={room}&link={link}&replicates=20",
        anonymous=Direct(app),
        guest=join(Direct(app), open_room(owner, "plaice-3lno")),
        other=Direct(app).sign_in("halibut"),
    )


def everything_stored():
    with transaction(read_only=True) as session:
        tables = {t.name: session.execute(t.select()).all() for t in Base.metadata.sorted_tables}
    return tables, {path: path.read_bytes() for path in user_stocks().rglob("*.*")}


def test_routes(agency):
    before, walked = everything_stored(), set()
    for rule in agency.app.server.url_map.iter_rules():
        walked.add(rule.rule)
        path = re.sub("<.*?>", agency.link, rule.rule.replace("<name>", "delete_room"))
        for method in rule.methods - {"OPTIONS"} if rule.rule not in OPEN_ROUTES else ():
            asked = {"query_string": {"code": agency.room}, "json": {"code": agency.room}}
            for outsider in (agency.anonymous, agency.guest):
                answer = outsider.send(method, path, **asked)
                is_sent_away = answer.headers.get("Location", "").startswith("/sign-in")
                assert answer.status_code == 403 or is_sent_away, (method, rule.rule)
            answer = agency.other.send(method, path, **asked)
            assert answer.status_code == 403 or rule.rule not in ROOM_ROUTES
            assert agency.stock not in answer.text + str(answer.headers), (method, rule.rule)
    assert walked > OPEN_ROUTES | ROOM_ROUTES | {"/forgotten"}
    assert everything_stored() == before
    assert agency.stock in agency.owner.get(f"/s/{agency.link}").headers["Location"]


@pytest.mark.slow
def test_pages(agency):
    def open_to(client, search):
        drawn = {path for path in pages() if REFUSED not in words(client.draw(path, search))}
        served = {path for path in pages() if client.get(f"{path}?{search}").status_code == 200}
        assert drawn == served
        return drawn

    assert open_to(agency.anonymous, ROOMS_STOCK) == OPEN_PAGES
    assert open_to(agency.guest, ROOMS_STOCK) == OPEN_PAGES | GUESTS_PAGES
    for search in ("", "stock=generic", f"{ROOMS_STOCK}&stock=generic", agency.search):
        assert open_to(agency.guest, search) == OPEN_PAGES
    for path in pages():
        for outsider in (agency.anonymous, agency.guest, agency.other):
            assert SECRET not in words(outsider.draw(path, agency.search)), path
    assert SECRET in words(agency.owner.draw("/explore", agency.search))


@pytest.mark.slow
def test_actions(agency):
    def open_to(client, search):
        replies = {name: client.act(name, "/explore", search) for name in ACTIONS}
        return {name for name, reply in replies.items() if REFUSED not in reply["message"]}

    before = everything_stored()
    assert open_to(agency.anonymous, ROOMS_STOCK) == set()
    assert open_to(agency.guest, agency.search) == set()
    with pytest.MonkeyPatch.context() as patch:  # Only access is in question, and some are slow.
        for name, (function, access) in ACTIONS.items():
            patch.setitem(ACTIONS, name, (stand_in_for(function), access))
        assert open_to(agency.guest, ROOMS_STOCK) == GUESTS_ACTIONS
    form = {"name": "Mine now", "question": "Mine now?", "first_year": "2026"}
    form |= dict.fromkeys(("adopted_by", "recorded_by", "withdrawn_by", "withdrawal"), "Me")
    for name in ACTIONS:
        for argument in (agency.stock, agency.room, agency.link, "yes", "csv", "current", "2"):
            reply = agency.other.act(name, "/explore", agency.search, argument, form)
            assert SECRET not in words(reply), name
            assert "download" not in reply or "template" in name, name
    assert everything_stored() == before


def sees_anything(client, stock, room):
    """Through any page, or any download."""
    search = f"stock={stock}&room={room}&replicates=20"
    replies = [client.draw(path, search) for path in pages()]
    replies += [
        client.act(name, "/explore", search, argument)
        for name, (_function, access) in ACTIONS.items()
        for argument in ("csv", "toml")
        if access is not Access.CHANGE
    ]
    return any(SECRET in words(reply) or stock in str(reply.get("download")) for reply in replies)


def sees_results(client, stock):
    return SECRET in words(client.draw("/explore", f"stock={stock}&replicates=20"))


@pytest.mark.slow
def test_access_is_not_passed_on_through_a_second_room(agency):
    owner, member, stock = agency.owner, agency.other, agency.stock
    search = f"stock={stock}&replicates=20"
    assert sees_results(join(member, agency.room, "Analyst"), stock)
    for name in ("lobby.open_room", "revise.export_stock"):
        refused = member.act(name, "/workshop", search, form={"question": "Mine?"})
        assert "only lent" in refused["message"]
    # Release 0.1.0 let such a room be opened, so some exist.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(own_stocks, "lend", lambda stock: None)
        second = open_room(member, stock)
    guest = join(Direct(agency.app), second)
    assert not sees_anything(guest, stock, second)
    owner.post("/api/room/set_ended", json={"code": agency.room, "is_ended": True})
    assert not sees_anything(member, stock, second)


@pytest.mark.slow
def test_a_members_room_lends_a_stock_only_while_it_is_shared(agency):
    owner, member, stock = agency.owner, agency.other, agency.stock
    owner.act("sharing.share_stock", "/manage", f"stock={stock}", "yes")
    second = open_room(member, stock, "Their question")
    guest = join(Direct(agency.app), second, "Deckhand")
    assert sees_results(guest, stock) and SECRET in words(guest.draw("/room", f"room={second}"))
    assert re.search('Their question[^"]*Deckhand', words(owner.draw("/manage", f"stock={stock}")))
    stopped = owner.act("sharing.share_stock", "/manage", f"stock={stock}", "no")
    assert SECRET not in words(guest.draw("/room", f"room={second}"))
    assert "Deckhand" not in words(stopped)
    assert not sees_anything(guest, stock, second) and not sees_anything(member, stock, second)


def stand_in_for(function):
    def stand_in(view):
        return Outcome()

    stand_in.__module__ = function.__module__
    return stand_in


def test_callbacks(make_app):
    app = make_app(password="halibut")
    assert not [name for name, each in app.callback_map.items() if "callback" in each]
    app.callback(Output("new", "data"), Input("old", "data"))(lambda data: SECRET)
    member = Direct(app).sign_in("halibut")
    guest = join(Direct(app), open_room(member, "plaice-3lno"))
    body = {
        "output": "new.data",
        "outputs": {"id": "new", "property": "data"},
        "inputs": [{"id": "old", "property": "data"}],
    }
    for client, answer in ((Direct(app), REFUSED), (guest, REFUSED), (member, SECRET)):
        assert answer in client.post("/_dash-update-component", json=body).text
