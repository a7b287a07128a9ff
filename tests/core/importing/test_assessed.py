"""From the files that assessments wrote to a stock, and on through its life."""

import gzip
import io
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import mse_core as mse
from mse_core import importing
from mse_core.errors import InputError
from mse_core.models.assessment.stored import (
    accepted_file,
    accepted_names,
    load_accepted,
    unpack_accepted,
)
from mse_core.models.choose import choose_model
from mse_core.tables.archives import pack, unpack
from tests.core.importing.formats.assessments import invented
from tests.core.tables.r.test_reading import EDITS, edited
from tests.core.tables.r.writer import rdata, rds

T, LIGHT = invented.truth(survival_sd=0.1), invented.truth(survival_sd=0.1, hardness=0.8)
FIT = rdata(fit=invented.sam(T), points=invented.flpar(Blim=2000, Fmsy=0.3))
ACCEPTED = invented.only(invented.read(FIT))
(STORED,) = accepted_file("any", ACCEPTED).values()


@pytest.fixture
def written(tmp_path, monkeypatch):
    monkeypatch.setenv("MSE_HOME", str(tmp_path / "home"))

    def write(name, content):
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        path.write_bytes(content)
        return path

    return write


def points_of(command, stock):
    return json.loads(command("check", stock.folder, "--json").out)["reference_points"]


def test_a_fit_is_known_by_its_content_and_becomes_a_stock(written, command):
    stock = mse.import_stock(written("dab 2020.csv", FIT))
    assert stock.manifest.format == 2 and [*stock.series.indices] == ["Autumn_survey", "Eggs"]
    assert [*load_accepted(stock, "dab-2020-csv").surveys] == [*stock.series.indices]
    assert stock.index_label("Autumn_survey") == "Autumn survey"
    check = json.loads(command("check", stock.id, "--json").out)
    np.testing.assert_allclose(check["ssb"]["model"], T.ssb[: len(check["years"])], rtol=2e-3)
    assert (check["reference_points"]["blim"], check["reference_points"]["fmsy"]) == (2000, 0.3)


def test_it_survives_an_export_an_edit_and_another_year(written, command):
    stock = mse.import_stock(written("dab.rda", FIT))
    name, content = importing.export_stock(stock.id)
    importing.delete_stock(stock.id)
    assert mse.import_stock(written(name, content)).id == stock.id
    edit = importing.add_version(stock, importing.with_choices(stock, {"breakpoint": 2500}), "Blim")
    later = importing.add_version(edit, importing.with_year(edit, {"catch": 900}), "A year")
    assert later.series.years[-1] == 2020 and accepted_names(later) == ["dab"]
    assert points_of(command, later)["blim"] == 2500
    assert importing.saved_routes(later)[0] == "assessment"


def test_several_files_make_a_weighted_grid_named_by_their_folders(written, tmp_path, command):
    paths = [
        written(f"{n}/fit.rds", rds(invented.sam(t))) for n, t in (("base", T), ("low", LIGHT))
    ]
    command("import", *paths, "--weight", "low=3", "--out", tmp_path / "grid")
    stock = mse.load_stock(tmp_path / "grid")
    oms = {name: om.weight for name, om in stock.manifest.oms.items() if om.role == "reference"}
    assert oms == {"low": 3, "base": 1}
    np.testing.assert_allclose(choose_model(stock, "low").accepted(stock).ssb, LIGHT.ssb)
    with pytest.raises(InputError, match='Did you mean "low"'):
        mse.import_stock(paths, weights={"lo": 2})
    zipped = pack({f"{path.parent.name}/{path.name}": path.read_bytes() for path in paths})
    assert [*importing.read_files([("runs.zip", zipped)]).accepted] == ["base", "low"]
    mse.import_stock(paths[0], tmp_path / "grid", replace=True)
    assert accepted_names(mse.load_stock(tmp_path / "grid")) == ["fit"]


def test_a_survey_is_known_by_its_values_throughout_a_grid():
    first, scaled, other = (invented.asap(T) for _run in range(3))
    scaled["index.obs"]["ind01"] = 1000 * first["index.obs"]["ind01"]
    other["index.obs"]["ind01"] = np.arange(1.0, 24)
    reading = invented.read(rds(first), rds(scaled), rds(other))
    names = [[*accepted.surveys] for accepted in reading.accepted.values()]
    assert names == [["index 1"], ["index 1"], ["index 1 (file2)"]]
    assert [*reading.series.indices] == ["index 1", "index 1 (file2)"]


def test_a_grid_of_different_stocks_is_doubted():
    other = invented.flstock(T, stock_n=(T.n * 5, "1000"), catch=(T.catch * 5, "t"))
    assert invented.read(FIT, rds(other)).warnings[0].code == "grid_of_other_stocks"
    assert invented.read(FIT, rds(invented.flstock(T))).warnings[0].code == "grid_of_other_years"


def test_the_command_says_what_the_files_lack_and_what_it_did_not_read(written, command):
    files = written("dab.rds", rds(invented.flstock(T))), written("log.txt", b"It ran.")
    document = json.loads(command("import", *files, "--fmsy", 0.2, "--json").out)
    notes = " ".join(document["notes"])
    assert "no limit (Blim)" in notes and "no surveys" in notes and '"log.txt"' in notes
    assert "no Fmsy" not in notes
    assert document["assessments"][0]["ssb"] == pytest.approx(T.ssb)
    assert '"stock"' in command("import", files[0], "--stock", "sole", status=2).err
    assert "holds no fit" in command("import", written("x.rda", rdata(x=1)), status=2).err


def test_another_route_keeps_the_first_format_and_a_packed_table_is_a_table(written):
    reading = invented.read(FIT)
    choices = importing.suggest(reading).changed({"route": "production"})
    files = importing.draft_stock(reading, choices).files
    assert b"format = 1" in files["stock.toml"] and b"weights" not in files["choices.toml"]
    packed = importing.read_files([("series.csv.gz", gzip.compress(files["series.csv"]))])
    np.testing.assert_allclose(packed.checked().catch, reading.series.catch)


def npy(array, **options):
    np.save(buffer := io.BytesIO(), array, **options)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"numbers.npy": npy(np.array([print]), allow_pickle=True)}, "damaged"),
        ({"numbers.npy": npy(np.ones(9)).replace(b"(9,), }    ", b"(99999,), }")}, "damaged"),
        ({"numbers.npy": npy(np.ones((26, 1, 4)))}, '"numbers" has the wrong size'),
        ({"numbers.npy": npy(ACCEPTED.numbers * np.nan)}, '"numbers"'),
        ({"about.json": b'{"format": 2}'}, "later MSE Explorer"),
    ],
)
def test_a_stored_assessment_is_checked_when_it_is_read(changes, said):
    with pytest.raises(InputError, match=said):
        unpack_accepted(pack(unpack(STORED) | changes))


def test_storing_loses_nothing():
    nested = accepted_file("a", replace(ACCEPTED, benchmark=ACCEPTED))
    assert accepted_file("a", unpack_accepted(*nested.values())) == nested
    np.testing.assert_array_equal(unpack_accepted(STORED).fishing.f, ACCEPTED.fishing.f)


@settings(max_examples=40)
@given(EDITS)
def test_any_stored_words_are_read_or_refused(edits):
    members = unpack(STORED)
    try:
        unpack_accepted(pack(members | {"about.json": edited(members["about.json"], edits)}))
    except InputError as error:
        assert str(error)
