import numpy as np
import pandas as pd
import pytest

import mse_core as mse
from mse_core.models.assessment.basis import basis_of
from mse_core.models.choose import choose_model
from scripts.published_values import FLATFISH
from tests.core.models.age.helpers import copy_of, ensemble, result, run

SOLE, WITCH = "sole-north-sea", "witch-new-england"
LEAST_MANIFEST = """
format = 1
name = "Mine"
unit = "t"
oms.forecast = {kind = "assessment", role = "alternative"}
oms.hindsight = {kind = "assessment", role = "alternative", mode = "hindsight"}
"""


def basis(folder, om="forecast"):
    stock = mse.load_stock(folder)
    return basis_of(stock, choose_model(stock, om))


def edit(folder, name, change):
    path = folder / f"{name}.csv"
    change(pd.read_csv(path)).to_csv(path, index=False)


@pytest.fixture
def mine(tmp_path):
    """Witch flounder with no summary, no survey and nothing given."""
    folder = copy_of(WITCH, tmp_path)
    (folder / "stock.toml").write_text(LEAST_MANIFEST)
    (folder / "assessment_summary.csv").unlink()
    edit(folder, "series", lambda table: table[["year", "catch"]])
    return folder


@pytest.mark.parametrize("stock_id", FLATFISH)
def test_hindsight_replays_the_assessment_and_the_surveys(stock_id):
    stock, found = mse.load_stock(stock_id), run(stock_id, "hindsight", "actual", years=20)
    ssb = stock.table("assessment_summary")["ssb"].to_numpy()
    assert found.biomass[:, 0] == pytest.approx(ssb[-20:], rel=0.02)
    outline = ensemble(stock_id, "hindsight").outline
    for index, name in enumerate(outline.indices):
        assert found.indices[:, index, 0] == pytest.approx(stock.series.indices[name][-20:], 0.02)
    # The scaling that gives this agreement is declared, and so is the mismatch without it.
    assert {doubt.code for doubt in outline.warnings} == {"assessment_adjusted", "replay_mismatch"}


def test_a_forecast_knows_nothing_of_later_years(tmp_path):
    folder = copy_of(SOLE, tmp_path)

    def doubled(table, first):
        table = table.astype({name: float for name in table if name != "year"})
        table.loc[table["year"] >= first, table.columns[1:]] *= 2
        return table

    for name, first in {"series": 1990, "f_at_age": 1990, "numbers_at_age": 1991}.items():
        edit(folder, name, lambda table, first=first: doubled(table, first))
    om = "onward:first_year=1990"
    usual, altered = (run(stock, om, "slope-forecast") for stock in (SOLE, folder))
    assert altered.tac == pytest.approx(usual.tac, rel=1e-9)
    assert altered.biomass == pytest.approx(usual.biomass, rel=1e-9)


def test_a_review_changes_the_tac_from_its_year_on():
    before, after = (
        run("plaice-new-england", "hindsight", mp, years=20).tac
        for mp in ("target-forecast", "target-updated")
    )
    assert np.flatnonzero(before != after)[0] == 2001 - 1991


@pytest.mark.parametrize("recruitment", ["hockey_stick", "beverton_holt"])
def test_a_bare_assessment_runs_on_from_its_last_year(mine, recruitment):
    found = run(mine, f"forecast:recruitment={recruitment}", "constant_f")
    assert found.years[0] == 2011
    assert found.f_fmsy == pytest.approx(2 / 3, rel=1e-6)
    assert len(np.unique(found.biomass[0])) == found.replicates


def test_numbers_that_do_not_follow_are_replayed_as_survival_and_reported(mine):
    edit(mine, "numbers_at_age", lambda t: t.assign(**{"11": t["11"] * (1 + t["year"] % 2 / 2)}))
    found = basis(mine)
    assert "survival_deviations" in {doubt.code for doubt in found.past.doubts}
    assert 0.1 < found.survival_sd < np.log(1.5)
    numbers, biology = (mse.load_stock(mine).table(n) for n in ("numbers_at_age", "biology"))
    ssb = numbers.to_numpy()[:, 1:] @ (biology["maturity"] * biology["stock_weight"]).to_numpy()
    replayed = run(mine, "hindsight", "actual_catch", years=20)
    assert replayed.biomass[:, 0] == pytest.approx(ssb[-20:], rel=1e-4)


def test_recruits_may_be_of_age_zero_and_numbers_in_other_units(mine):
    usual = basis(mine).past.course.ssb
    younger = {str(age): str(age - 3) for age in range(3, 12)}
    edit(mine, "numbers_at_age", lambda t: t.mul([1] + [1000] * 9).rename(columns=younger))
    edit(mine, "f_at_age", lambda table: table.rename(columns=younger))
    edit(mine, "biology", lambda table: table.assign(age=table["age"] - 3))
    past = basis(mine).past.course
    assert past.ssb == pytest.approx(usual, rel=0.05)
    assert run(mine, "hindsight", "actual_catch").biomass[:, 0] == pytest.approx(
        past.ssb[-20:-10], rel=0.01
    )
    assert np.isfinite(run(mine, "forecast", "constant_catch").biomass).all()


def test_a_survey_at_age_gives_an_index_and_its_selectivity(mine):
    past = basis(mine).past.accepted
    selectivity = np.array([0.2, 0.5, 1, 1, 0.8, 0, 0, 0, 0])
    counts = pd.DataFrame(0.01 * past.numbers[:, 0] * selectivity, past.years, past.ages).iloc[
        3:, :5
    ]
    counts.stack().rename_axis(["year", "age"]).rename("number").to_csv(mine / "survey_numbers.csv")
    (survey,) = basis(mine).surveys
    assert survey.weight[0] == pytest.approx(selectivity * past.stock_weight[0, 0])
    assert survey.ratios[3:] == pytest.approx(0.01)
    assert not run(mine, "forecast", "index_slope").held.any()


@pytest.mark.parametrize(
    ("om", "words"),
    [
        ("hindsight:process_scale=0", "process_scale does not apply"),
        ("hindsight:first_year=2005", "at most 5"),
        ("forecast:first_year=1900", "from 1958 to 2010"),
        ("forecast:first_year=1959,plateau=none", "Set plateau"),
        ("forecast:plateau=10", "dies out"),
    ],
)
def test_impossible_settings_are_named(om, words):
    with pytest.raises(mse.InputError, match=words):
        result(SOLE, om, "no-fishing")


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("f_at_age", lambda t: t.drop(columns="5"), "f_at_age.csv needs a number.* age 5 in 1982"),
        ("numbers_at_age", lambda t: t.drop(columns="5"), "ages, with no gap"),
        ("numbers_at_age", lambda t: t[t["year"] != 1999], "years that also have"),
        ("numbers_at_age", lambda t: pd.concat([t, t[-1:]]), "given once"),
        ("biology", lambda t: t.drop(columns="m"), 'age 3 in column "m"'),
        ("biology", lambda t: t.assign(maturity=50), "not a percentage"),
        ("biology", lambda t: t.assign(maturity=0), "no spawners in 1982"),
    ],
)
def test_bad_tables_are_named(mine, name, change, words):
    edit(mine, name, change)
    with pytest.raises(mse.InputError, match=words):
        result(mine, "forecast", "no-fishing")


def test_the_profile_has_the_assessments_points():
    stock = mse.load_stock(WITCH)
    profile = choose_model(stock, "hindsight").profile(stock)
    points = profile.biology.points
    assert (points.years[0], points.spawners[0]) == (1985, 19_105)
    assert profile.recruits[-1] == pytest.approx(8865)
    assert profile.mean_length is None
