import numpy as np
import pytest

from mse_core.errors import InputError
from mse_core.fitting import indicators
from mse_core.stocks.stock import BUNDLED, read_stock
from tests.reference import survey_tables as truth


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "stock.toml").write_bytes((BUNDLED / "plaice-3lno/stock.toml").read_bytes())
    (tmp_path / "series.csv").write_text("year,catch,eu\n2000,6,3\n2001,5,\n2002,2,4\n")
    truth.write_survey_tables(tmp_path)
    return tmp_path


def found_in(folder):
    return indicators.survey_indicators(read_stock(folder))


def assert_recovers(curve, true, rel):
    assert np.mean(curve.values / true) == pytest.approx(1, rel=rel)
    assert np.mean((curve.low < true) & (true < curve.high)) > 0.85
    assert np.median((curve.high - curve.low) / true) < 0.3


def test_recovers_a_simulated_stock(folder):
    found = found_in(folder)
    assert found.catch_over_index["eu"].values.tolist() == [2, 0.5]
    assert_recovers(found.mortality[2], truth.Z, 0.02)
    assert_recovers(found.half_mature["age"], truth.AGE_50, 0.01)
    assert_recovers(found.half_mature["length"], truth.LENGTH_50, 0.01)
    strength = truth.STRENGTH[found.cohort_strength.years - truth.COHORTS[0]]
    assert_recovers(found.cohort_strength, strength / np.exp(np.log(strength).mean()), 0.01)
    fit = found.stock_recruit
    assert (fit.breakpoint, fit.plateau) == pytest.approx((truth.BREAKPOINT, truth.PLATEAU), 0.1)
    assert not fit.warnings


def test_spawning_index_skips_incomplete_years():
    years, numbers = np.array([1, 1, 2, 2]), np.array([10, 4, 10, np.nan])
    curve = indicators.spawning_index(years, numbers, np.full(4, 2), np.array([0.5, 1, 0.5, 1]))
    assert (curve.years.tolist(), curve.values.tolist()) == ([1], [18])


def test_the_breakpoints_interval_covers_the_truth():
    rng, spawners = np.random.default_rng(1), np.linspace(5, 120, 25)
    recruits = np.minimum(spawners, 40) * rng.lognormal(0, 0.3, (300, 25))
    fits = [indicators.segmented_regression(spawners, row) for row in recruits]
    assert np.mean([fit.low <= 40 <= fit.high for fit in fits]) == pytest.approx(0.95, abs=0.035)
    assert "levelled off" in indicators.segmented_regression(spawners, 2 * spawners).warnings[0]


def test_without_a_recruits_table_the_surveys_supply_the_pairs(folder):
    (folder / "survey_recruits.csv").unlink()
    assert len(found_in(folder).stock_recruit.spawners) == 39


def test_thin_tables_give_notes(folder):
    (folder / "survey_numbers.csv").write_text("year,age,number\n2000,1,0\n2000,2,4\n")
    (folder / "survey_maturity.csv").write_text("cohort,age,mature,immature\n1990,3,0,9\n")
    (folder / "survey_recruits.csv").write_text("year,spawners,recruits\n2000,1,1\n")
    found = found_in(folder)
    assert not (found.mortality or found.cohort_strength or found.half_mature)
    assert "breakpoint needs" in found.notes[-1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,age\n2000,1\n", 'column "number"'),
        ("year,age,number\n2000,1,-2\n", "row 2"),
        ("year,age,number\n2000,1,2\n2000,1,3\n", "row 3.*repeats"),
    ],
)
def test_a_malformed_table_is_refused(folder, text, cause):
    (folder / "survey_numbers.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        found_in(folder)
