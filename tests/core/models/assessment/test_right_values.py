"""Invented stocks on which release 0.1.0 was wrong, each against the value that is right."""

import numpy as np
import pandas as pd
import pytest

import mse_core as mse
from tests.core.models.age.helpers import ensemble, run
from tests.core.models.assessment.invented import (
    AGES,
    MATURITY,
    WEIGHT,
    Invented,
    basis,
    gravities,
    imported,
)

BREAK = {"breakpoint": 1000}
SEESAW = np.resize([1, -1], 30)


def test_blim_is_compared_with_the_biomass_at_spawning(tmp_path):
    stock = Invented(0.5, 1000 * np.exp(0.2 * SEESAW))
    folder = imported(stock.sam_files(pf=0.67, pm=0.67), tmp_path, breakpoint=2200)
    assert mse.load_stock(folder).manifest.format == 2
    assert basis(folder).past.course.ssb == pytest.approx(stock.ssb * np.exp(-0.67 * 0.7))
    found = run(folder, "forecast", "constant_effort", 500, 20)
    assert (found.biomass < found.reference.blim).mean() > 0.9


@pytest.mark.parametrize(
    "logs", [SEESAW, np.random.default_rng(3).normal(0, 1.4, 30)], ids=["seesaw", "lognormal"]
)
def test_future_recruits_average_those_of_the_past(tmp_path, logs):
    stock = Invented(recruits=1000 * np.exp(logs))
    found = run(
        stock.folder(tmp_path, {"breakpoint": 100}), "forecast", "constant_effort", 2000, 40
    )
    steady = Invented(recruits=stock.numbers[1:, 0].mean())
    assert found.catch[-20:].mean() == pytest.approx(steady.catch[-1], rel=0.03)
    assert found.biomass[-20:].mean() == pytest.approx(steady.ssb[-1], rel=0.03)


@pytest.mark.parametrize(("years", "slip"), [(1, 10), (1, 0.5), (30, 100), (30, 0.7)])
def test_a_wrong_catch_changes_no_weight_and_is_a_grave_warning(tmp_path, years, slip):
    stock = Invented()
    catch = stock.catch * np.where(np.arange(30, 0, -1) <= years, slip, 1)
    right = stock.folder(tmp_path / "right", BREAK)
    wrong = stock.folder(tmp_path / "wrong", BREAK, series={"catch": catch})
    found = run(wrong, "forecast", "constant_effort")
    assert found.reference.msy == pytest.approx(run(right, "forecast", "constant_f").reference.msy)
    assert found.catch == pytest.approx(stock.catch[-1])
    assert gravities(wrong)["catch_mismatch"] == "grave"
    assert "catch_mismatch" not in gravities(right)


def test_a_weight_of_zero_does_not_shrink_the_catch(tmp_path):
    stock = Invented()
    weights = np.tile(WEIGHT, (30, 1))
    weights[-3:, 0] = 0
    folder = imported(stock.sam_files(cw=weights), tmp_path, breakpoint=1000)
    assert mse.load_stock(folder).series.catch == pytest.approx(stock.catch)
    assert run(folder, "forecast", "constant_f").reference.msy == pytest.approx(1451, abs=1)


@pytest.mark.parametrize("place", ["known_catches", "series"])
def test_a_catch_after_the_assessment_is_taken_before_the_rule_starts(tmp_path, place):
    stock = Invented()
    later = Invented(np.append(np.full(30, 0.3), [2, 0])[:, None], count=32)
    projection, series = {"last_tac": 777}, None
    if place == "series":
        series = pd.DataFrame({"catch": later.catch[:31]}, range(1991, 2022))
    else:
        projection["known_catches"] = {"2021": later.catch[30]}
    folder, mp = stock.folder(tmp_path, BREAK, projection, series), "constant_catch:max_change=0.1"
    found = run(folder, "forecast", mp)
    assert found.years[0] == 2022
    assert found.biomass[0] == pytest.approx(later.ssb[31])
    advised = mse.advise(mse.load_stock(folder), mp, replicates=20).tac
    assert found.tac[0] == pytest.approx(advised) and advised == pytest.approx(777 * 1.1)


@pytest.mark.parametrize(("catch", "gravity"), [(5000, None), (50_000, "grave")])
def test_a_known_catch_beyond_the_stock_is_a_grave_warning(tmp_path, catch, gravity):
    folder = Invented().folder(tmp_path, BREAK, {"known_catches": {"2021": catch}})
    assert gravities(folder).get("known_catch_untaken") == gravity


def test_an_autumn_survey_of_a_steady_stock_stays_level(tmp_path):
    stock = Invented(np.where(np.arange(30) < 15, 0.1, 0.8)[:, None])
    seen = stock.numbers * np.exp(-0.85 * stock.z)
    folder = imported(stock.sam_files() | stock.survey_file(seen, 0.85), tmp_path, breakpoint=500)
    assert basis(folder).surveys[0].past_sd < 1e-6
    found = run(folder, "forecast", "index_slope")
    assert found.indices == pytest.approx(seen[-1] @ WEIGHT, rel=1e-3)
    assert found.tac == pytest.approx(stock.catch[-1], rel=1e-3)


@pytest.mark.parametrize(("youngest", "padding"), [(0, (1, 0)), (1, (0, 1))])
def test_a_survey_with_an_age_that_the_stock_lacks_gives_an_index(tmp_path, youngest, padding):
    stock = Invented()
    seen = np.pad(stock.numbers, ((0, 0), padding), constant_values=1200)
    folder = imported(stock.sam_files() | stock.survey_file(seen, 0, youngest), tmp_path)
    assert mse.load_stock(folder).series.indices["Q"] == pytest.approx(stock.numbers @ WEIGHT)


def test_poor_recruitment_carries_on(tmp_path):
    stock = Invented(recruits=np.where(np.arange(30) < 25, 1000, 300))
    om = {"breakpoint": 500, "process_autocorrelation": 0.9}
    block = ensemble(stock.folder(tmp_path, om), "forecast", 2000).futures(0).block
    usual = np.exp(np.log(stock.numbers[1:, 0]).mean())
    assert np.median(block.dynamics.numbers[0]) == pytest.approx(usual * (300 / usual) ** 0.9, 0.02)


def test_an_assessment_with_no_plus_group_gets_none(tmp_path):
    folder = Invented(has_plus_group=False).folder(tmp_path, BREAK)
    k = (1000 * np.exp(-0.2 * (AGES - 1)) * WEIGHT * MATURITY).sum()
    found = run(folder, "forecast", "no-fishing", years=12)
    assert found.reference.k == pytest.approx(k) and found.biomass[-1] == pytest.approx(k)


@pytest.mark.parametrize("om", ["forecast", "onward"])
@pytest.mark.parametrize("stock", ["sole-north-sea", "plaice-north-sea"])
def test_a_century_at_fmsy_ends_at_bmsy_though_selectivity_varies(stock, om):
    found = run(stock, om, "constant_f:fraction=1", 300, 100)
    assert found.b_bmsy[-20:].mean() == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(("power", "gravity"), [(1.0, "grave"), (-0.3, "moderate")])
def test_a_breakpoint_at_the_edge_of_the_data_is_no_blim(tmp_path, power, gravity):
    f, recruits = np.linspace(0.2, 0.5, 30)[:, None], np.full(30, 1000.0)
    for _round in range(30):  # Until each year's recruits follow from the spawners before.
        ssb = Invented(f, recruits).ssb
        recruits[1:] = 1000 * (ssb[:-1] / ssb[0]) ** power
    folder = Invented(f, recruits).folder(tmp_path)
    points = run(folder, "forecast", "no-fishing").reference
    assert points.blim == pytest.approx(0.5 * points.bmsy)
    assert gravities(folder)["blim_unplaced"] == gravity
    assert "blim_unplaced" not in gravities(folder, "forecast:blim=900")


def test_imported_tables_bring_their_ssb_mean_f_and_reference_points(tmp_path):
    stock = Invented(np.outer(np.linspace(0.2, 0.6, 30), [0.1, 0.4, 0.8, 1, 0.9, 0.7]))
    summary = {"catch": stock.catch, "SSB": stock.ssb, "Fbar": stock.f[:, 1:4].mean(axis=1)}
    summary |= {"Blim": 2000, "MSY Btrigger": 3100, "Fmsy": 0.25}

    def folder(**changes):
        series = pd.DataFrame(summary | changes, pd.Index(stock.years, name="year")).to_csv()
        return imported(stock.tables() | {"series.csv": series}, tmp_path)

    assert basis(folder()).past.accepted.fbar_ages == (2, 4)
    assert "replay_mismatch" not in gravities(folder())
    points = run(folder(), "forecast", "no-fishing").reference
    assert (points.blim[0], points.btrigger[0], points.fmsy[0]) == (2000, 3100, 0.25)
    assert gravities(folder(SSB=0.8 * stock.ssb))["replay_mismatch"] == "grave"
    assert gravities(folder(Blim=2))["reference_points_unit"] == "grave"


def test_import_options_reach_every_model(tmp_path):
    said = {"breakpoint": 900, "btrigger": 1500, "fmsy": 0.2, "fbar_ages": (2, 3), "steepness": 0.9}
    folder = imported(Invented().tables(), tmp_path, **said)
    for om in "forecast", "hindsight", "overcatch":
        points = run(folder, om, "no-fishing").reference
        assert (points.blim[0], points.bpa[0], points.btrigger[0]) == (900, 1260, 1500)
        assert (points.fmsy[0], basis(folder, om).past.accepted.fbar_ages) == (0.2, (2, 3))
    with pytest.raises(mse.InputError, match="fmsy has no effect"):
        imported(Invented().tables(), tmp_path, route="life_history", fmsy=0.2)


def test_a_tac_on_landings_has_discards_on_top_of_which_some_may_survive(tmp_path):
    stock, landed = Invented(), np.array([0, 0.5, 1, 1, 1, 1])
    folder = imported(stock.sam_files(lf=landed, lw=WEIGHT, dw=WEIGHT), tmp_path, breakpoint=1000)
    landings = stock.caught[-1] @ (WEIGHT * landed)
    found = run(folder, "forecast:tac_on=landings", "constant_catch")
    assert found.tac == pytest.approx(landings) and found.landings == pytest.approx(landings)
    assert found.discards == pytest.approx(stock.catch[-1] - landings)
    assert found.biomass == pytest.approx(stock.ssb[-1])

    spared = Invented(0.3 * (landed + (1 - landed) * 0.25))
    found = run(folder, "forecast:discard_survival=0.75", "constant_effort", years=40)
    assert found.biomass[-1] == pytest.approx(Invented(spared.f * 0.3 / spared.f.mean()).ssb[-1])
