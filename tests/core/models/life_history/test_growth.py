"""Uncertain growth, and drift in measured lengths."""

import numpy as np
import pytest
from scipy import optimize, stats

import mse_core as mse
from mse_core.models.life_history.draws import GROWTH, MORTALITY
from tests.core.models.age import test_samples as known
from tests.core.models.age.helpers import ensemble, run

UNSURE = "linf_sd=0.1,growth_rate_sd=0.25,t0_sd=0.3"


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    return known.steady(tmp_path_factory.mktemp("steady"))


def draws_of(stock, om, replicates):
    lead = known.Study.of(stock, [om], known.RunSize(replicates=replicates, years=1)).lead
    return lead.model._past(stock, lead.futures(0).block.noise).draws


def test_growth_has_the_stated_spreads_and_correlations(stock):
    links = "growth_mortality_correlation=0.8,growth_correlation=0.5"
    draws = draws_of(stock, f"base:natural_mortality=0.2..0.4,{UNSURE},{links}", 3000)
    assert draws[GROWTH].std(axis=1) == pytest.approx([0.25, 0.1, 0.3], rel=0.05)
    assert draws[GROWTH].mean(axis=1) == pytest.approx([0, 0, 0], abs=0.015)
    found = np.corrcoef([stats.norm.ppf((draws[MORTALITY] - 0.2) / 0.2), *draws[GROWTH]])
    assert [*found[0, 1:], *found[1, 2:]] == pytest.approx([0.8, -0.4, 0.4, -0.5, 0.5], abs=0.05)


def test_each_future_has_the_lengths_and_fmsy_of_its_own_curve(stock):
    om = f"base:{UNSURE}"
    result = known.run(stock, "constant_catch:tac=100", om, replicates=6)[0]
    for at, (rate, linf, t0) in enumerate(draws_of(stock, om, 6)[GROWTH].T):
        age = np.maximum(known.AGES + np.array([[0], [0.5]]) - known.T0 - t0, 1e-3)
        start, middle = known.LINF * np.exp(linf) * (1 - np.exp(-known.K * np.exp(rate) * age))
        caught = known.caught(result.f[0, at])
        assert result.mean_length[0, at] == pytest.approx(caught @ start / caught.sum(), rel=1e-4)

        def lost_yield(f, spawning=(known.AGES >= 3) * start**3, weight=middle**3):
            z = known.M + f * known.SELECTIVITY
            left = known.alive(z) @ spawning / (known.alive(0 * z + known.M) @ spawning)
            recruits = (3.2 - 0.2 / left) / 3  # Beverton-Holt, of steepness 0.8.
            return -recruits * f / z * known.SELECTIVITY * -np.expm1(-z) * known.alive(z) @ weight

        fmsy = optimize.minimize_scalar(lost_yield, bounds=(0.01, 2)).x
        assert result.reference.fmsy[at] == pytest.approx(fmsy, rel=2e-3)


def test_real_lengths_narrow_linf_towards_the_truth(tmp_path, stock):
    f = known.run(stock, "constant_catch:tac=100")[0].f[0, 0]
    mean = 1.2 * known.caught(f) @ known.length(0.5) / known.caught(f).sum()
    rows = "".join(f"{year},100,{mean}\n" for year in range(2011, 2021))
    larger = known.steady(tmp_path, series=f"year,catch,mean_length\n{rows}")
    linf = np.exp(draws_of(larger, "base:linf_sd=0.3,length_level_sd=0.02", 500)[GROWTH][1])
    assert np.median(linf) == pytest.approx(1.2, rel=0.01)
    assert np.log(linf).std() == pytest.approx(np.hypot(0.02, 0.03 / 10**0.5), rel=0.25)


def test_measured_lengths_drift_and_nothing_else_does(stock):
    mp = f"ices_rfb:lc=24,{known.STEADY}"
    (true, past), (seen, same) = (known.run(stock, mp, f"base:length_creep={c}") for c in (0, 0.02))
    drift = 1.02 ** np.arange(1, 5)[:, None]
    assert seen.mean_length == pytest.approx(true.mean_length * drift)
    assert seen.sampled[:, 0] == pytest.approx(true.sampled[:, 0] * drift)
    assert np.array_equal(seen.biomass, true.biomass)
    assert np.array_equal(past["length_above_lc"], same["length_above_lc"])


def test_the_drift_misleads_a_rule_that_reads_lengths():
    true, misled = (
        run("generic", f"depleted-medium:length_creep={c}", "Ltarget4") for c in (0, 0.02)
    )
    assert misled.tac[-1].mean() > 1.2 * true.tac[-1].mean()


def test_an_assessment_has_lengths_to_drift_only_once_it_has_growth():
    with pytest.raises(mse.InputError, match="full-grown length"):
        ensemble("sole-north-sea", "forecast:length_creep=0.01")
    true, seen = (
        run("sole-north-sea", f"forecast:linf=40,length_creep={c}", "no-fishing", 4, 2)
        for c in (0, -0.1)
    )
    assert seen.mean_length[1] == pytest.approx(0.81 * true.mean_length[1])
