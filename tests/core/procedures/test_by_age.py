"""Rules whose assessment is a catch-at-age model, refitted in every future."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import mse_core as mse
from mse_core.decisions.rule_doubts import rule_doubts
from mse_core.decisions.scoring.pool import Pool
from mse_core.decisions.study import Study
from mse_core.fitting.catch_at_age import refitting
from mse_core.fitting.catch_at_age.folder import age_data
from mse_core.fitting.catch_at_age.refitting import FAILED, RESTARTED, SETTLED
from mse_core.models.choose import choose_model
from mse_core.models.ensemble import RunSize
from mse_core.procedures.by_age import given_by_fit
from mse_core.procedures.observed import LAST_F, SPAWNERS, STATUS, TRUE_LAST_F, TRUE_SPAWNERS
from mse_core.procedures.wording import description
from mse_core.progress import Cancelled
from mse_core.simulation import refitting as spreading
from mse_core.simulation.execution import project, project_all
from mse_core.simulation.projection import Projection, project_block
from tests.core.models.catch_at_age.fitted import TRUTH
from tests.core.models.catch_at_age.fitted import study as noisy
from tests.reference.sampled_folders import stock_of
from tests.reference.sampled_stocks import invented

BY_AGE = "assessment=catch_at_age"
EXACT = f"{BY_AGE},fish_aged=100000"
ICES = f"ices_msy:{BY_AGE}"


@pytest.fixture(scope="module")
def clear(tmp_path_factory):
    """Studies of a stock whose data, past and future, have all but no error."""
    data = invented(4, years=25, ages=6, noise=0.02).data
    every = np.ones(len(data.years))
    fleets = tuple(replace(f, sd=0.002 * every, aged=1e5 * every) for f in data.fleets)
    surveys = tuple(replace(s, sd=0.005 * every, aged=1e5 * every) for s in data.surveys)
    om = {"kind": "catch_at_age", "numbers_cv": 0, "observation_scale": 0, "curve_varies": False}
    om["biology_varies"] = False
    om["fit"] = {"selectivity": "logistic", "blocks": []}
    data = replace(data, fleets=fleets, surveys=surveys)
    stock = stock_of(data, tmp_path_factory.mktemp("clear") / "stock", oms={"base": om})
    choose_model(stock, "base").fit_and_store(stock)
    return lambda om="base": Study.of(stock, [om], RunSize(replicates=4, years=10))


def bundled(name, om=None, replicates=3, years=3):
    return Study.of(mse.load_stock(name), om and [om], RunSize(replicates=replicates, years=years))


def run(study, spec, **options):
    return project(study.lead, study.procedure(spec), **options)


def ratios(found):
    """Estimated over true spawning biomass, and F."""
    seen = found.assessed
    return seen[:, SPAWNERS] / seen[:, TRUE_SPAWNERS], seen[:, LAST_F] / seen[:, TRUE_LAST_F]


def codes(study, spec, found):
    return {doubt.code: doubt for doubt in rule_doubts(study.procedure(spec), Pool.of([found]))}


@pytest.mark.parametrize(
    "rule", ["ices_msy:lag=1", "ices_msy:hold_years=1,assessment_every=2", "tier3:lag=1,interval=2"]
)
def test_with_perfect_data_a_rule_does_as_with_an_emulator_that_has_no_error(clear, rule):
    rule += ",biology_years=1"  # At first, the emulator's mean of several years is approximate.
    full, emulated = (run(clear(), f"{rule},{each}") for each in (EXACT, "assessment_sd=0"))
    assert np.ptp(emulated.tac) > 0.5 * emulated.tac.mean()
    assert full.tac == pytest.approx(emulated.tac, rel=0.005)
    assert np.nanmax(np.abs(ratios(full)[1] - 1)) < 0.005


def test_with_perfect_data_the_estimates_are_the_truth(clear):
    found = run(clear(), f"hockey_stick:{EXACT}")
    spawners, f = ratios(found)
    # The year's own weights, and its recruits, of which a few spawn, are in no data yet.
    assert np.abs(spawners[3:] - 1).max() < 0.1 and abs(np.median(spawners) - 1) < 0.01
    assert np.abs(f - 1).max() < 0.005
    assert found.assessed[0, STATUS] == pytest.approx(found.b_bmsy[0], rel=0.1)


def test_a_wrong_m_biases_the_fit(clear):
    """More natural deaths take more fish to explain the catch, and leave less of Z to fishing."""
    low, high = (ratios(run(clear(), f"{ICES},assumed_mortality={m}")) for m in (0.7, 1.4))
    assert np.nanmax(low[0]) < 1 < np.nanmin(low[1]) and np.nanmedian(low[0]) < 0.9
    assert np.nanmin(high[0]) > 1 > np.nanmax(high[1]) and np.nanmedian(high[0]) > 1.1


@pytest.mark.slow
def test_a_rival_fit_does_not_tell_the_rule_its_m_or_its_reference_points(tmp_path):
    fit = {"selectivity": "logistic", "blocks": []}
    rival = {"like": "base", "role": "alternative", "fit": {"mortality_factor": 0.6}}
    oms = {"base": {"kind": "catch_at_age", "fit": fit}, "lower-m": rival}
    stock, size = stock_of(TRUTH.data, tmp_path / "stock", oms=oms), RunSize(replicates=4, years=1)
    for om in oms:
        choose_model(stock, om).fit_and_store(stock)
    key = choose_model(stock, "lower-m").fit_key(stock)
    base, lower, refitted = (
        run(Study.of(stock, [om], size), f"{ICES},lag=1") for om in (*oms, f"base:refit={key}")
    )
    # The first TAC rests on the real data alone, so only the truth could make it differ.
    assert lower.tac == pytest.approx(base.tac)
    assert np.median(ratios(lower)[0] / ratios(refitted)[0]) > 1.1


def test_unreported_catch_hides_fishing_and_reported_catch_does_not(clear):
    over = "base:implementation_bias=0.4"
    told, hidden = (
        ratios(run(clear(om), f"ices_msy:{EXACT},lag=1"))
        for om in (over, f"{over},implementation_hidden=true")
    )
    assert told[1] == pytest.approx(1, abs=0.005)
    assert (hidden[1][1:] < 0.9).all()


def test_catch_that_was_always_under_reported_scales_the_stock_down_and_leaves_f_right():
    usual, hidden = (
        ratios(run(bundled("generic", om), f"{ICES},lag=1"))
        for om in (None, "depleted-medium:past_catch_bias=0.4,implementation_bias=0.4")
    )
    assert hidden[0] / usual[0] == pytest.approx(np.exp(-0.4), rel=0.01)
    assert hidden[1] == pytest.approx(usual[1], rel=0.01)


@pytest.mark.parametrize("trial", ["catchability_creep=0.08", "mortality_trend=0.06"])
def test_an_unnoticed_change_flatters_the_stock(trial):
    usual, changed = (run(noisy("plain", om, 4, 10), ICES) for om in ("base", f"base:{trial}"))
    assert np.median(ratios(changed)[0][-2] / ratios(usual)[0][-2]) > 1.15


def test_the_fit_reads_the_catches_and_indices_that_other_rules_see():
    study = noisy(
        "intricate", "base:survey_every=2,implementation_sd=0.2,implementation_hidden=true"
    )
    lead = replace(study.lead, part_size=2)
    projection = Projection(lead, 0, study.procedure(ICES), keep_data=True)
    for t in range(6):
        projection.advance(t)
    seen, found = projection.manager.data.ages.seen, projection.run
    assert seen.totals[:2, -6:].sum(axis=0) == pytest.approx(found.reported)
    assert found.reported != pytest.approx(found.catch, rel=0.01)
    np.testing.assert_array_equal(seen.totals[2:, -6:], found.indices.swapaxes(0, 1))
    assert seen.at_age[2, -6:].any(axis=(1, 2)).tolist() == [False, True] * 3
    real = age_data(study.stock).fleets[0].at_age[:-1]
    np.testing.assert_array_equal(seen.at_age[0, : len(real), :, 1], real)


def test_the_lag_and_the_timetable_decide_when_it_is_refitted_and_to_which_years():
    found = run(noisy("plain", replicates=2, years=8), f"{ICES},lag=3,assessment_every=3")
    assert np.flatnonzero(found.refits[:, 0]).tolist() == [0, 3, 6]
    assert np.flatnonzero(np.isfinite(found.assessed[:, SPAWNERS, 0])).tolist() == [1, 4]


def test_a_survey_that_has_not_begun_is_left_out_until_it_has(tmp_path):
    data, is_late = TRUTH.data, TRUTH.data.years > 2022
    usual = data.surveys[0]
    total, at_age = usual.total.copy(), usual.at_age.copy()
    total[~is_late] = at_age[~is_late] = np.nan
    late = replace(usual, name="late", total=total, at_age=at_age)
    stock = stock_of(replace(data, surveys=(late, *data.surveys)), tmp_path / "stock")
    choose_model(stock, "base").fit_and_store(stock)
    for om in "base", "base:first_year=2019":
        found = run(Study.of(stock, [om], RunSize(replicates=2, years=5)), f"{ICES},lag=4")
        assert (found.refits == SETTLED).all()


def test_real_advice_reads_what_the_first_decision_of_a_run_does():
    study = noisy("plain", replicates=2, years=1)
    for spec in f"hockey_stick:{BY_AGE},assumed_mortality=1.2", f"{ICES},lag=1":
        given, _fit = given_by_fit(study.procedure(spec), study.lead, age_data(study.stock))
        seen = run(study, spec).assessed[0, :, 0]
        figures = given.figures["biomass"], given.figures["f"]
        assert figures == pytest.approx(seen[[SPAWNERS, LAST_F]], rel=1e-4)


@pytest.mark.parametrize(
    "study",
    [
        lambda **size: noisy("intricate", **size),
        lambda **size: bundled("generic", **size),
        lambda **size: bundled("sole-north-sea", "onward", **size),
    ],
    ids=["fitted", "life history", "assessment"],
)
def test_a_future_is_the_same_however_the_run_is_cut_up(study, monkeypatch):
    whole = study(replicates=5, years=3)
    expected = project_block(whole.lead, 0, whole.procedure(ICES))
    monkeypatch.setattr(spreading, "PART_SIZE", 2)
    with ThreadPoolExecutor(2) as executor:
        runs = (
            run(whole, ICES, workers=3),
            run(study(replicates=3, years=2), ICES, workers=executor),
        )
    for found in runs:
        years, futures = found.tac.shape
        np.testing.assert_array_equal(found.tac, expected.tac[:years, :futures])
        np.testing.assert_array_equal(found.biomass, expected.biomass[:years, :futures])
    assert np.ptp(expected.tac[-1]) > 0 and (expected.refits == SETTLED).all()


def test_other_rules_beside_it_keep_their_results_and_their_order():
    study = noisy("plain", replicates=3, years=3)
    specs = "index_slope", f"effort_target:{BY_AGE}", "ices_msy", f"forty_ten:{BY_AGE}"
    together = project_all(study.lead, [*map(study.procedure, specs)])
    for spec, found in zip(specs, together, strict=True):
        np.testing.assert_array_equal(found.tac, run(study, spec).tac)
        assert not found.held.any()


def test_a_run_reports_its_progress_and_stops_when_it_is_cancelled(monkeypatch):
    study, shares, fits = noisy("plain", replicates=400, years=20), [], []
    sound = refitting._is_sound
    monkeypatch.setattr(refitting, "_is_sound", lambda each: fits.append(1) or sound(each))

    def progress(share, _message):
        shares.append(share)
        if share:
            raise Cancelled

    with pytest.raises(Cancelled):
        project_all(study.lead, [study.procedure(ICES)], 2, progress)
    made = len(fits)
    time.sleep(0.2)
    assert shares[0] == 0 < shares[-1] < 1 and len(fits) <= made + 2


def failing(monkeypatch, is_refused):
    sound = refitting._is_sound
    monkeypatch.setattr(refitting, "_is_sound", lambda each: sound(each) and not is_refused(each))


def test_a_fit_that_fails_is_tried_from_fresh_starts(monkeypatch):
    study = noisy("plain", replicates=1, years=2)
    usual, verdicts = run(study, ICES), iter([True])
    failing(monkeypatch, lambda _estimate: next(verdicts, False))
    found = run(study, ICES)
    assert found.refits.ravel().tolist() == [RESTARTED, SETTLED]
    assert found.tac == pytest.approx(usual.tac, rel=1e-3)


def test_one_that_fails_from_every_start_is_replaced_by_the_last_carried_forward(monkeypatch):
    study, spec = noisy("plain", replicates=2, years=3), f"{ICES},lag=1"
    failing(monkeypatch, lambda estimate: estimate.model.data.years[-1] == study.lead.years[0])
    projection, fits = Projection(study.lead, 0, study.procedure(spec)), []
    for t in range(3):
        projection.advance(t)
        fits.append(projection.manager.data.memory["catch-at-age fits"])
    found, (last, carried, _next) = projection.run, fits
    assert found.refits[:, 0].tolist() == [SETTLED, FAILED, SETTLED] and not found.held.any()
    assert carried.course.ssb[:-1] == pytest.approx(last.course.ssb, rel=1e-12)
    numbers, f = carried.course.numbers[-2], carried.course.f[-1]
    z = f + carried.model.data.mortality[-1, :, None]
    weights = projection.manager.data.ages.seen.weight[0, -3]
    caught = (weights * numbers * f / z * (1 - np.exp(-z))).sum(axis=0)
    assert caught == pytest.approx(found.catch[0], rel=1e-3)
    assert np.isnan(found.assessed[1, SPAWNERS]).all()
    doubt = codes(study, spec, found)["refits_failed"]
    assert doubt.is_grave and "at 2 of 6 decisions" in doubt.sentence


@pytest.mark.parametrize("rule", ["ices_msy", "hockey_stick", "effort_target"])
def test_with_no_fit_to_fall_back_on_the_tac_stays(monkeypatch, rule):
    study = noisy("plain", replicates=2, years=2)
    failing(monkeypatch, lambda estimate: estimate.model.data.years[-1] < study.lead.years[0])
    found = run(study, f"{rule}:{BY_AGE},lag=1")
    assert found.held.tolist() == [1, 1] and np.isfinite(found.tac).all()


def test_doubts_and_sentences_tell_of_the_assessment_in_use(clear):
    wrong = f"{ICES},assumed_mortality=1.6"
    assert not {"assessment_biased", "assessment_emulated"} & {
        *codes(clear(), ICES, run(clear(), ICES))
    }
    assert "assessment_biased" in codes(clear(), wrong, run(clear(), wrong))
    rule = clear().procedure(wrong)
    words = " ".join(description(rule, "t"))
    assert "model by age" in words and "1.6 times" in words and "true stock" not in words
    assert {"assessment_sd", "sees_recruits"} <= rule.unused().keys()
    emulated = rule.changed({"assessment": "emulated"})
    assert emulated.given() == {} and {"fish_aged", "indices"} <= emulated.unused().keys()


@pytest.mark.parametrize(
    ("stock", "spec", "reason"),
    [
        ("plaice-3lno", f"hockey_stick:{BY_AGE}", "has only a biomass"),
        ("generic", "ices_msy:assessment=fitted", "must be 'emulated' or 'catch_at_age'"),
        ("generic", f"{ICES},assessment_sd=0.3", "no effect"),
        ("generic", "ices_msy:assumed_mortality=2", "no effect"),
        ("generic", f"{ICES},lag=0", "at least 1"),
    ],
)
def test_what_cannot_work_is_refused_with_the_reason(stock, spec, reason):
    with pytest.raises(mse.InputError, match=reason):
        mse.evaluate(mse.load_stock(stock), [spec], replicates=2, years=2)


def test_a_past_too_short_for_a_fit_is_refused_with_the_reason():
    with pytest.raises(mse.InputError, match=r"the rule's assessment: .* at least 8 years"):
        run(noisy("plain", "base:first_year=2004", 2, 2), ICES)
