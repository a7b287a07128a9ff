from dataclasses import replace

import numpy as np
import pytest

import mse_core as mse
from mse_core.errors import InputError
from mse_core.models.block import Outline, Record
from mse_core.procedures.manager import Manager
from mse_core.procedures.rules.fishing_rate import HockeyStick
from mse_core.stocks.zeros import above_zero
from tests.reference.ordinary_stocks import ordinary_stock

CATCH = np.interp(np.arange(40), [0, 12, 20, 26, 39], [20, 150, 90, 40, 70])
FITTED = "hockey_stick:assessment=fitted"


def biomass(r, k, first):
    path = [first * k]
    for catch in CATCH:
        path.append(max(path[-1] * (1 + r - r * path[-1] / k) - catch, 1e-9))
    return np.array(path)


def surveys(sd=0.2, replicates=20):
    errors = np.random.default_rng(1).lognormal(0, sd, (40, 2, replicates))
    errors[::2, 1] = np.nan
    return biomass(0.4, 1000, 0.9)[:-1, None, None] * errors * [[0.5], [3]]


def decide(values, catch=CATCH, **settings):
    return decide_on(Record(2020, catch[:, None], ("a", "b"), values, np.ones(1)), **settings)


def decide_on(record, **settings):
    count, rule = record.indices.shape[-1], HockeyStick(assessment="fitted", **settings)
    manager = Manager(rule, Outline(2020, record.index_names), record, 1, count)
    manager.data.trace, tac = [], np.empty(count)
    manager.decide(2020, np.ones(count), tac)
    return tac, manager


def notes_of(manager):
    return {n.label: n.values.get("") for n in manager.data.trace}


def codes(doubts):
    return {doubt.code for doubt in doubts if doubt.is_grave}


def test_exact_data_give_the_true_stock():
    tac, manager = decide(surveys(sd=0), likely_r=0.4)
    notes, now = notes_of(manager), biomass(0.4, 1000, 0.9)[-1]
    found = [notes[f"Estimated {name}"] for name in ("biomass", "Bmsy", "Fmsy")]
    # The prior on MSY, 24% under the truth, has a little pull even on exact data.
    assert found == pytest.approx([now, 500, 0.2], rel=0.01)
    assert tac == pytest.approx(0.2 * now, rel=0.01)
    assert not manager.data.doubts


def test_an_ended_index_tells_what_a_current_one_would():
    values = surveys(replicates=1)
    values[20:, 0], values[:24, 1] = np.nan, np.nan
    record = Record(2020, CATCH[:, None], ("b",), values[:, 1:], np.ones(1))
    both = decide(values)[0]
    assert decide_on(replace(record, ended={"a": values[:, 0, 0]}))[0] == pytest.approx(both, 1e-3)
    assert decide_on(record)[0] != pytest.approx(both, rel=0.02)


def test_lowering_the_newest_survey_never_raises_the_tac():
    shares = np.array([2, 1.4, 1, 0.7, 0.5, 0.3, 0.2, 0.1, 0.01])
    for stock in map(ordinary_stock, range(60)):
        indices = np.tile(above_zero(stock.survey)[:, None, None], len(shares))
        indices[-1] = shares * np.nanmean(indices[-5:, 0, 0])
        tac, _manager = decide_on(Record(2020, stock.catch[:, None], ("a",), indices, np.ones(1)))
        assert (np.diff(tac) <= 1e-6 * tac[0]).all(), stock.seed


def test_units_do_not_matter():
    tac = decide(surveys())[0]
    assert decide(surveys() * [[1000], [1]], CATCH * 1000)[0] == pytest.approx(1000 * tac, rel=1e-6)


def test_a_replicate_alone_matches_the_batch():
    alone = [decide(surveys()[..., [i]])[0][0] for i in range(20)]
    np.testing.assert_array_equal(alone, decide(surveys())[0])


def test_data_newer_than_the_lag_are_unseen():
    altered = surveys()
    altered[-1] *= 3
    np.testing.assert_array_equal(decide(altered, lag=2)[0], decide(surveys(), lag=2)[0])
    assert (decide(altered)[0] != decide(surveys())[0]).all()


def test_a_failed_fit_holds_the_tac_and_says_so():
    values = np.r_[[np.nan] * 37, 3, 2, 1]
    tac, manager = decide(np.tile(values[:, None, None], (1, 2, 1)), indices=("a",))
    assert (tac[0], manager.held[0]) == (1, 1)
    assert codes(manager.data.doubts) == {"assessment_failed"}


def test_an_index_on_which_the_catches_leave_no_mark_is_doubted():
    assert codes(decide(np.ones((40, 2, 1)))[1].data.doubts) == {"assessment_weak"}


def test_a_depleted_stock_is_not_taken_for_a_healthy_one():
    advice = mse.advise(mse.load_stock("plaice-3ps"), "zones:assessment=fitted", replicates=50)
    (status,) = [step for step in advice.steps if step.startswith("Estimated B/Bmsy")]
    assert float(status.split()[-1].rstrip(".")) == pytest.approx(0.23, abs=0.04)
    assert advice.tac == 0
    assert any("ended" in step and "engel 16" in step for step in advice.steps)


@pytest.mark.parametrize(("name", "is_reliable"), [("plaice-3ps", True), ("sole-north-sea", False)])
def test_in_runs_fits_succeed_and_biased_ones_are_reported(name, is_reliable):
    evaluation = mse.evaluate(mse.load_stock(name), [FITTED], replicates=60)
    assert evaluation.results[0].pool.runs[0].held.mean() / 20 < 0.01
    assert ("assessment_unreliable" not in codes(evaluation.warnings)) == is_reliable


def test_on_invented_stocks_an_error_that_would_overfish_seldom_goes_unannounced():
    errors, is_doubted = [], []
    for stock in map(ordinary_stock, range(100)):
        indices = stock.survey[:, None, None]
        _tac, manager = decide_on(Record(2020, stock.catch[:, None], ("a",), indices, np.ones(1)))
        notes = notes_of(manager)
        catch = notes["Estimated biomass"] * notes["Estimated Fmsy"]
        errors.append([notes["Estimated B/Bmsy"] / stock.b_bmsy, catch / stock.b_bmsy / stock.msy])
        is_doubted.append(bool(manager.data.doubts))
    assert np.median(errors, axis=0) == pytest.approx([1, 1], abs=0.15)
    assert np.mean((np.max(errors, axis=1) > 2) & ~np.array(is_doubted)) <= 0.02
    assert np.mean(is_doubted) < 0.5


@pytest.mark.parametrize(
    "settings", [{"indices": ("a",)}, {"assessment": "fitted", "assessment_sd": 0.3}]
)
def test_idle_settings_are_refused(settings):
    with pytest.raises(InputError, match="no effect"):
        HockeyStick.build(settings)


def test_changing_the_assessment_drops_the_other_kinds_settings():
    emulated = HockeyStick(assessment_sd=0.4)
    assert emulated.needs_truth
    assert not emulated.changed({"assessment": "fitted"}).needs_truth


@pytest.mark.parametrize("stock", ["plaice-3lno", "generic"])
def test_in_the_loop_results_are_steady(stock):
    def tacs(mp, replicates):
        result = mse.evaluate(mse.load_stock(stock), [mp], replicates=replicates)
        return result.trajectories().pivot(index="year", columns="replicate", values="tac").values

    usual = tacs(FITTED, 40)
    assert len(np.unique(usual[-1])) > 20
    np.testing.assert_array_equal(tacs(FITTED, 7), usual[:, :7])
    moved = tacs(f"{FITTED},fraction=1.000001", 40)
    assert moved.mean() == pytest.approx(usual.mean(), rel=1e-4)
