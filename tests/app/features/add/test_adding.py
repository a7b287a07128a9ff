import json
import os
from base64 import b64encode

import pytest

import mse_core as mse
from mse_app.access import own_stocks
from mse_app.access.levels import Access
from mse_app.features.add import create, files, revise
from mse_app.features.add.request import Request
from mse_app.scenario.query import Query
from mse_app.storage import uploads
from mse_app.ui.page import ACTIONS, View
from mse_core import importing
from mse_core.catalogue import user_stocks
from mse_core.errors import InputError
from mse_core.progress import Cancelled, silent
from tests.app.cli.test_cli import strict_json


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("MSE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


def view(values, form=None, progress=silent):
    return View(Query({key: [text] for key, text in values.items()}), progress, form or {})


def sending(*pairs):
    return {"files": json.dumps([[name, b64encode(part).decode()] for name, part in pairs])}


def created(route, **about):
    held = files.add_files(view({}, sending(importing.template(route)))).changes
    typed = {f"about.{name}": text for name, text in about.items()}
    return mse.load_stock(create.create_stock(view(held | typed)).changes["stock"])


def stored():
    return sorted(path.name for path in user_stocks().iterdir())


def test_only_downloads_are_open_to_those_who_may_not_change_anything():
    ours = [entry for entry in ACTIONS.values() if ".features.add." in entry[0].__module__]
    open_to_all = {function for function, access in ours if access != Access.CHANGE}
    assert open_to_all == {files.download_template, revise.export_stock}


def test_a_paste_joins_the_files_and_can_be_corrected():
    held = files.add_files(view({}, sending(("a.csv", b"year,catch\n1990,5\n1991,6")))).changes
    for text in ("year\tcpue\n1990\tx", "year\tcpue\n1990\t2"):
        held = files.add_pasted(view(held, {"pasted": text})).changes
    assert Request(view(held)).reading.checked().indices["cpue"][0] == 2


def test_an_answer_lapses_with_its_question():
    answers = {"answer.decimal:a.csv": "comma"}
    for cell, catch in ((b'"1,234"', 1.234), (b"2.5", 2.5)):
        held = {"upload": uploads.keep({"a.csv": b"year,catch\n1990," + cell})}
        assert Request(view(held | answers)).reading.checked().catch == [catch]


def test_old_uploads_are_swept_and_the_rest_kept_within_bounds(home, monkeypatch):
    keys = [uploads.keep({"a.csv": bytes([n]) * 900}) for n in range(3)]
    now = (home / f"uploads/{keys[0]}.json").stat().st_mtime
    for key, days in zip(keys, (8, 2, 1), strict=True):
        os.utime(home / f"uploads/{key}.json", (now - days * 86_400,) * 2)
    newest = uploads.keep({"b.csv": b"1"})
    assert {path.stem for path in home.glob("uploads/*")} == {*keys[1:], newest}
    monkeypatch.setattr(uploads, "ROOM_BYTES", 2000)
    uploads.keep({"b.csv": b"1"})
    assert {path.stem for path in home.glob("uploads/*")} == {keys[2], newest}
    for key in (keys[0], "../uploads/" + newest):
        assert "no longer here" in Request(view({"upload": key})).lost


def test_the_form_lists_every_mistake_and_stores_nothing():
    with pytest.raises(InputError) as caught:
        created("life_history", blim="-1", m="20", last_tac="lots")
    assert len(str(caught.value).splitlines()) == 3 and not user_stocks().exists()


def test_a_cancelled_change_leaves_the_stock_and_a_finished_one_adds_a_version():
    def cancel(share, message):
        raise Cancelled

    stock = created("life_history", name="Bream", last_tac="900", m="0,3")
    edit = {"stock": stock.id, "edit.name": "Sea bream", "edit.last_tac": "-"}
    with pytest.raises(Cancelled):
        revise.save_changes(view(edit | {"edit.route": "life_history"}, progress=cancel))
    assert stored() == [stock.id]
    edited = mse.load_stock(revise.save_changes(view(edit)).changes["stock"])
    assert stored() == [stock.id, edited.id] and edited.manifest.projection.last_tac is None
    assert edited.manifest.oms == stock.manifest.oms
    assert edited.manifest.oms["base"].changes["natural_mortality"] == [0.25, 0.36]
    revise.add_year(view({"stock": edited.id, "next.catch": "0", "keep_earlier": "true"}))
    assert len(stored()) == 3
    with pytest.raises(InputError, match="that you added"):
        own_stocks.delete("plaice-3lno")


@pytest.mark.slow
def test_import_prints_json_asks_and_writes_a_folder_that_fits_and_runs(command, tmp_path):
    (file := tmp_path / "a.csv").write_text('year,catch,survey\n1990,"1,234",\n1991,987,2\n')
    assert "--decimal point" in command("import", file, status=2).err
    document = strict_json(command("import", file, "--decimal=point", "--json"))
    assert [document[key] for key in ("years", "catch", "indices")] == [
        [1990, 1991],
        [1234, 987],
        {"survey": [None, 2]},
    ]
    assert '"survey"' in command("import", file, "--role=servey=ignore", status=2).err
    file.write_bytes(importing.template("production")[1])
    command("import", file, "--out", folder := tmp_path / "mine", "--resilience=medium")
    assert "exists already" in command("import", file, "--out", folder, status=2).err
    msy = strict_json(command("fit", folder, "--json"))["fits"][0]["parameters"]["msy"]
    assert msy["q025"] < 0.5 * 10_000 / 4 < msy["q975"]
    assert len(strict_json(command("run", folder, "--replicates=50", "--json"))["results"]) == 5
