"""What is estimated from an invented past, against its truth; and what then reaches the futures."""

import numpy as np
import pytest

import mse_core as mse
from tests.core.models.age.helpers import ensemble, result, run
from tests.core.models.assessment.invented import (
    WEIGHT,
    Invented,
    basis,
    gravities,
    runs_of_luck,
)

BREAK = {"breakpoint": 100}
EXACT = BREAK | {"numbers_cv": 0, "curve_varies": False}


def block(folder, om="forecast", years=10):
    return ensemble(folder, om, 2000, years).futures(0).block


def lagged(logs):
    return np.corrcoef(logs[:-1].ravel(), logs[1:].ravel())[0, 1]


def test_recruits_and_surveys_vary_as_they_did(tmp_path):
    stock = Invented(recruits=1000 * np.exp(runs_of_luck(400, 0.6, 0.5, 0)), count=400)
    errors = runs_of_luck(400, 0.4, 0.7, 2)
    series = {"catch": stock.catch, "trawl": 0.01 * stock.ssb * np.exp(errors)}
    found = block(stock.folder(tmp_path, EXACT, series=series), years=40)
    for luck, sd, rho in (found.dynamics.luck, 0.6, 0.5), (found.sampling.index_factors, 0.4, 0.7):
        logs = np.log(luck[15:])
        assert logs.std() == pytest.approx(sd, rel=0.12)
        assert lagged(logs) == pytest.approx(rho, abs=0.1)
    first = np.log(found.sampling.index_factors[0, 0] / 0.01) - errors[-10:].mean()
    assert first.mean() == pytest.approx(0.7 * (errors[-1] - errors[-10:].mean()), abs=0.05)


def test_catchability_is_that_of_recent_years_or_of_those_since_a_split(tmp_path):
    stock = Invented()
    q = np.where(stock.years < 2015, 0.01, 0.04)
    folder = stock.folder(tmp_path, BREAK, series={"catch": stock.catch, "trawl": q * stock.ssb})
    (usual,), (split,) = (
        basis(folder, f"forecast:{s}").surveys for s in ("", "catchability_split=2015")
    )
    assert usual.catchability == pytest.approx(0.01**0.4 * 0.04**0.6)
    assert (split.catchability, split.past_sd) == pytest.approx((0.04, 0), abs=1e-7)
    with pytest.raises(mse.InputError, match="from 1992 to 2020"):
        basis(folder, "forecast:catchability_split=2021")


def test_starting_numbers_have_the_cv_that_is_set_and_the_same_mean(tmp_path):
    stock = Invented()
    ssb = block(stock.folder(tmp_path, BREAK | {"numbers_cv": 0.3})).history.biomass[-1]
    assert ssb.mean() == pytest.approx(stock.ssb[-1], rel=0.02)
    assert ssb.std() / ssb.mean() == pytest.approx(0.3, rel=0.06)


def test_a_resampled_curve_is_as_uncertain_as_a_mean(tmp_path):
    stock = Invented(recruits=1000 * np.exp(runs_of_luck(30, 0.5, 0, 4)))
    curve = block(stock.folder(tmp_path, BREAK)).dynamics.recruitment
    plateaus, past = curve.slope * curve.scale, stock.numbers[1:, 0]
    assert plateaus.mean() == pytest.approx(past.mean(), rel=0.01)
    assert plateaus.std() == pytest.approx(past.std() / np.sqrt(len(past)), rel=0.06)


def test_survival_is_replayed_in_hindsight_and_varies_as_much_in_the_future(tmp_path):
    stock = Invented(survival=np.random.default_rng(0).lognormal(0, 0.15, (80, 6)), count=80)
    folder = stock.folder(tmp_path, EXACT)
    replayed = run(folder, "hindsight", "actual_catch", years=20)
    assert replayed.biomass[:, 0] == pytest.approx(stock.ssb[-20:], rel=1e-5)
    survival = block(folder).dynamics.survival
    assert np.log(survival).std() == pytest.approx(0.15, rel=0.1)
    assert survival.mean() == pytest.approx(1, abs=0.005)


def test_each_year_takes_the_biology_of_a_recent_one(tmp_path):
    heavier = np.linspace(1, 1.58, 30)
    folder = Invented().folder(tmp_path, EXACT, stock_weights=np.outer(heavier, WEIGHT))
    drawn = block(folder).dynamics.life.spawning_weight[:, -1] / 6
    assert np.unique(drawn.round(6)) == pytest.approx(heavier[-5:])
    steady = block(folder, "forecast:biology_varies=false").dynamics.life.spawning_weight
    assert steady[:, -1] / 6 == pytest.approx(heavier[-5:].mean())
    assert "biology_differs" not in gravities(folder)
    assert "biology_differs" in gravities(folder, "forecast:biology_years=30")


def test_mortality_and_weights_can_vary_lognormally(tmp_path):
    folder = Invented().folder(tmp_path, EXACT | {"mortality_sd": 0.3, "weight_sd": 0.1})
    life = block(folder).dynamics.life
    for multiples, sd in (life.mortality / 0.2, 0.3), (life.catch_weight[1:, -1] / 6, 0.1):
        assert (multiples.mean(), np.log(multiples).std()) == pytest.approx((1, sd), abs=0.01)


def test_a_stock_with_no_survey_gets_one_that_says_it_is_simulated(tmp_path):
    stock = Invented()
    folder = stock.folder(tmp_path, EXACT)
    found = run(folder, "forecast", "index_slope", 500)
    for index, ssb in (found.indices[:, 0], found.biomass), (block(folder).record.indices, 1):
        logs = np.log(index / ssb / (stock.ssb[-1] if np.isscalar(ssb) else 1))
        assert (logs.mean(), logs.std()) == pytest.approx((0, 0.3), abs=0.02)
    assert "simulated_survey" in gravities(folder) and not found.held.any()
    assert np.isfinite(run(folder, "hindsight", "index_slope").tac).all()
    advice = mse.advise(mse.load_stock(folder), "index_target", replicates=20)
    assert "simulated_survey" in advice.missing
    assert "reads_simulated_survey" in {doubt.code for doubt in advice.warnings}


def test_a_lasting_fall_in_recruitment_is_a_warning_and_can_be_the_future(tmp_path):
    stock = Invented(recruits=np.where(np.arange(30) < 20, 1000, 300))
    folder = stock.folder(tmp_path, BREAK)
    assert "recruitment_differs" in gravities(folder)
    found = run(folder, "forecast:recruitment_from=2011", "constant_effort", years=50)
    assert found.biomass[-1] == pytest.approx(0.3 * Invented().ssb[-1])


@pytest.mark.parametrize("curve", ["beverton_holt", "ricker", "hockey_stick"])
def test_a_curve_has_the_steepness_that_is_set_and_passes_through_the_past(tmp_path, curve):
    stock = Invented()
    om = f"forecast:recruitment={curve},steepness=0.8"
    found = basis(folder := stock.folder(tmp_path), om).recruits.curve
    k = run(folder, om, "no-fishing").reference.k[:1]
    assert found.recruits(0.2 * k) / found.recruits(k) == pytest.approx(0.8)
    assert found.recruits(stock.ssb[-1:]) == pytest.approx(1000)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ("steepness=0.25", "so low a steepness"),
        ("steepness=1.2", "Only a Ricker"),
        ("fbar_ages=2..9", "from 1 to 6"),
        ("tac_on=landings", "does not tell discards"),
        ("fleet_mix=1+2", "one number for each fleet"),
        ("recruitment_from=2019", "there are 2"),
    ],
)
def test_settings_that_the_stock_cannot_have_are_refused(tmp_path, changes, words):
    with pytest.raises(mse.InputError, match=words):
        result(Invented().folder(tmp_path, BREAK), f"forecast:{changes}", "no-fishing")


@pytest.mark.parametrize("curve", ["hockey_stick", "beverton_holt"])
def test_a_smaller_run_is_the_start_of_a_larger_one_with_every_source_of_error(curve):
    om = f"onward:recruitment={curve},survival_sd=0.1,mortality_sd=0.1,weight_sd=0.1"
    small, large = (
        run("witch-new-england", om, "index_slope", *size) for size in [(5, 4), (70, 9)]
    )
    assert np.array_equal(small.biomass, large.biomass[:4, :5])
    assert np.array_equal(small.tac, large.tac[:4, :5])
