import json
import re

import pytest

from mse_app.access import audit, quota
from mse_app.access.holdings import holdings, refit_path
from mse_app.access.visitor import Visitor, acting_as
from mse_core.catalogue import user_stocks
from mse_core.errors import InputError
from mse_core.files import write_whole
from tests.app.belongings import SECRET, add_stock, open_room, save, upload
from tests.app.client import Direct, words

PASSWORDS = {"password": "halibut", "admin_password": "a longer turbot"}


def belongings(client):
    stock = add_stock(client)
    save(client, "Kept scenario", stock)
    return stock, open_room(client, stock)


def has(client, stock, room):
    return [
        SECRET in words(client.draw("/")),
        "Kept scenario" in words(client.draw("/saved")),
        client.get("/api/room", query_string={"code": room}).status_code == 200,
    ]


@pytest.mark.slow
def test_what_a_lost_cookie_owned_can_be_handed_back(make_app):
    app = make_app(**PASSWORDS)
    before, after = (Direct(app).sign_in("halibut") for _ in range(2))
    stock, room = belongings(before)
    assert has(after, stock, room) == [False] * 3
    old, new = (
        re.search(r"\b[0-9a-f]{32}\b", words(c.draw("/saved")["layout"]))[0]
        for c in (before, after)
    )
    asked = {"argument": f"{old}/", "form": {"to": new}}
    assert "administrator" in after.act("admin.give", **asked)["message"]
    assert SECRET not in words(after.draw("/admin"))

    admin = Direct(app).sign_in("a longer turbot")
    assert SECRET in words(admin.draw("/admin"))
    assert (
        "not a person's id"
        in admin.act("admin.give", argument=f"{old}/", form={"to": "ana"})["message"]
    )
    assert admin.act("admin.give", **asked)["state"] == "done"
    assert has(after, stock, room) == [True] * 3 and has(before, stock, room) == [False] * 3
    assert [entry.details["to"] for entry in audit.entries() if entry.action == "give"] == [new] * 3


@pytest.fixture
def signed_on(make_app):
    def serve(**settings):
        app = make_app(user_header="X-User", trusted_proxies="127.0.0.1", admins="Root", **settings)
        return lambda name: Direct(app, "127.0.0.1", "http://localhost", {"X-User": name})

    return serve


@pytest.mark.slow
def test_the_commands_list_give_and_delete(signed_on, command):
    user = signed_on()
    stock, room = belongings(user("ana"))
    listed = json.loads(command("admin", "list", "--json").out)
    assert [len(listed[kind]) for kind in ("stocks", "rooms", "scenarios")] == [1, 1, 1]
    size = sum(path.stat().st_size for path in user_stocks().rglob("*.*"))
    assert [listed["stocks"][0][key] for key in ("id", "owner_name", "bytes")] == [
        stock,
        "ana",
        size,
    ]
    assert SECRET in command("admin", "list").out

    command("admin", "give", "ana", "--to", "ben")
    assert has(user("ben"), stock, room) == [True] * 3
    assert "Kept scenario" in command("admin", "delete", stock, status=2).err
    assert "Nothing stored" in command("admin", "delete", "ana", "--yes", status=2).err
    command("admin", "delete", "ben", "--yes")
    assert holdings() == [] and not [*user_stocks().iterdir()]
    assert "delete" in command("admin", "log", room).out


@pytest.mark.slow
def test_deleting_one_person_s_copy_leaves_another_s(signed_on, command):
    user = signed_on()
    (stock,) = {add_stock(user(name)) for name in ("ana", "ben")}
    assert "several owners" in command("admin", "delete", stock, "--yes", status=2).err
    command("admin", "delete", stock, "--owner", "ana", "--yes")
    assert [SECRET in words(user(name).draw("/")) for name in ("ana", "ben")] == [False, True]


def test_only_those_named_administer_and_they_see_no_private_results(signed_on):
    user = signed_on()
    stock = add_stock(user("ana"))
    assert [user(name).get("/admin").status_code for name in ("Root", "root", "ana")] == [
        200,
        403,
        403,
    ]
    assert SECRET not in words(user("Root").draw("/explore", f"stock={stock}"))
    (held,) = holdings()
    assert user("Root").act("admin.delete", argument=f"{held.owner}/{stock}")["state"] == "done"
    assert holdings() == []


@pytest.mark.slow
def test_a_quota_bounds_each_person_until_they_delete(signed_on):
    user = signed_on()
    first = add_stock(user("ana"))
    user = signed_on(quota_megabytes=1.5 * holdings()[0].bytes / 1e6)
    assert "the most is" in upload(user("ana"), "Second")["message"]
    add_stock(user("ben"), "Second")
    user("ana").act("revise.delete_stock", argument=first)
    add_stock(user("ana"), "Third")


def test_a_refit_counts_for_whoever_made_it(signed_on):
    signed_on(quota_megabytes=0.001)
    write_whole(refit_path("0" * 16), bytes(2000))
    with acting_as(Visitor("ana", is_member=True)):
        quota.check()
        quota.charge_refits("plaice-3lno", ["0" * 16])
        with pytest.raises(InputError, match="the most is"):
            quota.check()
