"""The two promises: what a release offered still works, and what it stored still opens whole.

Each folder here holds what one release stored, from invented data. Its files never change.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from sqlalchemy import func, select
from typer.testing import CliRunner

from mse_app import cli
from mse_app.storage import Base, transaction
from tests.app.client import Direct, words
from tests.conftest import ROOT
from tests.released import surface
from tests.released.corrections import is_corrected

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/expected.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def read(release, name):
    return json.loads((release / name).read_text("utf-8"))


@pytest.fixture(params=["home", "backup"])
def stored(request, release, configure, tmp_path):
    """What is expected of the release's data folder, which is now this test's."""
    if request.param == "home":
        shutil.copytree(release / "home", tmp_path / "home")
    else:
        restoring = ["restore", str(release / "backup.zip")]
        assert CliRunner().invoke(cli.app, restoring, catch_exceptions=False).exit_code == 0
    return read(release, "expected.json")


@pytest.fixture
def signed_on(stored, make_app):
    app = make_app(user_header="X-Remote-User", trusted_proxies="127.0.0.1")
    return lambda name: Direct(app, "127.0.0.1", "http://localhost", {"X-Remote-User": name})


@pytest.mark.slow
@each_release
def test_every_name_is_still_offered(release, make_app, tmp_path):
    promised = {name for path in release.glob("surface*.json") for name in read(release, path.name)}
    assert sorted(promised - surface.offered(make_app().server, tmp_path)) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "code",
    [
        "import app, flask; assert isinstance(app.server, flask.Flask)",
        "import runpy; assert runpy.run_module('mse_app.storage')['upgrade']",
    ],
)
def test_the_entry_points_load(code):
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


@each_release
def test_the_database_keeps_every_row(stored):
    with transaction(read_only=True) as session:
        counts = {
            name: session.scalar(select(func.count()).select_from(Base.metadata.tables[name]))
            for name in stored["rows"]
        }
    assert counts == stored["rows"]


@pytest.mark.slow
@each_release
def test_links_and_the_room_open(stored, signed_on):
    ana, pages = signed_on("ana"), {}
    for link, title in stored["link_titles"].items():
        pages[title] = drawn = ana.draw(*link.split("?"))
        assert (drawn["state"], drawn.get("title"), drawn["problems"]) == ("done", title, {}), link
    for part in ("decision_text", "reasons", "vote_outcome"):
        for line in stored["room"][part].splitlines():
            assert line in words(pages["Room"])
    for saved in stored["saved_scenarios"]:
        assert ana.get(f"/s/{saved['code']}").headers["Location"] == f"/explore?{saved['query']}"


@pytest.mark.slow
@each_release
def test_stocks_keep_their_owners(stored, signed_on):
    for person in ("ana", "ben"):
        listed = words(signed_on(person).draw("/"))
        for stock in stored["stocks"].values():
            assert (stock["id"] in listed) == (stock["shared"] or stock["owner"] == person)


@each_release
def test_runs_give_the_same_results(release, stored, monkeypatch):
    monkeypatch.chdir(release)
    for name, run in stored["runs"].items():
        now, then = figures(surface.answer(*run["arguments"])["results"]), figures(run["results"])
        kept = {at: value for at, value in then.items() if not is_corrected(release.name, name, at)}
        assert {at: now.get(at) for at in kept} == {at: nearly(kept[at]) for at in kept}


@each_release
def test_an_exported_stock_keeps_its_id(release, configure):
    export = read(release, "expected.json")["stock_export"]
    assert surface.answer("import", release / export["file"])["stock"] == export["id"]


def nearly(value):
    """Another processor may round otherwise."""
    return pytest.approx(value, rel=1e-6, abs=1e-9) if isinstance(value, float) else value


def figures(results):
    """By place, such as "base/trend/metrics/aav/median"."""

    def leaves(place, value):
        if isinstance(value, dict | list):
            for key, part in value.items() if isinstance(value, dict) else enumerate(value):
                yield from leaves(f"{place}/{key}", part)
        else:
            yield place, value

    return dict(pair for each in results for pair in leaves(f"{each['om']}/{each['mp']}", each))
