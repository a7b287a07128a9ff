"""A stock's versions, from the first edit to its deletion, as its users meet them."""

import json
import re
import subprocess
import sys
from base64 import b64decode, b64encode
from concurrent.futures import ThreadPoolExecutor

import pytest

import mse_core as mse
from mse_app.access import audit, dependents, own_stocks, ownership, versions
from mse_app.access.visitor import Visitor, acting_as
from mse_app.results import stock_status
from mse_app.storage import transaction
from mse_app.storage.adoptions import RuleEntry
from mse_core import catalogue, importing
from mse_core.catalogue import user_stocks
from mse_core.errors import InputError, look_up
from mse_core.files import home
from mse_core.fitting.store import save_draws
from mse_core.models.choose import choose_model
from mse_core.stocks.versions import VERSION_FILE
from tests.app.belongings import SECRET, add_stock, exported, join, open_room, save
from tests.app.cli.test_cli import strict_json
from tests.app.client import Direct, words

EARLIER = "This is an earlier version"


@pytest.fixture
def app(make_app):
    return make_app(open=True)


def edit(client, stock, search="edit.name=Renamed", action="save_changes"):
    reply = client.act(f"revise.{action}", "/manage", f"stock={stock}&{search}")
    assert reply["state"] == "done", reply["message"]
    return reply["changes"]["stock"]


def stored(name=SECRET):
    return own_stocks.store(importing.exported_files(exported(name)))


def renamed(stock, name):
    return own_stocks.revise(stock, importing.with_choices(stock, {"name": name}), "Renamed.")


@pytest.mark.slow
def test_links_scenarios_rooms_and_reports_keep_their_version_and_offer_the_newer(app):
    owner, member = Direct(app), Direct(app)
    first = add_stock(owner)
    owner.act("sharing.share_stock", "/manage", f"stock={first}", "yes")
    link = re.search(r"/s/\w+", words(save(owner, "Plan", first)))[0]
    guest = join(Direct(app), room := open_room(member, first))
    search = f"stock={first}&replicates=20&seed=7"

    def download(kind):
        return b64decode(owner.act("export_menu.download", "/explore", search, kind)["download"][1])

    before = download("csv")
    newest = edit(owner, edit(owner, first), "next.catch=10", "add_year")
    assert len(mse.load_stock(newest).series.years) == len(mse.load_stock(first).series.years) + 1
    assert (versions.identity_of(newest), versions.newest(first)) == (first, newest)
    assert download("csv") == before
    assert b"The newest is version 3" in download("html")
    assert f"stock={first}" in owner.get(link).headers["Location"]
    assert SECRET in words(guest.draw("/room", f"room={room}"))
    page = words(member.draw("/explore", search))
    assert EARLIER in page and f"?stock={newest}&replicates=20&seed=7" in page
    assert EARLIER not in words(member.draw("/explore", f"stock={newest}&replicates=20"))
    assert f"{SECRET} (version 1)" in words(owner.draw("/saved"))
    assert list(versions.listed()) == [newest]
    assert [entry.action for entry in audit.entries() if entry.kind == "stock"] == [
        "add",
        "revise",
        "revise",
    ]


def test_a_room_lends_one_version_and_tells_its_guests_of_no_other(app):
    owner = Direct(app)
    first = add_stock(owner)
    guest = join(Direct(app), open_room(owner, first))
    newest = edit(owner, first)
    assert newest not in words(guest.draw("/manage", f"stock={first}"))
    assert "Unknown stock" in words(guest.draw("/manage", f"stock={newest}"))


@pytest.mark.slow
def test_a_stock_without_a_record_of_versions_keeps_its_id_as_its_identity(configure):
    first = stored()
    (first.folder / VERSION_FILE).unlink()
    second = renamed(first, "Cusk")
    assert [(v.id, v.identity, v.number) for v in versions.history(first.id)] == [
        (second.id, first.id, 2),
        (first.id, first.id, 1),
    ]
    own_stocks.delete(first.id, whole=False)
    assert (versions.identity_of(second.id), versions.newest(first.id)) == (first.id, second.id)
    # Elsewhere, an export has the same id and no history.
    content = importing.export_stock(second.id)[1]
    configure(home=home() / "elsewhere")
    assert own_stocks.store(importing.exported_files(content)).id == second.id
    assert versions.identity_of(second.id) == second.id


@pytest.mark.slow
def test_an_undone_change_is_a_new_version_and_an_empty_one_is_none(configure):
    first = stored()
    assert renamed(first, SECRET).id == first.id
    second = renamed(first, "Cusk")
    third = renamed(second, SECRET)
    fourth = own_stocks.restore(second)
    assert [v.id for v in versions.history(first.id)] == [fourth.id, third.id, second.id, first.id]
    assert (third.manifest, fourth.manifest) == (first.manifest, second.manifest)


@pytest.mark.slow
def test_of_edits_at_once_one_is_kept_and_the_others_are_told(configure):
    first = stored()

    def attempt(name):
        try:
            return renamed(first, name).id
        except InputError as error:
            return str(error)

    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(attempt, "ABCD"))
    kept, _first = versions.history(first.id)
    assert sum("now has a version 2" in answer for answer in answers) == 3
    assert attempt("ABCD"[answers.index(kept.id)]) == kept.id  # An answer was lost on its way.


@pytest.mark.slow
def test_two_owners_of_the_same_stock_each_follow_their_own_changes(app):
    one, other = Direct(app), Direct(app)
    first = add_stock(one)
    add_stock(other)
    mine, theirs = edit(one, first, "edit.name=Mine"), edit(other, first, "edit.name=Theirs")
    other.act("sharing.share_stock", "/manage", f"stock={theirs}", "yes")
    page = words(one.draw("/manage", f"stock={first}"))
    assert mine in page and theirs not in page
    one.act("revise.delete_stock", "/manage", f"stock={mine}", mine)
    assert {path.name for path in user_stocks().iterdir()} == {first, theirs}


@pytest.mark.slow
def test_deleting_says_what_depends_on_a_stock_and_leaves_none_of_its_data(app):
    owner, member, held = Direct(app), Direct(app), ""
    name, table = importing.template("life_history")
    for file, content in ((name, table), ("more.csv", b"year,spare\n1999,1\n")):
        sent = {"files": json.dumps([[file, b64encode(content).decode()]])}
        held = (
            "upload=" + owner.act("files.add_files", "/add", held, form=sent)["changes"]["upload"]
        )
    removed = owner.act("files.remove_file", "/add", held, "more.csv")["changes"]["upload"]
    first = owner.act("create.create_stock", "/add", f"upload={removed}")["changes"]["stock"]
    fit = choose_model(plaice := mse.load_stock("plaice-3lno"), "base").stored_fit(plaice)
    save_draws(fit.draws, fit.settings, mse.load_stock(first).series, home())  # As a refit is.
    owner.act("sharing.share_stock", "/manage", f"stock={first}", "yes")
    save(owner, "My plan", first), save(member, "Their plan", first)
    open_room(member, first, "Their question")
    newest = edit(owner, first)
    page = words(owner.draw("/manage", f"stock={newest}"))
    for said in ("All 2 versions", "My plan", "1 scenario that somebody else", "Their question"):
        assert said in page
    assert "Their plan" not in page

    def kept():
        return sorted(path.name for path in home().glob("*/*"))

    assert len(kept()) == 5  # Two versions, two uploads and a refit.
    own_stocks.delete(first, whole=False)
    assert len(list(home().glob("draws/*"))) == 1  # The newest has the same data.
    assert owner.act("revise.delete_stock", "/manage", "", newest)["state"] == "done"
    assert kept() == []
    assert "Its stock is deleted" in words(member.draw("/saved"))


def test_a_damaged_stock_can_be_deleted(app):
    stock = add_stock(owner := Direct(app))
    (user_stocks() / stock / "stock.toml").write_text("not = [toml")
    assert "revise.delete_stock" in words(owner.draw("/manage", f"stock={stock}"))
    owner.act("revise.delete_stock", "/manage", "", stock)
    assert list(user_stocks().iterdir()) == []


def test_a_version_is_kept_while_an_adopted_rule_stands_on_it(configure):
    second = renamed(first := stored(), "Cusk")
    facts = {"number": 1, "kind": "adoption", "by": "", "by_id": "", "content": {}}
    with transaction() as session:
        session.add(RuleEntry(stock=first.id, version=first.id, **facts))
    assert "The rule that was adopted" in dependents.dependents([first.id])[0]
    with pytest.raises(InputError, match="so it is kept"):
        own_stocks.delete(first.id, whole=False)
    own_stocks.delete(second.id)
    with transaction() as session:
        assert session.query(RuleEntry).count() == 0


@pytest.mark.slow
def test_the_commands_edit_extend_list_and_delete(configure, command, tmp_path):
    first = stored().id
    second = strict_json(command("edit", first, "--name=Cusk", "--set=blim=0.4", "--json"))["stock"]
    assert mse.load_stock(second).manifest.reference_points.blim == 0.4
    assert "now has a version 2" in command("add-year", first, "--catch=5", status=2).err
    third = strict_json(command("add-year", second, "--catch=5", "--tac=7", "--json"))["stock"]
    stock = mse.load_stock(third)
    assert (stock.series.catch[-1], stock.manifest.projection.last_tac) == (5, 7)
    for bad in (["--catch=-1"], ["--catch=inf"], ["--catch=1", "--index=none=2"]):
        command("add-year", third, *bad, status=2)
    assert third in command("list", "stocks", first).err
    listed = strict_json(command("versions", second, "--json"))
    assert [version["id"] for version in listed["versions"]] == [third, second, first]
    assert "Add --yes" in command("delete", third, status=2).err
    command("delete", second, "--only-this-version", "--yes")
    assert strict_json(command("delete", first, "--yes", "--json"))["deleted"] == [third, first]
    assert "that you added" in command("delete", "plaice-3lno", "--yes", status=2).err


@pytest.mark.slow
def test_a_stock_imported_on_a_hosted_server_is_seen_or_says_how(app, configure, command, tmp_path):
    (file := tmp_path / "data.csv").write_bytes(importing.template("life_history")[1])

    def imported(*flags):
        printed = command("import", file, "--json", *flags)
        return strict_json(printed)["stock"], printed.err

    def is_listed(stock):
        return stock in words(Direct(app).draw("/workshop"))

    first, said = imported("--add", "--name=Open")
    assert is_listed(first) and "Every member" in said
    second, _said = imported("--version-of", first, "--resilience=low")
    assert is_listed(second) and versions.newest(first) == second
    assert mse.load_stock(second).name == "Open"
    hidden, said = imported("--add", "--name=Hidden", "--no-share")
    assert not is_listed(hidden) and f"mse share {hidden}" in said
    command("share", hidden)
    assert is_listed(hidden)
    add_stock(Direct(app))
    configure(open=False)  # The administrator's shell lacks the server's variables.
    assert "mse share" in imported("--add", "--name=Other")[1]


@pytest.mark.slow
def test_new_files_can_be_the_next_version(app):
    first = add_stock(owner := Direct(app))
    name, table = importing.template("life_history")
    sent = {"files": json.dumps([[name, b64encode(table + b"\n").decode()]])}
    upload = owner.act("files.add_files", "/add", form=sent)["changes"]["upload"]
    search = f"upload={upload}&version_of={first}&about.resilience=low"
    assert Direct(app).act("create.create_stock", "/add", search)["state"] == "failed"
    second = owner.act("create.create_stock", "/add", search)["changes"]["stock"]
    assert (versions.identity_of(second), mse.load_stock(second).name) == (first, SECRET)


# It renames the stock twice, and dies without warning as the second version arrives.
_KILLED = """
import os, sys
from pathlib import Path
from mse_app.access import own_stocks
from mse_app.access.visitor import Visitor, acting_as
from mse_core import importing, load_stock

def edit(stock, name):
    return own_stocks.revise(stock, importing.with_choices(stock, {"name": name}), "Renamed.")

def dying(source, target):
    is_arrival = Path(target).parent.name == "stocks"
    if not (is_arrival and sys.argv[2] == "before"):
        os.rename(source, target)
    if is_arrival:
        os._exit(9)

with acting_as(Visitor("owner", True)):
    stock = edit(load_stock(sys.argv[1]), "Acknowledged")
    print(stock.id, flush=True)
    Path.rename = dying
    edit(stock, "Cut off")
"""


@pytest.mark.slow
@pytest.mark.parametrize("moment", ["before", "after"])
def test_a_process_killed_as_a_version_arrives_loses_nothing_acknowledged(configure, moment):
    with acting_as(Visitor("owner", True)), ownership.hiding_others_stocks():
        first = stored().id
    arguments = [sys.executable, "-c", _KILLED, first, moment]
    killed = subprocess.run(arguments, capture_output=True, text=True, timeout=120)
    assert killed.returncode == 9, killed.stderr
    with acting_as(Visitor("owner", True)), ownership.hiding_others_stocks():
        second = catalogue.stock_by_id(killed.stdout.strip())
        assert [version.id for version in versions.history(first)] == [second.id, first]
        assert audit.entries(second.id)
        again = renamed(second, "Cut off")
        assert (versions.newest(first), again.name) == (again.id, "Cut off")


@pytest.mark.slow
def test_a_page_loads_few_stocks_however_many_there_are_and_any_can_be_found(app, monkeypatch):
    member, files = Direct(app), importing.exported_files(exported("Stock 0"))
    for number in range(70):
        (folder := user_stocks() / f"stock-{number}").mkdir(parents=True)
        for name, content in files.items():
            (folder / name).write_bytes(content.replace(b"Stock 0", b"Cod %d of many" % number))
    loaded, load = set(), catalogue._load_folder
    monkeypatch.setattr(catalogue, "_load_folder", lambda f: loaded.add(f) or load(f))
    monkeypatch.setattr(stock_status, "of", lambda stock: look_up("status", "", {}))
    assert "Older stocks" in words(member.draw("/"))
    member.draw("/workshop", "stock=stock-3")
    assert len([folder for folder in loaded if folder.parent == user_stocks()]) <= 13
    pages = [words(member.draw("/", f"find.from={start}")) for start in range(0, 70, 12)]
    assert len(set(re.findall(r"Cod \d+ of many", "".join(pages)))) == 70
    found = words(member.draw("/", "find=MANY+37", rebuild=False))
    assert set(re.findall(r"Cod \d+", found)) == {"Cod 37"}
