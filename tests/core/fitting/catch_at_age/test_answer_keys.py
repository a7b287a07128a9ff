"""The fit beside ASAP's, and beside the truth of NOAA's model comparison project."""

import gzip

import numpy as np
import pytest

from mse_core.fitting.catch_at_age.data import AgeData, Fleet, Survey
from mse_core.fitting.catch_at_age.fit import find_modes
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.models.catch_at_age.summary import fit_summary
from mse_core.models.choose import choose_model
from mse_core.tables.r.serialised import read_serialised
from mse_core.tables.r.text import read_text
from tests.reference.sampled_folders import stock_of

LIKE_ASAP = CatchAtAgeSettings(selectivity="logistic", blocks=(), recruitment="none")


def log_sd(cv):
    return np.sqrt(np.log1p(np.square(cv)))


@pytest.fixture(scope="module")
def yellowtail(external):
    """The data, and ASAP's report."""
    path = external / "assessments/key-fit/yellowtail_simplified_asap.rdat"
    (asap,) = read_text(path.read_bytes()).values()
    weights, control = asap["WAA.mats"], asap["control.parms"]
    fleet = Fleet(
        "catch",
        asap["catch.obs"].array()[0],
        weights["WAA.catch.fleet1"].array(),
        asap["catch.comp.mats"]["catch.fleet1.ob"].array(),
        log_sd(control["catch.tot.cv"].array()[:, 0]),
        asap["fleet.catch.Neff.init"].array()[0],
    )
    surveys = []
    for row, name in enumerate(("ind01", "ind02")):
        index, sd = np.full((2, 47), np.nan)
        seen = asap["index.year.counter"][name].array().astype(int) - 1
        index[seen], sd[seen] = asap["index.obs"][name].array(), asap["index.sigma"][name].array()
        weight, shares = weights[f"index.WAA.{name}"], asap["index.comp.mats"][f"{name}.ob"]
        aged, month = asap["index.Neff.init"].array()[row], control["index.month"].array()[row]
        parts = index, weight.array(), shares.array(), sd, aged
        surveys.append(Survey(name, *parts, timing=(month - 1) / 12))
    biology = [asap["M.age"].array(), asap["maturity"].array(), weights["WAA.ssb"].array()]
    biology += [np.zeros((47, 6))] * 2
    return AgeData(np.arange(1973, 2020), np.arange(1, 7), *biology, (fleet,), tuple(surveys)), asap


def test_asaps_biomass_comes_back_under_its_assumptions(yellowtail):
    data, asap = yellowtail
    knife_edge = tuple(asap["index.sel"].array()[1])
    best = find_modes(data, LIKE_ASAP.with_source("ind02", selectivity=knife_edge))[0]
    assert best.ssb == pytest.approx(asap["SSB"].array(), rel=0.005)
    assert best.predicted[0][0] == pytest.approx(asap["catch.pred"].array()[0], rel=0.005)


def test_the_search_finds_the_optimum_that_asap_missed(yellowtail):
    """An independent fit found a smoother second survey, which moves biomass by up to 3.4%."""
    data, asap = yellowtail
    best = find_modes(data, LIKE_ASAP)[0]
    assert np.abs(best.ssb / asap["SSB"].array() - 1).max() == pytest.approx(0.034, abs=0.004)


@pytest.fixture
def simulated(external):
    path = external / "assessments/key-fit/simulated_case_1.RData"
    case = read_serialised(gzip.decompress(path.read_bytes()))
    seen, life, years = case["em_input"], case["om_input"], np.ones(30)

    def yearly(name):
        return np.outer(years, life[name].array())

    def source(kind, name, key, weight):
        total, shares = seen[f"{key}.obs"][name].array(), seen[f"{key}.age.obs"][name].array()
        sd, aged = log_sd(seen[f"cv.{key}"][name].number()), seen[f"n.{key}"][name].number()
        return (kind(name, total, weight, shares, sd * years, aged * years),)

    fleets = source(Fleet, "fleet1", "L", yearly("W.mt"))
    surveys = source(Survey, "survey1", "survey", np.ones((30, 12)))
    biology = yearly("M.age"), yearly("mat.age") * yearly("proportion.female"), yearly("W.mt")
    before = np.zeros((2, 30, 12))
    data = AgeData(np.arange(1991, 2021), np.arange(1, 13), *biology, *before, fleets, surveys)
    return data, case["om_output"]


def test_the_simulated_cases_truth_comes_back_with_default_settings(simulated):
    data, truth = simulated
    best = find_modes(data, CatchAtAgeSettings())[0]
    misses = np.abs(best.ssb / truth["SSB"].array() - 1)
    assert np.median(misses) < 0.05


@pytest.mark.slow
def test_the_futures_reference_points_hold_the_simulated_cases(simulated, tmp_path):
    stock, truth = stock_of(simulated[0], tmp_path), simulated[1]["msy"]
    (model := choose_model(stock, "base:apical_f=true")).fit_and_store(stock)
    found = fit_summary(stock, model)["parameters"]
    for name, key in {"msy": "msy", "fmsy": "Fmsy", "bmsy": "SSBmsy"}.items():
        assert found[name]["q025"] < truth[key].number() < found[name]["q975"]
        assert found[name]["median"] == pytest.approx(truth[key].number(), rel=0.15)
