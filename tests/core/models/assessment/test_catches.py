"""What a run records of a stock with seasons, fleets and discards, that spawns in mid-year."""

import numpy as np
import pandas as pd
import pytest

import mse_core as mse
from mse_core.models.assessment.stored import accepted_file
from tests.core.models.assessment.test_model import LEAST_MANIFEST
from tests.core.models.assessment.test_replay import invented

ACCEPTED, LANDINGS, BY_FLEET, _LATER = invented()


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    folder = tmp_path_factory.mktemp("seasonal")
    (folder / "stock.toml").write_text(LEAST_MANIFEST)
    series = pd.DataFrame({"year": ACCEPTED.years, "catch": ACCEPTED.dead_catch})
    series.to_csv(folder / "series.csv", index=False)
    for name, content in accepted_file("base", ACCEPTED).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    return mse.load_stock(folder)


@pytest.mark.parametrize("tac_on", ["catch", "landings"])
def test_the_actual_catches_give_back_the_biomass_at_spawning_and_every_part(stock, tac_on):
    om = f"hindsight:first_year=2002,tac_on={tac_on}"
    evaluation = mse.evaluate(stock, ["actual_catch"], [om], years=10)
    table, dead = evaluation.trajectories(), ACCEPTED.dead_catch
    expected = {
        "biomass": ACCEPTED.ssb,
        "catch": dead if tac_on == "catch" else LANDINGS,
        "landings": LANDINGS,
        "discards": dead - LANDINGS,
        "catch.trawl": BY_FLEET[:, 0],
        "catch.line": BY_FLEET[:, 1],
    }
    for name, values in expected.items():
        assert table[name].to_numpy() == pytest.approx(values[2:], rel=1e-5), name
    (result,) = evaluation.as_json()["results"]
    assert result["metrics"]["mean_landings"]["mean"] == pytest.approx(LANDINGS[2:].mean(), 1e-5)
    assert result["fleets"]["line"]["median"] == pytest.approx(BY_FLEET[2:, 1].mean(), 1e-5)


def test_the_first_years_fishing_lowers_its_own_spawning_biomass(stock):
    mps = ["constant_f:fraction=0", "constant_f:fraction=0.5"]
    results = mse.evaluate(stock, mps, ["forecast"], replicates=40, years=5).results
    closed, fished = (result.pool.runs[0] for result in results)
    assert (fished.biomass[0] < closed.biomass[0]).all()
    assert fished.f_fmsy == pytest.approx(0.5, rel=1e-5)
    assert np.isfinite([result.metrics["catch_rate"]["mean"] for result in results]).all()


def test_a_stock_with_no_discards_and_one_fleet_keeps_its_columns():
    evaluation = mse.evaluate(mse.load_stock("generic"), ["CC1"], replicates=4, years=2)
    assert evaluation.trajectories().columns[-1] == "catch"
    assert evaluation.as_json()["results"][0]["fleets"] == {}
