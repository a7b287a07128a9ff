"""Each future is one draw from the fit, carried on by the age engine."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mse_core as mse
from mse_core.fitting.catch_at_age.model import Estimate
from mse_core.models.assessment.known import known_at_start
from mse_core.models.assessment.replay import survivors_of
from mse_core.models.catch_at_age import model as om_module
from mse_core.simulation.execution import project
from tests.core.models.catch_at_age.fitted import KINDS, TRUTH, fitted, study

pytestmark = pytest.mark.slow
each_kind = pytest.mark.parametrize("kind", KINDS)
ROUNDING = 2e-6  # The engine keeps selectivity in single precision.


def drawn(kind, om="base", **size):
    """A block, and the fit's own account of each of its replicates."""
    lead = study(kind, om, **size).lead
    block, fit = lead.futures(0).block, lead.model.stored_fit(lead.stock)
    points = fit.posterior.draws[:, lead.model.picks(lead.stock, block.noise)]
    return block, [Estimate(fit.estimate.model, point.copy(), 0, True) for point in points.T]


def across(draws, value):
    return np.stack([value(draw) for draw in draws], axis=-1)


@each_kind
def test_the_age_engine_replays_the_fit(kind):
    found, stock = mse.check(fitted(kind)), fitted(kind)
    assert found.is_reproduced and not found.proof.is_by_f and found.proof.miss < ROUNDING
    model = study(kind).lead.model
    best = model.stored_fit(stock).estimate
    assert_allclose(found.proof.ssb.model, best.ssb, ROUNDING)
    survivors = survivors_of(model.accepted(stock))
    assert_allclose(survivors[:, 1:], best.course.numbers[1:, 1:], ROUNDING)
    for name, catch in found.proof.fleets.items():
        row = [fleet.name for fleet in best.model.data.fleets].index(name)
        assert_allclose(catch, best.predicted[0][row], ROUNDING)


@each_kind
def test_a_future_has_the_past_and_the_numbers_of_one_draw(kind):
    block, draws = drawn(kind)
    years, fleets = len(block.history.biomass), len(draws[0].model.data.fleets)
    assert years == 25 - (kind == "intricate") and block.history.biomass[-1].std() > 0
    assert_allclose(block.history.biomass, across(draws, lambda d: d.ssb[:years]), ROUNDING)
    catches = across(draws, lambda d: d.predicted[0][:fleets, :years].sum(axis=0))
    assert_allclose(block.history.catch, catches, ROUNDING)
    numbers = across(draws, lambda d: d.course.numbers[years, 1:, 0])
    assert_allclose(block.start().numbers[1:], numbers, ROUNDING)


@pytest.mark.parametrize("kind", ["plain", "intricate"])
@pytest.mark.parametrize("apical", ["false", "true"])
def test_a_draw_fished_at_its_own_f_gives_its_own_catch_and_surveys(kind, apical):
    """A year before the end, the future's biology being that of the year before."""
    om = "base:first_year=2023,biology_years=1,selectivity_years=1,observation_scale=0"
    block, draws = drawn(kind, f"{om},apical_f={apical}")
    data, row = draws[0].model.data, 22
    life, fleets = block.dynamics.life, len(data.fleets)
    f = life.selectivity[0] * block.history.f[-1]
    assert_allclose(f, across(draws, lambda d: d.course.f[row, :, 0]), ROUNDING)
    factors = across(draws, lambda d: d.course.mortality_factor[0])
    assert_allclose(life.mortality[0] + 0 * f, np.outer(data.mortality[row], factors))
    assert (factors.std() > 0.01) == (kind == "intricate")
    curve = block.dynamics.recruitment
    assert_allclose(curve.slope, across(draws, lambda d: d.course.slope[0]))
    assert_allclose(curve.scale, across(draws, lambda d: d.course.scale[0]))

    population, (catch, index) = block.start(), np.empty((2, len(draws)))
    population.numbers[:] = across(draws, lambda d: d.course.numbers[row, :, 0])
    population.step_at(0, block.history.f[-1], catch)
    totals = across(draws, lambda d: d.predicted[0][:, row])
    assert_allclose(catch, totals[:fleets].sum(axis=0), ROUNDING)
    for at, total in enumerate(totals[fleets:]):
        population.observe_index(0, at, index)
        assert_allclose(index, total, ROUNDING)


def test_each_future_has_the_reference_points_of_its_draw():
    block, draws = drawn("plain", replicates=5)
    data, rates = draws[0].model.data, np.linspace(0, 4, 40_001)[:, None]
    low, high = (
        np.array(study("plain").lead.model.accepted(fitted("plain")).fbar_ages) - data.ages[0]
    )
    for at, draw in enumerate(draws):
        f, m = draw.course.f[-10:, :, 0], data.mortality[-1]
        f = rates * (f / f[:, low : high + 1].mean(axis=1, keepdims=True)).mean(axis=0)
        alive = np.exp(f + m - np.cumsum(f + m, axis=1))
        alive[:, -1] /= 1 - np.exp(-(f + m)[:, -1])
        spawning = alive * np.exp(-data.f_before[-1] * f - data.m_before[-1] * m)
        per_recruit = spawning @ (data.maturity * data.stock_weight)[-5:].mean(axis=0)
        ssb = draw.course.scale * (draw.course.slope * per_recruit - 1)
        caught = alive * f / (f + m) * (1 - np.exp(-f - m))
        yields = caught @ data.fleets[0].weight[-5:].mean(axis=0) * ssb / per_recruit
        top, own = yields.argmax(), block.reference
        expected = ssb[0], ssb[top], yields[top], rates[top, 0]
        assert_allclose([own.k[at], own.bmsy[at], own.msy[at], own.fmsy[at]], expected, 2e-3)


def test_the_future_keeps_the_selectivity_of_the_last_block():
    block, draws = drawn("intricate", "base:fleet_mix=1+0")
    last = across(draws, lambda d: d.course.selectivity[d.model.problem.block[0, -1], :, 0])
    for pattern in block.dynamics.life.selectivity:
        assert_allclose(pattern / pattern[-1], last, ROUNDING)


def test_future_surveys_have_the_fitted_error():
    block, draws = drawn("plain", replicates=2000, years=20)
    errors = np.log(block.sampling.index_factors[10:])
    assert_allclose(errors.std(axis=(0, 2)), draws[0].model.sd[1:, -1], 0.03)
    assert np.abs(errors.mean(axis=(0, 2))).max() < 0.02


@pytest.mark.parametrize(
    "kind, om",
    [("curveless", "base"), ("plain", "base:steepness=0.6"), ("plain", "base:curve_varies=false")],
)
def test_another_curve_keeps_each_draw_on_its_own_scale(kind, om):
    block, draws = drawn(kind, f"{om}{',' if ':' in om else ':'}process_scale=0", replicates=300)
    curve, level = block.dynamics.recruitment, block.history.biomass.mean(axis=0)
    past = across(draws, lambda d: np.log(d.course.numbers[:-1, 0, 0]).mean())
    assert np.polyfit(past, np.log(curve.recruits(1e3 * level)), 1)[0] == pytest.approx(1, abs=0.35)
    if "steepness" in om:
        k = block.reference.k
        assert_allclose(curve.recruits(0.2 * k) / curve.recruits(k), 0.6)


def test_a_set_error_or_hindsight_rests_on_the_best_fit():
    for om in ("base:numbers_cv=0", "base:mode=hindsight,first_year=2015"):
        block, (draw, *_) = drawn("plain", om)
        best = study("plain").lead.model.stored_fit(fitted("plain")).estimate
        assert_allclose(block.history.biomass[:, -1], best.ssb[: len(block.history.f)], ROUNDING)
        assert not np.allclose(draw.ssb, best.ssb)


def test_a_rules_forecast_knows_its_own_draw():
    lead, (block, draws) = study("plain").lead, drawn("plain")
    known = known_at_start(lead.model, lead.stock, block, 1)
    assert_allclose(known.past_recruits, across(draws, lambda d: d.course.numbers[:-1, 0, 0]))
    f = across(draws, lambda d: d.course.f[-1, :, 0])
    assert_allclose(known.life.selectivity[0] * known.last_f, f, ROUNDING)


def test_the_past_holds_the_truth():
    low, high = np.quantile(drawn("plain", replicates=1000)[0].history.biomass, [0.01, 0.99], 1)
    assert np.mean((low < TRUTH.ssb) & (TRUTH.ssb < high)) > 0.8 and np.median(high / low) < 2


def test_draws_that_could_not_last_are_left_out_and_said_to_be(monkeypatch):
    lead = study("plain", "base:bycatch=1").lead
    every = lead.model.draws(lead.stock).origins()
    growth = every.curve.slope * om_module.unfished_of(every)
    monkeypatch.setattr(om_module, "LASTING", np.quantile(growth, 0.2))
    lead = study("plain", "base:bycatch=2").lead
    (doubt,) = [doubt for doubt in lead.outline.warnings if doubt.code == "draws_left_out"]
    assert doubt.is_grave and "20%" in doubt
    assert (
        growth[lead.model.picks(lead.stock, lead.futures(0).block.noise)].min() > om_module.LASTING
    )


@each_kind
def test_a_short_run_is_the_start_of_a_long_one_on_any_threads(kind):
    short, long = study(kind, replicates=7, years=3), study(kind, replicates=2010, years=5)
    for mp in ("ices_msy", "constant_catch"):
        few = project(short.lead, short.procedure(mp), workers=1)
        many = project(long.lead, long.procedure(mp), workers=2)
        for name in ("biomass", "f", "catch"):
            assert np.array_equal(getattr(few, name), getattr(many, name)[:3, :7])
        assert np.array_equal(few.reference.bmsy, many.reference.bmsy[:7])


@pytest.mark.parametrize(
    "changes, gravity",
    [
        ("", None),
        ("plateau=8e5", "moderate"),
        ("plateau=2e6", "grave"),
        ("plateau=2e6,blim=3e4", "moderate"),
    ],
)
def test_a_bmsy_far_beyond_the_data_is_warned_of(changes, gravity):
    om = f"base:steepness=0.8,{changes}" if changes else "base"
    found = [doubt.gravity for doubt in study("plain", om).warnings if doubt.code == "bmsy_unseen"]
    assert found == [gravity] * bool(gravity)


@pytest.mark.parametrize(
    "changes, is_warned", [("plateau=8e5", True), ("plateau=8e5,blim=3e4", False)]
)
def test_an_assumed_blim_above_most_of_the_past_is_warned_of(changes, is_warned):
    def codes(om):
        return [doubt.code for doubt in study("plain", om).warnings]

    assert "blim_above_history" not in codes("base")
    assert ("blim_above_history" in codes(f"base:steepness=0.8,{changes}")) == is_warned
