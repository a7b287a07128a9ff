import shutil

import pytest

from mse_app.scenario.query import Query
from mse_core.catalogue import user_stocks
from tests.app.belongings import SECRET, add_stock, join, open_room
from tests.app.client import Direct, at_the_machine, words


@pytest.fixture
def people(make_app):
    app = make_app(password="halibut")
    return Direct(app).sign_in("halibut"), Direct(app).sign_in("halibut"), Direct(app)


def opens(client, stock):
    return SECRET in words(client.draw("/explore", f"stock={stock}&replicates=20"))


def sees(client, stock):
    """By its link, and in the menu of stocks, which must agree."""
    by_link = opens(client, stock)
    menu = words(client.draw("/explore", "stock=plaice-3lno&replicates=20"))
    assert "members only" in menu or (stock in menu) == by_link
    return by_link


def share(client, stock, answer="yes"):
    return client.act("sharing.share_stock", "/manage", f"stock={stock}", answer)["state"]


def delete(client, stock):
    return client.act("revise.delete_stock", "/manage", f"stock={stock}", stock)["state"]


@pytest.mark.slow
def test_a_stock_is_private_until_shared_and_only_its_owner_changes_it(people):
    owner, other, anonymous = people
    stock = add_stock(owner)
    assert (sees(owner, stock), sees(other, stock)) == (True, False)
    assert stock not in words(other.draw("/explore", f"stock={stock[:-1]}"))  # Nor as a hint.
    assert share(owner, stock) == "done"
    assert (sees(other, stock), sees(anonymous, stock)) == (True, False)
    assert (share(other, stock, "no"), delete(other, stock)) == ("failed", "failed")
    edited = owner.act("revise.save_changes", "/manage", f"stock={stock}&edit.unit=kg")
    earlier, stock = stock, edited["changes"]["stock"]
    assert stock != earlier and sees(other, stock) and opens(other, earlier)
    assert share(owner, stock, "no") == "done"
    assert not sees(other, stock) and not opens(other, earlier)


@pytest.mark.slow
def test_two_who_add_the_same_stock_cannot_take_it_from_each_other(people):
    first, second, _anonymous = people
    stock = add_stock(first)
    assert add_stock(second) == stock
    assert delete(first, stock) == "done"
    assert (sees(first, stock), sees(second, stock)) == (False, True)
    assert delete(second, stock) == "done"
    assert list(user_stocks().iterdir()) == []


@pytest.mark.slow
def test_a_room_lends_its_stock_while_it_lasts(people):
    owner, other, guest = people
    stock = add_stock(owner)
    code = open_room(owner, stock)
    assert sees(join(guest, code), stock) and sees(join(other, code, "Analyst"), stock)
    assert delete(other, stock) == "failed"
    owner.post("/api/room/set_objectives", json={"code": code, "search": "", "lock": True})
    chosen = Query.parse(guest.get(f"/api/room?code={code}").json["scenario"]).get("pin")
    owner.post("/api/room/decide", json={"code": code, "mp": chosen, "reasons": ""})
    owner.post("/api/room/set_ended", json={"code": code, "is_ended": True})
    assert "The room chose" in words(guest.draw("/room", f"room={code}"))
    assert (sees(guest, stock), sees(other, stock)) == (False, False)


@pytest.mark.slow
def test_a_local_stock_stays_hidden_on_a_server_unless_an_administrator_names_it(make_app):
    app = make_app()
    stock = add_stock(at_the_machine(app))
    assert sees(at_the_machine(app), stock)  # In another browser.
    member = Direct(make_app(open=True))
    assert not sees(member, stock)
    shutil.copytree(user_stocks() / stock, user_stocks() / "agency-cusk")
    assert sees(member, "agency-cusk") and delete(member, "agency-cusk") == "failed"
