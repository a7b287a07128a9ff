"""`check` on every kind of OM."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import mse_core as mse
from tests.reference.stock_synthesis import END, FIRST, LAST, Invented

STOCK = Invented(seasons=(0.5, 0.5), discard_survival=0.0)


def imported(folder, content):
    (folder / "Report.sso").write_bytes(content)
    return mse.import_stock(folder / "Report.sso", folder / "stock")


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return imported(tmp_path_factory.mktemp("sound"), STOCK.report())


def test_the_command_gives_the_source_beside_the_replay(sound, command):
    found = json.loads(command("check", sound.folder, "--json").out)
    assert (found["om"], found["reproduced"]) == ("forecast", True)
    assert found["years"] == [*range(FIRST, LAST + 1)] and found["forecast"]["years"][-1] == END
    dead = STOCK.yearly("dead")
    for key, true in (("ssb", STOCK.yearly("ssb")), ("catch", dead.sum(axis=1))):
        assert found[key]["source"] == pytest.approx(true, rel=1e-5)
        assert found[key]["model"] == pytest.approx(true, rel=1e-4)
    assert found["fleets"]["Line"] == pytest.approx(dead[:, 1], rel=1e-4)
    assert {"k", "bmsy", "fmsy", "msy", "blim"} <= found["reference_points"].keys()
    assert found["reference_points"]["msy"] == pytest.approx(STOCK.points["msy"], rel=1e-4)
    assert all(doubt["gravity"] == "slight" for doubt in found["warning_details"])
    assert "We reproduce the assessment" in command("check", sound.folder).out


def test_hindsight_and_a_changed_model_have_the_same_past(sound):
    usual = mse.check(sound)
    for om in ("forecast:mode=hindsight,first_year=2000", "forecast:fleet_mix=1+0"):
        other = mse.check(sound, om)
        assert other.is_reproduced and np.array_equal(other.proof.ssb.model, usual.proof.ssb.model)
    assert other.reference_points["msy"] != pytest.approx(usual.reference_points["msy"], rel=0.01)


def test_a_mismatch_is_grave_wherever_the_model_is_used_and_scaling_does_not_hide_it(tmp_path):
    def larger(row):
        return f"{row[1]}{1.1 * float(row[2]):.6g}"

    text = re.sub(r"(\n1 2003 TIME 1 )(\S+)", larger, STOCK.report().decode())
    stock = imported(tmp_path, text.encode())
    for om in ("forecast", "forecast:scale_weights=true"):
        found = mse.check(stock, om)
        assert found.is_reproduced is False and "do not reproduce" in found.verdict
        assert found.proof.ssb.model == pytest.approx(STOCK.yearly("ssb"), rel=1e-4)
        (doubt,) = (doubt for doubt in found.warnings if doubt.code == "replay_mismatch")
        assert doubt.is_grave and "9.1% out in 2003" in doubt
        assert (
            doubt in mse.evaluate(stock, ["constant_catch"], [om], replicates=20, years=3).warnings
        )


@pytest.mark.parametrize(
    ("label", "factor", "code", "gravity"),
    [
        ("Dead_Catch_MSY", 1.2, "points_mismatch", "grave"),
        ("1 2012 FORE 1", 1.2, "forecast_mismatch", "moderate"),
    ],
)
def test_points_and_forecasts_that_we_miss_are_warned_of(tmp_path, label, factor, code, gravity):
    def changed(row):
        return f"{row[1]}{factor * float(row[2]):.6g}"

    text = re.sub(rf"(\n{label} )(\S+)", changed, STOCK.report().decode())
    found = mse.check(imported(tmp_path, text.encode()))
    assert found.is_reproduced
    assert (code, gravity) in {(doubt.code, doubt.gravity) for doubt in found.warnings}


@pytest.mark.parametrize("om", ["forecast", "hindsight"])
def test_tables_are_replayed_with_the_weights_as_given(om):
    found = mse.check(stock := mse.load_stock("sole-north-sea"), om)
    summary = pd.read_csv(stock.folder / "assessment_summary.csv", index_col="year")
    assert found.proof.ssb.source == pytest.approx(summary["ssb"][found.proof.years])
    assert found.is_reproduced is False and found.warnings[0].is_grave


@pytest.mark.parametrize("name", ["plaice-3lno", "generic"])
def test_a_model_made_here_has_estimates_and_no_source(name):
    found = mse.check(stock := mse.load_stock(name)).to_dict()
    assert found["ssb"]["source"] is found["reproduced"] is None
    years = len(stock.series.years)
    assert found["years"][:years] == stock.series.years.tolist()
    assert found["catch"]["source"][:years] == pytest.approx(stock.series.catch)
    assert 0 < min(found["ssb"]["model"]) < found["reference_points"]["k"]


def test_stocks_with_withheld_data_or_several_areas_can_be_checked(command):
    for name in ("redfish-3ln", "plaice-2j3k", "plaice-3ps"):
        found = json.loads(command("check", name, "--json").out)
        assert len(found["years"]) == len(found["ssb"]["model"]) == len(found["catch"]["model"])
    assert "Unknown OM" in command("check", "generic", "--om", "nonsense", status=2).err
