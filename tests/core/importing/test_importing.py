import csv
import io
import json
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

import mse_core as mse
from mse_core import importing
from mse_core.decisions.study import Study
from mse_core.errors import InputError
from mse_core.fitting.priors import log_uniform, lognormal, uniform
from mse_core.fitting.report import fit_summary
from mse_core.fitting.store import fit_and_store
from mse_core.importing.life_history import life_history_settings
from mse_core.models.choose import choose_model
from mse_core.models.ensemble import RunSize
from mse_core.tables.archives import pack, unpack
from tests.conftest import ROOT

ODD = """=cmd|'/c "x"'!A1 <b>../é</b> {0}"""


@pytest.fixture(autouse=True)
def empty_library(tmp_path, monkeypatch):
    monkeypatch.setenv("MSE_HOME", str(tmp_path / "home"))


def drafted(files, answers=None, **choices):
    files = [(f.name, f.read_bytes()) if isinstance(f, Path) else f for f in files]
    reading = importing.read_files(files, answers)
    return importing.draft_stock(reading, importing.suggest(reading).changed(choices)).files


def added(route="life_history", **choices):
    return importing.add_stock(drafted([importing.template(route)], **choices))


def fitted(stock, **changes):
    fit = choose_model(stock, "base").fit.changed(changes)
    return fit_summary(fit_and_store(stock, fit))["parameters"]


@pytest.mark.slow
@pytest.mark.parametrize("route", importing.ROUTES)
def test_a_template_becomes_a_stock_on_which_every_model_and_preset_runs(route):
    stock = added(route)
    assert importing.saved_choices(stock).route == route
    if route == "production":
        assert fitted(stock)["msy"]["median"] == pytest.approx(0.5 * 10_000 / 4, rel=0.2)
    if route == "catch_at_age":
        stock = importing.add_stock(importing.with_fits(importing.folder.read_folder(stock.folder)))
    for om in stock.manifest.oms:
        result = mse.evaluate(stock, mps=list(stock.manifest.presets), oms=[om], replicates=20)
        assert (result.trajectories()["catch"] >= 0).all()


def test_a_route_needs_its_data():
    with pytest.raises(InputError, match="These data allow: life_history"):
        drafted([importing.template("life_history")], route="production")


@pytest.mark.parametrize("route", ["production", "life_history"])
def test_every_plain_word_gives_a_model_and_resilience_orders_them(route):
    def growth(word):
        files = drafted([importing.template(route)], resilience=word)
        base = tomllib.loads(files["stock.toml"].decode())["oms"]["base"]
        return base["fit"]["r"]["median"] if route == "production" else base["natural_mortality"][0]

    rates = [growth(word) for word in importing.RESILIENCE if word != "unknown"]
    assert rates == sorted(set(rates))


def test_an_assessments_blim_is_the_one_given():
    stock = added("assessment", breakpoint=4321)
    assert (
        Study.of(stock, None, RunSize(replicates=5)).lead.futures(0).block.reference.blim[0] == 4321
    )


def test_corrected_data_move_the_priors_but_leave_a_model_written_by_hand():
    stock = added("production")
    table = importing.series_text(stock).replace("1995,500.0", "1995,50000")
    corrected = importing.add_stock(importing.with_choices(stock, {}, table))
    assert (corrected.series.catch[0], choose_model(corrected, "base").fit.k.low) == (50000, 50000)
    with pytest.raises(InputError, match='row 2, column "catch"'):
        importing.with_choices(stock, {}, table.replace("50000", "5OO"))
    bundled = mse.load_stock("plaice-3lno")
    table = importing.series_text(bundled) + "2011,3,,,\n"
    assert (
        importing.add_stock(importing.with_choices(bundled, {}, table)).manifest.oms
        == bundled.manifest.oms
    )


def test_odd_names_stay_text():
    table = io.StringIO()
    csv.writer(table).writerows([["year", "catch", ODD, "2"], [1990, 5, 1, 2], [1991, 6, 2, 3]])
    stock = importing.add_stock(drafted([("a.csv", table.getvalue().encode())], name=ODD, unit=ODD))
    assert stock.id.startswith("cmd-c-x-a1-b-e-b-0-")
    assert (stock.name, stock.unit, stock.index_label("cmd_c_x_A1_b_e_b_0")) == (ODD, ODD, ODD)
    header = (stock.folder / "series.csv").read_text().splitlines()[0]
    assert header == "year,catch,cmd_c_x_A1_b_e_b_0,index_2"


def test_life_history_follows_the_file():
    facts = {"m": 0.3, "m_cv": 0.5, "linf": 100, "k": 0.2, "length_at_maturity": 63.2}
    settings = life_history_settings("high", (0.1, 0.3), facts)
    assert (settings["natural_mortality"], settings["maturity_age"]) == ((0.2, 0.45), 5.0)


def test_the_library_adds_edits_extends_and_deletes():
    stock = added(name="Bream")
    assert added(name="Bream").id == stock.id
    changes = {"name": "Sea bream", "depletion": "heavy"}
    edited = importing.add_stock(importing.with_choices(stock, changes))
    assert choose_model(edited, "base").depletion == (0.1, 0.4)
    assert sum("of that size now" in caveat for caveat in edited.manifest.caveats) == 1
    with pytest.raises(InputError, match="catch"):
        importing.with_year(edited, {"catch": -1})
    longer = importing.add_stock(importing.with_year(edited, {"catch": 777, "mean_length": 31}))
    series = longer.series
    assert (series.years[-1], series.catch[-1], series.mean_length[-1]) == (2025, 777, 31)
    for own in (stock, edited, longer):
        importing.delete_stock(own.id)
    assert not list(longer.folder.parent.iterdir())
    for other in ("plaice-3lno", "..", longer.id):
        with pytest.raises(InputError):
            importing.delete_stock(other)


def test_an_export_comes_back_under_the_same_id():
    stock = added("assessment")
    content = importing.export_stock(stock.id)[1]
    importing.delete_stock(stock.id)
    again = importing.add_stock(importing.exported_files(content))
    assert (again.id, again.fingerprint) == (stock.id, stock.fingerprint)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mse-stock.json": json.dumps({"format": 2}).encode()}, "later MSE Explorer"),
        ({"mse-stock.json": b"[]"}, "not a stock"),
        ({"../series.csv": b""}, "outside its folder"),
        ({"rule.py": b""}, "no place"),
        ({"series.csv": b"year,catch\n1990,-5"}, "row 2"),
        ({"stock.toml": b"format = 1"}, "missing"),
    ],
)
def test_a_bad_export_is_refused_and_leaves_nothing(changes, message):
    stock = added()
    content = pack(unpack(importing.export_stock(stock.id)[1]) | changes)
    with pytest.raises(InputError, match=message):
        importing.add_stock(importing.exported_files(content))
    assert list(stock.folder.parent.iterdir()) == [stock.folder]


@pytest.mark.parametrize("step", range(5))
def test_an_interrupted_write_leaves_the_earlier_stock_whole(tmp_path, monkeypatch, step):
    old, new = (drafted([importing.template(route)]) for route in ("life_history", "production"))
    earlier = importing.write_folder(tmp_path / "mine", old)
    with pytest.raises(InputError, match="exists already"):
        importing.write_folder(earlier.folder, new)
    moves = iter(range(99))

    def interrupting(move):
        def moved(*paths):
            if next(moves) == step:
                raise KeyboardInterrupt
            return move(*paths)

        return moved

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "rename", interrupting(Path.rename))
        patch.setattr(Path, "replace", interrupting(Path.replace))
        importing.write_folder(earlier.folder, new, replace=True)
    assert mse.load_stock(earlier.folder).fingerprint == earlier.fingerprint
    assert importing.write_folder(earlier.folder, new, replace=True).series.indices


@pytest.mark.slow
def test_swordfish_under_jabbas_priors_has_jabbas_estimates(external):
    files = (external / "uploads/jabba-swordfish").iterdir()
    stock = importing.add_stock(drafted(files, {"role:BRA_LL1": "ignore"}, shape=1.188))
    estimates = fitted(
        stock,
        msy=None,
        catch_follows_stock=False,
        r=lognormal(0.42, 0.37),
        k=lognormal(200_000, 0.83),
        q=uniform(0, 100),
        first_depletion=lognormal(1, 0.25),
        process_sd=lognormal(0.052, 0.27),  # Near JABBA's inverse gamma (4, 0.01) on the variance.
        sd=log_uniform(0.2, 1),  # JABBA adds a fixed 0.2 to the error that it estimates.
        time_limit=300,
    )
    print(*(f"{name}: {estimates[name]}" for name in ("msy", "k", "r")), sep="\n")
    msy = [estimates["msy"][part] for part in ("median", "q025", "q975")]
    assert msy == pytest.approx([13_978, 12_616, 15_370], rel=0.1)
    assert estimates["k"]["median"] == pytest.approx(111_469, rel=0.15)


def test_albacore_msy_is_inside_spicts_interval(external):
    stock = importing.add_stock(drafted([external / "uploads/spict/pol_albacore.txt"]))
    print(msy := fitted(stock)["msy"])
    assert 17.06 < msy["median"] < 29.88


def test_herring_runs_in_forecast_and_replays_its_assessment(external):
    folder = external / "uploads/lowestoft/herring"
    stock = importing.add_stock(drafted(folder.iterdir()))
    forecast = mse.evaluate(stock, mps=["current"], oms=["forecast"], replicates=50).trajectories()
    assert forecast["year"].min() == 2012 and (forecast["biomass"] > 0).all()
    replay = mse.evaluate(stock, mps=["actual_catch"], oms=["hindsight"]).trajectories()
    tables = [np.loadtxt(folder / f"{name}.txt", skiprows=5) for name in ("n", "west", "matprop")]
    z = sum(np.loadtxt(folder / f"{name}.txt", skiprows=5)[:55] for name in ("f", "natmor"))
    assessed = (np.prod(tables, axis=0) * np.exp(-0.67 * z)).sum(axis=1)[-20:]
    print("Largest relative difference:", abs(replay["biomass"] / assessed - 1).max())
    np.testing.assert_allclose(replay["biomass"], assessed, 1e-4)


def test_a_short_assessment_replays_with_no_editing(external):
    stock = importing.add_stock(drafted((external / "uploads/lowestoft/haddock").iterdir()))
    assert mse.evaluate(stock, oms=["hindsight"]).trajectories()["year"].nunique() == 12


def test_the_folder_in_the_manual_runs(tmp_path):
    page = (ROOT / "docs/guide/stock-folder.md").read_text("utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.S))
    files = {"stock.toml": blocks["toml"].encode(), "series.csv": blocks["csv"].encode()}
    result = mse.evaluate(importing.write_folder(tmp_path / "bream", files), replicates=20)
    assert result.trajectories()["year"].min() == 2004
