"""Tests of cohort effects, autumn surveys, and status against a survey limit."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import scipy

from mse_core.fitting import indicators
from mse_core.stocks.stock import BUNDLED, read_stock
from tests.conftest import EXTERNAL
from tests.reference import survey_tables as truth

YEAR, AGE = np.mgrid[1980:1992, 3:9].reshape(2, -1)
COHORT = YEAR - AGE


@pytest.fixture
def folder(tmp_path):
    manifest = (BUNDLED / "plaice-3lno/stock.toml").read_text(encoding="utf-8")
    (tmp_path / "stock.toml").write_text(manifest, encoding="utf-8")
    (tmp_path / "series.csv").write_text("year,catch,eu\n2000,6,3\n2001,5,\n2002,2,4\n")
    truth.write_survey_tables(tmp_path)
    return tmp_path


def found_in(folder, limit=None):
    return indicators.survey_indicators(read_stock(folder), limit)


def dummies(values):
    return (values[:, None] == np.unique(values)).astype(float)


def assert_is_f_test(test, y, alike, apart):
    """By plain least squares on the two designs."""
    (few, low), (many, high) = (
        (np.linalg.matrix_rank(x), np.sum((y - x @ np.linalg.lstsq(x, y)[0]) ** 2))
        for x in map(np.column_stack, (alike, apart))
    )
    freedom = many - few, len(y) - many
    ratio = (low - high) / freedom[0] / (high / freedom[1])
    assert (test.freedom, test.residual_freedom) == freedom
    assert (test.statistic, test.p) == pytest.approx((ratio, scipy.stats.f.sf(ratio, *freedom)))


def counts(seed, strength_sd=0.0):
    rng = np.random.default_rng(seed)
    strength = rng.normal(0, strength_sd, 20)[COHORT - COHORT.min()]
    return np.exp(6 + strength - 0.4 * AGE + rng.normal(0, 0.2, len(AGE)))


def test_the_one_model_of_mortality_is_plain_least_squares():
    numbers, one = counts(1, 0.3), np.ones(len(AGE))
    curve, test = indicators.shared_start_mortality(YEAR, AGE, numbers)
    design = np.column_stack([-dummies(COHORT) * AGE[:, None], one])
    assert_is_f_test(test, np.log(numbers), [one, AGE], [design])
    z, squares = np.linalg.lstsq(design, np.log(numbers))[:2]
    errors = np.sqrt(squares / 54 * np.diag(np.linalg.inv(design.T @ design)))
    assert curve.years.tolist() == list(range(1974, 1987))
    np.testing.assert_allclose(curve.values, z[2:-3])
    np.testing.assert_allclose(curve.high, (z + errors * scipy.stats.t.ppf(0.975, 54))[2:-3])


def test_the_f_tests_are_those_of_plain_least_squares():
    numbers = counts(2, 0.3)
    kept = (COHORT >= 1974) & (COHORT <= 1986)
    each, age = dummies(COHORT[kept]), AGE[kept]
    test = indicators.mortality_test(YEAR, AGE, numbers)
    assert_is_f_test(test, np.log(numbers[kept]), [each, age], [each, each * age[:, None]])

    survey, kept = 1 + (YEAR > 1985), (COHORT >= 1973) & (COHORT <= 1987)
    gears = dummies((100 * survey + AGE)[kept])
    test = indicators.strength_test(survey, YEAR, AGE, numbers)
    assert_is_f_test(test, np.log(numbers[kept]), [gears], [gears, dummies(COHORT[kept])])


def test_only_the_shared_start_mistakes_strength_for_mortality():
    surveys = [(YEAR, AGE, counts(seed, 0.6)) for seed in range(200)]
    assert 0.02 < np.mean([indicators.mortality_test(*each).p < 0.05 for each in surveys]) < 0.09
    assert all(indicators.shared_start_mortality(*each)[1].p < 0.05 for each in surveys)


def test_the_chi_squared_is_twice_the_gain_in_likelihood():
    cohort, age = np.mgrid[0:4, 2:9].reshape(2, -1)
    mature = np.random.default_rng(1).binomial(30, scipy.special.expit(age - 5 + 0.3 * cohort))

    def least(design):
        def cost(line):
            return -scipy.stats.binom.logpmf(mature, 30, scipy.special.expit(design @ line)).sum()

        return scipy.optimize.minimize(cost, np.zeros(design.shape[1])).fun

    alike, apart = (least(np.column_stack([dummies(c), age - 5])) for c in (0 * cohort, cohort))
    # A last cohort, with no mature fish yet, says nothing.
    samples = np.column_stack([[cohort, age, mature, 30 - mature], [4, 2, 0, 30]])
    test, gain = indicators.maturity_test(*samples), 2 * (alike - apart)
    assert (test.statistic, test.p) == pytest.approx((gain, scipy.stats.chi2.sf(gain, 3)), 1e-4)


def test_a_folder_gets_each_test_and_maturity_by_sex(folder):
    females = pd.read_csv(folder / "survey_maturity.csv").assign(female=1)
    males = females.assign(female=0, age=females.age - females.cohort % 2)
    pd.concat([females, males]).to_csv(folder / "survey_maturity.csv", index=False)
    found = found_in(folder)
    means = [found.half_mature[f"age.{sex}"].values.mean() for sex in ("female", "male")]
    assert means == pytest.approx([truth.AGE_50, truth.AGE_50 - 0.5], rel=0.01)
    assert {key for key, test in found.tests.items() if test.p < 0.01} == {
        ("cohort_strength", ""),
        ("half_mature", "age.male"),
        ("shared_start_mortality", 1),
        ("shared_start_mortality", 2),
    }
    assert len(found.tests) == 9


def test_status_is_against_a_typed_limit_then_the_stocks_then_the_breakpoint(folder):
    with (folder / "survey_recruits.csv").open("a") as file:
        file.write("2021,,\n2020,16.8,\n")
    status = found_in(folder).status
    assert status.year == 2020
    assert status.interval[0] < 16.8 / truth.BREAKPOINT < status.interval[1] < 0.5
    path = folder / "stock.toml"
    path.write_bytes(path.read_bytes().replace(b"_points]", b"_points]\nsurvey_limit = 70"))
    assert found_in(folder).status.share == pytest.approx(0.24)
    assert found_in(folder, 8.4).status.share == pytest.approx(2)


def test_the_command_gives_the_status_and_the_tests(folder, command):
    with (folder / "survey_recruits.csv").open("a") as file:
        file.write("2020,16.8,\n")
    printed = command("indicators", folder, "--limit", 70).out
    assert "Spawners were at 24% of the limit in 2020" in printed
    assert re.search(r"Cohort strength +Yes +< 0.001", printed)
    found = json.loads(command("indicators", folder, "--json").out)
    assert found["status"]["share"] == pytest.approx(16.8 / truth.BREAKPOINT, rel=0.1)
    assert np.mean(found["mortality"]["1"]["values"]) == pytest.approx(truth.Z, rel=0.02)
    assert "needs spawners" in command("indicators", "plaice-3ps", "--limit", 70, status=2).err


def test_an_autumn_survey_belongs_with_the_next_year(folder):
    (folder / "survey_recruits.csv").unlink()
    (folder / "survey_timing.csv").write_text("year,eu,survey_1\n2002,0.9,0.9\n")
    found = found_in(folder)
    ratio, strength = found.catch_over_index["eu"], found.cohort_strength
    assert (ratio.years.tolist(), ratio.values.tolist()) == ([2001], [5 / 3])
    assert found.spawners.years[0] == 1980
    assert found.stock_recruit.spawners[0] == found.spawners.values[0]
    assert found.stock_recruit.recruits[0] == strength.values[strength.years == 1981]


def test_the_catch_of_labrador_plaice_over_its_autumn_survey_is_as_published():
    """Morgan, Dwyer and Shelton (2013) print the converted survey in Table 3."""
    paper = EXTERNAL.parent / "publications" / "morgan-dwyer-shelton-2013.txt"
    if not paper.exists():
        pytest.skip("The paper's text is not here.")
    text = paper.read_text(encoding="utf-8").partition("\nTable 3.")[0]
    rows = re.findall(r"^\| (\d{4}) \| \S+ \| \S+ \| (\d+\.\d) \| \S+ \|$", text, re.M)
    series = read_stock(BUNDLED / "plaice-2j3k").series
    index = pd.Series({int(year): float(b) for year, b in rows}).reindex(series.years).to_numpy()
    autumn, same_year = (
        indicators.catch_over_index(series.years, series.catch, index, timing).values
        for timing in (0.9, 0)
    )
    assert len(autumn) == 32
    assert autumn.max() < 0.04
    assert (np.sum(autumn > 0.03), np.sum(same_year > 0.03)) == (2, 1)
