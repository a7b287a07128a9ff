"""From a refitted assessment to the emulator's settings."""

import json
from dataclasses import replace

import numpy as np
import pytest

from mse_core import InputError, emulate, evaluate, load_stock
from mse_core.decisions.emulation.errors import Errors
from mse_core.decisions.emulation.measured import Measured
from mse_core.decisions.emulation.stand_in import Row, refitting
from mse_core.decisions.scoring.estimates import mean
from mse_core.decisions.scoring.measures import parse_measure
from mse_core.decisions.scoring.objectives import parse_objective
from mse_core.decisions.scoring.pool import Pool
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from mse_core.procedures.rules.fishing_rate import HockeyStick

ONE = np.ones(1)


class Telling(HockeyStick):
    """Emulated, but it keeps what it saw, as a rule that refits does."""

    @property
    def fits_model(self):
        return True

    def assessed(self, data, closed_below=0):
        found = super().assessed(data, closed_below)
        status = found.biomass / found.bmsy
        data.keep_assessment(status, status * data.truth.reference.msy)
        return found


@pytest.fixture(scope="module")
def stock():
    return load_stock("plaice-3ps")


def told(stock, years=12, **settings):
    study = Study.of(stock, None, RunSize(replicates=4000, years=years))
    rule = Telling(fraction=0.3, **settings)
    return rule, study.alone(next(iter(study.pooled))).pool(rule)


@pytest.mark.parametrize(
    ("bias", "sd", "linked", "timing"),
    [
        (0.2, 0.5, 0.9, {}),  # Half the variance is 0.125, and 12 years are a short series.
        (-0.3, 0.3, 0.8, {"interval": 3}),
        (0.0, 0.2, -0.5, {"lag": 3}),
        (0.1, 0.4, 0.0, {}),
    ],
)
def test_the_emulators_own_errors_are_measured_back(stock, bias, sd, linked, timing):
    given = {"assessment_bias": bias, "assessment_sd": sd, "assessment_autocorrelation": linked}
    found = Measured.of(*told(stock, **given, **timing))
    assert found.errors.settings == pytest.approx(given, abs=0.02)
    assert found.counts["failed"] == 0
    assert found.hidden() == []


def test_failed_fits_and_collapsed_stocks_are_counted_and_not_measured(stock):
    rule, pool = told(stock, assessment_sd=0.3, assessment_autocorrelation=0.7)
    run, luck = pool.runs[0], np.random.default_rng(1).random(pool.runs[0].biomass.shape)
    assessed = np.where(luck[:, None] < 0.2, np.nan, run.assessed)
    spoilt = replace(run, assessed=assessed, biomass=np.where(luck > 0.9, 1e-9, run.biomass))
    found = Measured.of(rule, Pool.of([spoilt]))
    assert [*found.errors.settings.values()] == pytest.approx([0, 0.3, 0.7], abs=0.02)
    assert found.counts["failed"] == (luck < 0.2).sum()
    failed, collapsed = found.hidden()
    assert failed.startswith("20% of the fits failed") and "collapsed" in collapsed
    with pytest.raises(InputError, match="cannot be measured from 0"):
        Measured.of(rule, Pool.of([replace(run, biomass=0 * run.biomass)]))


def test_it_says_when_a_fit_lags_or_drifts(stock):
    rule, pool = told(stock, assessment_sd=0.02)
    run = pool.runs[0]
    late = replace(run, assessed=np.concatenate([run.assessed[:1], run.assessed[:-1]]))
    assert any("slow to see change" in s for s in Measured.of(rule, Pool.of([late])).hidden())
    rising = replace(run, assessed=run.assessed * np.linspace(1, 1.5, 12)[:, None, None])
    start, drift = Measured.of(rule, Pool.of([rising])).hidden()
    assert start.startswith("The first fit gives 100%") and "bias moves" in drift


def test_models_count_by_their_weights():
    logs = np.log([1.0, 2.0])[:, None, None] * np.ones((2, 1, 50))
    found = Errors.of(logs, np.array([0.75, 0.25]))
    assert found.sd == pytest.approx(np.log(2) * np.sqrt(0.75 * 0.25))
    assert found.bias == pytest.approx(np.log(2) / 4 + found.sd**2 / 2)
    assert np.isnan(found.autocorrelation) and found.settings["assessment_autocorrelation"] == 0


@pytest.mark.parametrize(
    ("figure", "full", "emulated", "noise", "agreement"),
    [
        ("mean_catch.mean", 100, 105, 0.1, "alike"),
        ("mean_catch.mean", 100, 115, 0.1, "different"),
        ("mean_catch.mean", 100, 115, 200, "unsure"),
        ("risk1.mean", 0.04, 0.06, 0.001, "alike"),
        ("risk1<0.05", 0.04, 0.06, 0.001, "different"),
    ],
)
def test_a_gap_counts_if_it_matters_and_is_not_noise(figure, full, emulated, noise, agreement):
    criterion = parse_objective(figure) if "<" in figure else parse_measure(figure)
    scatter = noise * np.tile([-1.0, 1.0], (1, 50))
    row = Row(criterion, mean(full + 0 * scatter, ONE), mean(emulated + scatter, ONE))
    assert row.agreement == agreement


def test_both_sides_are_ordinary_runs_on_the_same_futures(stock, command):
    size = {"replicates": 100, "years": 8}
    found = emulate(stock, "hockey_stick:fraction=0.6,assessment_sd=0.5", **size)
    assert found.full_mp == "hockey_stick:fraction=0.6,assessment=fitted"
    again = evaluate(stock, [found.full_mp, found.emulated_mp], **size)
    for pool, result in zip((found.full, found.emulated), again.results, strict=False):
        np.testing.assert_array_equal(pool.runs[0].tac, result.pool.runs[0].tac)
    rule = found.study.procedure(found.emulated_mp)
    assert rule.needs_truth and {n: getattr(rule, n) for n in found.settings} == found.settings
    arguments = "emulate", stock.id, "--mp", found.full_mp, "--replicates", 100, "--years", 8
    assert json.loads(command(*arguments, "--json").out) == found.as_json()
    assert found.verdict in command(*arguments).out


@pytest.mark.parametrize(
    ("mp", "reason"),
    [
        ("index_slope", "reads no assessment"),
        ("hockey_stick:assessment_sd@2030=0.5", "A review changes"),
    ],
)
def test_a_rule_with_no_one_assessment_is_refused(stock, mp, reason):
    with pytest.raises(InputError, match=reason):
        refitting(Study.of(stock), mp)
