"""SAM, ASAP and WHAM, from files made of an invented stock."""

import numpy as np
import pytest
from scipy.special import logit

from mse_core.models.assessment.replay import replay, surveyed
from tests.core.importing.formats.assessments import invented
from tests.core.importing.formats.assessments.invented import (
    YEARS,
    assert_replays,
    codes,
    only,
    read,
    truth,
)
from tests.core.tables.r.writer import Marked, rdata, rds, text

NOISY, EXACT = truth(survival_sd=0.1), truth()


def assert_surveys_follow_the_stock(accepted):
    for survey in accepted.surveys.values():
        ratios = survey.index / surveyed(accepted, survey.weight, survey.timing)
        assert np.nanmax(ratios) / np.nanmin(ratios) == pytest.approx(1, abs=1e-5)


def test_sam_with_two_fleets_and_a_last_year_of_surveys():
    t, reading = NOISY, read(rds(invented.sam(NOISY)))
    accepted = only(reading)
    assert_replays(accepted, t.ssb, t.catch[:-1])
    assert accepted.fishing.fleets == ("Trawl", "Seine") and accepted.fbar_ages == (2, 4)
    tonnes = (t.caught * t.catch_weight[:, None])[:-1]
    np.testing.assert_allclose(replay(accepted).fleet_catch[:-1], tonnes.sum(axis=2), rtol=2e-3)
    landings = (tonnes.sum(axis=1) * t.landed[:-1]).sum(axis=1)
    np.testing.assert_allclose(replay(accepted).landings[:-1], landings, rtol=2e-3)
    assert reading.series.years.tolist() == YEARS[:-1].tolist()
    np.testing.assert_allclose(reading.series.catch, t.catch[:-1])
    np.testing.assert_allclose(
        accepted.surveys["Autumn survey"].index, (t.survey * t.weight).sum(1)
    )
    assert [*accepted.surveys] == ["Autumn survey", "Eggs"]
    assert_surveys_follow_the_stock(accepted)
    assert np.diag(accepted.last_year.covariance).tolist() == [0.01, 0.02, 0.03, 0.04, 0.05]
    assert accepted.survival_sd == pytest.approx(0.1) and not accepted.curve and not accepted.doubts


def test_sam_uses_the_biology_that_it_estimated():
    t, wrong = NOISY, np.ones_like(NOISY.m)
    data = dict.fromkeys(["propMat", "stockMeanWeight", "natMor", "catchMeanWeight"], wrong)
    ahead = np.vstack([logit(t.maturity), wrong])
    pl = {"logitMO": ahead, "logSW": np.log(t.weight), "logNM": np.log(t.m)}
    pl |= {"logCW": np.log(np.stack([t.catch_weight] * 2, axis=-1))}
    assert_replays(only(read(rds(invented.sam(t, data=data, pl=pl)))), t.ssb, t.catch[:-1])


def test_a_missing_age_does_not_lower_a_survey():
    fit = invented.sam(NOISY)
    data = fit.value["data"].value
    data["logobs"][(data["aux"] == [2005, 3, 2]).all(axis=1)] = np.nan
    data["logobs"][(data["aux"][:, :2] == [2006, 3]).all(axis=1) & (data["aux"][:, 2] > 1)] = np.nan
    expected = np.where(YEARS == 2006, np.nan, (NOISY.survey * NOISY.weight).sum(axis=1))
    np.testing.assert_allclose(only(read(rds(fit))).surveys["Autumn survey"].index, expected)


@pytest.mark.parametrize(
    ("code", "pl", "curve"),
    [
        (1, {"rec_pars": np.log([3, 1e-4])}, ("ricker", 3, 1e4)),
        (2, {"rec_loga": np.log(3), "rec_logb": np.log(1e-3)}, ("beverton_holt", 3, 1e3)),
        (61, {"rec_pars": np.log([9e3, 3e3])}, ("hockey_stick", 3, 3e3)),
    ],
)
def test_the_curves_of_sam(code, pl, curve):
    found = only(read(rds(invented.sam(NOISY, pl=pl, conf={"stockRecruitmentModelCode": code}))))
    assert (found.curve.name, found.curve.slope, found.curve.scale) == pytest.approx(curve)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"conf": {"stockRecruitmentModelCode": 67}}, "curve_not_read"),
        ({"conf": {"noScaledYears": 2, "keyScaledYears": [2000, 2001]}}, "catch_scaled"),
        ({"conf": {"keyBiomassTreat": [-1, -1, -1, 10]}}, "survey_not_read"),
        ({"conf": {"seasonTimes": [0, 0.5, 1]}}, "seasons_not_read"),
        ({"conf": {"keyQpow": np.where(np.eye(4, 5, -2), 0, -1)}}, "survey_power"),
        ({"sdrep": {"pdHess": 0}}, "assessment_not_converged"),
    ],
)
def test_what_sam_did_that_is_not_carried_on_gives_a_warning(changes, code):
    assert codes(only(read(rds(invented.sam(NOISY, **changes))))) == {code}


def test_a_fit_that_lacks_a_part_names_it():
    (problem,) = read(rdata(fit=invented.sam(NOISY, pl={"logN": None}))).problems
    assert problem.startswith('file0 (fit): This assessment has no "pl$logN"')


@pytest.mark.parametrize(
    "beside",
    [
        rdata(BRPs=Marked({"Fmsy": 0.3, "Blim": 2e3, "Fmgt": np.nan}, {"class": "data.frame"})),
        rds(Marked({"point": ["F_MSY", "B lim"], "value": [0.3, 2e3]}, {"class": "data.frame"})),
        rds(invented.named(FMSY=0.3, Blim=2e3)),
        rdata(Fmsy=0.3, Blim=2e3, other=1),
        b"Fmsy,Blim\n0.3,2000\n",
    ],
    ids=range(5),
)
def test_reference_points_come_from_a_file_beside_the_fit(beside):
    found = only(read(rds(invented.sam(NOISY)), beside)).reference_points
    assert found == {"fmsy": 0.3, "blim": 2e3}


def test_asap_with_two_fleets_and_discards():
    reading = read(text(invented.asap(EXACT)).encode())
    accepted = only(reading)
    assert_replays(accepted, EXACT.ssb, EXACT.catch)
    landings = (EXACT.caught.sum(axis=1) * EXACT.landed * EXACT.catch_weight).sum(axis=1)
    np.testing.assert_allclose(replay(accepted).landings, landings, rtol=2e-3)
    assert accepted.fishing.discard_survival == pytest.approx(0.4)
    assert (accepted.curve.slope, accepted.curve.scale) == (20, 500)
    assert np.isnan(reading.series.indices["index 1"]).tolist() == (YEARS < 1998).tolist()
    assert_surveys_follow_the_stock(accepted)
    assert not accepted.has_survival_deviations and not accepted.doubts


def test_an_index_of_asap_follows_its_fleets_selectivity_in_every_year():
    run, selected = (
        invented.asap(EXACT),
        np.where(YEARS[:, None] < 2005, invented.Q, 1 - invented.Q),
    )
    run["control.parms"] |= {"index.sel.choice": 2, "phases": {"phase.q.devs": 4}}
    run["fleet.sel.mats"] = {"sel.m.fleet1": np.ones_like(selected), "sel.m.fleet2": selected}
    alive = EXACT.n * np.exp(-0.5 * (EXACT.f + EXACT.m))
    run["index.obs"] = {"ind01": (alive * selected * EXACT.weight)[3:, :4].sum(axis=1)}
    accepted = only(read(text(run).encode()))
    assert_surveys_follow_the_stock(accepted)
    assert codes(accepted) == {"catchability_drifts"}


def test_a_steepness_of_one_is_no_curve():
    accepted = only(read(text(invented.asap(EXACT, steepness=1)).encode()))
    assert accepted.reference_points == {"spr_msy": 0.4, "fmsy": 0.21}
    assert not accepted.curve and codes(accepted) == {"flat_curve"}


@pytest.mark.parametrize("is_early", [True, False])
def test_wham_in_both_layouts(is_early):
    accepted, f = only(read(rds(invented.wham(NOISY, is_early)))), NOISY.f[-2]
    assert accepted.years[-1] == YEARS[-2] and accepted.survival_sd == pytest.approx(0.1)
    assert_replays(accepted, NOISY.ssb[:-1], NOISY.catch[:-1])
    assert_surveys_follow_the_stock(accepted)
    points = {"spr_msy": 0.4, "fmsy": 0.3 * f[1:4].mean() / f.max(), "bmsy": 9e3, "msy": 2e3}
    assert accepted.reference_points == pytest.approx(points)
    variances = (24 + 26 * np.arange(5)) / 1e4
    np.testing.assert_allclose(np.diag(accepted.last_year.covariance), variances)


def test_wham_with_two_stocks_each_in_its_region():
    fit, other = invented.wham(EXACT), truth(hardness=0.5)
    data, rep = fit["input"]["data"], fit["rep"]
    rep["NAA"] = np.array([[EXACT.n, 0 * other.n], [0 * other.n, other.n]])
    rep["MAA"], rep["FAA"] = np.tile(EXACT.m, (2, 2, 1, 1)), np.array([EXACT.f, other.f])
    rep["SSB"] = np.column_stack([EXACT.ssb, other.ssb])
    rep["pred_catch"] = data["agg_catch"] = np.column_stack([EXACT.catch, other.catch])
    data |= {"fleet_regions": [1, 2], "index_regions": 1, "waa_pointer_ssb": [2, 2]}
    data |= {"mature": np.tile(EXACT.maturity, (2, 1, 1)), "NAA_re_model": [1, 1]}
    data |= {"fracyr_seasons": [0.2, 0.8], "spawn_seasons": [2, 2], "index_seasons": 1}
    data |= {"fracyr_SSB": np.full((len(YEARS), 2), 0.05), "fleet_seasons": np.ones((2, 2))}
    accepted = only(read(rds(fit)))
    assert_replays(accepted, (EXACT.ssb + other.ssb)[:-1], (EXACT.catch + other.catch)[:-1])
    assert_surveys_follow_the_stock(accepted)
    f = EXACT.f[-2]  # WHAM adds its regions' F, where ours is their mean.
    assert accepted.reference_points["fmsy"] == pytest.approx(0.3 * f[1:4].mean() / f.max() / 2)
