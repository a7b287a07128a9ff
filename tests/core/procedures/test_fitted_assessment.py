import numpy as np
import pytest
from scipy.optimize import least_squares

import mse_core as mse
from mse_core.errors import InputError
from mse_core.models.block import Outline, Record
from mse_core.procedures.manager import Manager
from mse_core.procedures.rules.fishing_rate import HockeyStick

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
    count = values.shape[-1]
    rule = HockeyStick(assessment="fitted", **settings)
    record = Record(2020, catch[:, None], ("a", "b"), values, np.ones(1))
    manager, tac = Manager(rule, Outline(2020, ("a", "b")), record, 1, count), np.empty(count)
    manager.data.trace = []
    manager.decide(2020, np.ones(count), tac)
    return tac, manager


def test_exact_data_give_the_true_stock():
    tac, manager = decide(surveys(sd=0), likely_r=0.4)
    notes, now = {n.label: n.values[""] for n in manager.data.trace}, biomass(0.4, 1000, 0.9)[-1]
    found = [notes[f"Estimated {name}"] for name in ("biomass", "Bmsy", "Fmsy")]
    assert found == pytest.approx([now, 500, 0.2], rel=1e-4)
    assert tac == pytest.approx(0.2 * now, rel=1e-4)


def test_matches_scipy_on_noisy_data():
    indices = surveys(replicates=1)

    def residuals(theta):
        ratios = np.log(indices[..., 0] / biomass(*np.exp(theta))[:-1, None])
        ratios -= np.nanmean(ratios, axis=0)
        priors = [0.25 * (theta[0] - np.log(0.2)), theta[2] - np.log(0.9)]
        return np.r_[ratios[np.isfinite(ratios)], priors]

    r, k, first = np.exp(least_squares(residuals, np.log([0.4, 1000, 0.9]), ftol=1e-13).x)
    assert decide(indices)[0] == pytest.approx(r / 2 * biomass(r, k, first)[-1], rel=1e-4)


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


@pytest.mark.parametrize("values", [np.ones(40), np.r_[[np.nan] * 37, 3, 2, 1]])
def test_a_failed_fit_holds_the_tac(values):
    tac, manager = decide(np.tile(values[:, None, None], (1, 2, 1)), indices=("a",))
    assert (tac[0], manager.held[0]) == (1, 1)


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
