"""What fishing does to a stock, whatever its kind of OM."""

import shutil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mse_core as mse
from mse_core.decisions.scoring.metrics import METRICS
from mse_core.decisions.scoring.status import overfishing
from mse_core.decisions.study import Study
from mse_core.models.ensemble import RunSize
from tests.invariants import invented
from tests.invariants.cases import (
    BY_AGE,
    SERIES,
    each_invented_model,
    each_model,
    each_production_model,
    each_random_model,
    every_mp,
    plus,
    quiet,
    run,
    stock_of,
    study,
)


@each_random_model
def test_fishing_at_fmsy_without_noise_leads_to_bmsy_and_msy(case):
    result = run(steady(case), "constant_f:fraction=1")
    assert not overfishing(result).any()
    if getattr(getattr(study(case).lead.model, "fit", None), "areas", None):
        # The catch is split by past shares, not by where the fish are, so an area can run dry.
        assert result.f_fmsy[~result.fell_short] == pytest.approx(1, rel=1e-6)
        return
    assert result.f_fmsy == pytest.approx(1, rel=1e-6)
    assert np.median(result.b_bmsy[-1]) == pytest.approx(1, rel=0.01)
    assert np.median(result.catch[-1] / result.reference.msy) == pytest.approx(1, rel=0.01)


@each_random_model
def test_no_fishing_without_noise_leads_to_k(case):
    result = run(steady(case), "no-fishing")
    assert np.median(result.biomass[-1] / result.reference.k) == pytest.approx(1, rel=0.01)


def steady(case):
    return quiet(case, years=200)


@each_model
def test_a_small_tac_is_caught_exactly(case):
    on = study(case)
    result = run(on, f"constant_catch:tac={on.stock.catch_scale / 500}")
    assert result.catch == pytest.approx(result.tac, rel=1e-6)


@each_model
@pytest.mark.parametrize("tac", [1e9, 1e300])
def test_a_tac_far_above_the_biomass_collapses_the_stock(case, tac):
    on = study(case)
    result = run(on, f"constant_catch:tac={tac}")
    assert result.fell_short.all()
    assert METRICS["p_shortfall"].values(result).all()
    assert (result.catch[0] < 20 * result.reference.k).all()
    assert (result.biomass_after < run(on, "no-fishing").biomass_after).all()
    # Fish that spawn before they can be caught outlast any TAC.
    assert result.collapsed[0].all() or on.lead.model.kind != "production"
    assert all(
        np.isfinite(values := getattr(result, s)).all() and values.min() >= 0 for s in SERIES
    )


@each_model
def test_every_rule_stays_finite_as_it_ruins_the_stock(case):
    on = study(case, implementation_bias=3)
    for mp in every_mp(case):
        result = run(on, mp)
        for name in SERIES:
            assert np.isfinite(values := getattr(result, name)).all() and values.min() >= 0, mp


@each_model
@pytest.mark.parametrize(("years", "interval"), [(1, 1), (1, 3), (2, 1), (2, 5)])
def test_short_runs_and_closures_give_finite_metrics_or_null(case, years, interval):
    mps = ["no-fishing", *(plus(mp, f"interval={interval}") for mp in every_mp(case))]
    stock = stock_of(case)
    document = mse.evaluate(stock, mps, [case[1]], replicates=20, years=years).as_json()
    may_be_null = {"years_to_blim", "years_to_bmsy", "final_b_btarget", "min_b_btarget"}
    for result in document["results"]:
        null = {name for name in METRICS if result["metrics"][name]["mean"] is None}
        assert null - may_be_null == ({"aav_ongoing"} if years == 1 else set()), result["mp"]


@each_production_model
@settings(max_examples=6)
@given(
    capacity=st.floats(0.05, 1.5),
    productivity=st.floats(0.2, 10),
    process_sd=st.floats(0, 0.8),
)
def test_an_unfished_stock_never_overshoots_k(case, capacity, productivity, process_sd):
    changes = {"capacity": capacity, "productivity": productivity, "future_process_sd": process_sd}
    on = study(case, years=30, **changes)
    result, given = run(on, "no-fishing"), on.lead.futures(0).block.dynamics
    before_luck = result.biomass[1:] / given.luck[:-1]
    # With several areas, one may be thinned to its K while the other is far below its own.
    least = np.minimum(result.biomass[:-1], given.k.min(axis=0))
    assert (before_luck >= least * (1 - 1e-9)).all()
    assert (result.fell_short == result.fell_short[0]).all()


@pytest.mark.parametrize("om", ["yearly", "continuous"])
def test_a_fast_stock_settles_at_a_fallen_capacity_even_when_fished(om):
    on = study(("sardine", om), 500, 30, capacity=0.3)
    closed, fished = run(on, "no-fishing"), run(on, "constant_f:fraction=0.5")
    assert np.median(closed.biomass[-1] / closed.reference.k) == pytest.approx(0.3, rel=0.05)
    assert not any(r.collapsed.any() or r.fell_short.any() for r in (closed, fished))


@each_random_model
@pytest.mark.parametrize("worse", [{"productivity": 0.3}, {"bad_year_chance": 0.9}], ids=str)
def test_poor_productivity_never_helps_a_stock_even_above_k(case, worse):
    crowded = {"capacity": 0.2} if "capacity" in study(case).lead.model.settings() else {}
    usual, poor = (run(study(case, years=2, **crowded, **c), "no-fishing") for c in ({}, worse))
    assert (poor.biomass[1] <= usual.biomass[1] * (1 + 1e-9)).all()


@each_model
def test_any_rule_that_leaves_under_a_hundredth_of_k_has_collapsed_the_stock(case):
    on, seen = study(case, 20, implementation_bias=2), 0
    for mp in [*every_mp(case), "constant_f:fraction=100", "constant_catch:tac=1e12"]:
        result = run(on, mp)
        is_low = (result.biomass < 0.01 * result.reference.k).any(axis=0)
        is_low |= result.biomass_after < 0.01 * result.reference.k
        assert (METRICS["p_collapse"].values(result) == is_low).all(), mp
        seen += is_low.sum()
    assert seen or not on.lead.outline.is_random  # A replay keeps its real recruits.


@each_random_model
def test_the_last_years_catch_counts_towards_collapse(case):
    if case == BY_AGE:
        pytest.skip("It spawns in spring, so biomass after the last year can only be foreseen.")
    short, longer = (run(study(case, years=n), "constant_catch:tac=1e12") for n in (1, 2))
    assert (short.biomass_after == longer.biomass[1]).all()


def test_a_stock_sets_its_own_share_for_collapse(tmp_path):
    folder = shutil.copytree(invented.invented("sardine").folder, tmp_path / "own")
    with (folder / "stock.toml").open("a") as manifest:
        manifest.write("[reference_points]\ncollapse = 0.5\n")
    found = mse.evaluate(mse.load_stock(folder), ["no-fishing"], replicates=200, years=1).results[0]
    (result,) = found.pool.runs
    lowest = np.minimum(result.biomass[0], result.biomass_after) / result.reference.k
    assert 0 < found.metrics["p_collapse"]["mean"] == pytest.approx(np.mean(lowest < 0.5))


@each_invented_model
def test_nothing_jumps_when_a_steady_stock_goes_on_at_the_same_f(case):
    # These pasts are steady only without natural variation. Surveys and selectivity still vary.
    steadied = {"recruitment_sd": 0} if case[1] == "ages" else {"future_process_sd": 0}
    on = study(case, 1000, 3, **steadied)
    result, block = run(on, "constant_effort", keep_data=True), on.lead.futures(0).block
    past, record, k = block.history, block.record, result.reference.k
    # A production model's errors have a median of 1, in its past as in its future.
    centre = np.mean if case[1] == "ages" else np.median
    series = {
        "biomass": (past.biomass / k, result.biomass / k),
        "catch": (past.catch, result.catch),
        "survey": (record.indices[:, 0], result.indices[:, 0]),
    }
    if record.mean_length is not None:
        series["length"] = record.mean_length, result.mean_length
    for name, (before, after) in series.items():
        assert centre(after, axis=1) == pytest.approx(centre(before[-3:]), rel=0.05), name


@pytest.mark.parametrize("name", invented.BIOLOGY)
def test_variation_in_recruitment_leaves_its_mean_alone(name):
    noisy, calm = (study((name, "ages"), 300, 40, process_scale=scale) for scale in (1, 0))
    first, second = (run(on, "no-fishing").b_bmsy[-10:].mean() for on in (noisy, calm))
    assert first == pytest.approx(second, rel=0.05)


@each_random_model
def test_a_century_at_fmsy_ends_near_bmsy_or_the_result_says_why_not(case):
    on = study(case, 300, 100)
    status = np.mean(run(on, "constant_f:fraction=1").b_bmsy[-20:])
    excuses = [doubt for doubt in on.warnings if "Fmsy" in doubt]
    assert 0.75 < status < 1.25 or excuses, status


def test_fmsy_lasts_in_several_areas_only_where_the_catch_follows_the_fish():
    case = ("redfish-3ln", "bayes-spatial")
    fixed, moving = quiet(case, years=200), quiet(case, years=200, catch_follows_fish=True)
    assert "areas_fmsy" in {doubt.code for doubt in fixed.warnings}
    assert "areas_fmsy" not in {doubt.code for doubt in moving.warnings}
    result = run(moving, "constant_f:fraction=1")
    assert np.median(result.b_bmsy[-1]) == pytest.approx(1, rel=1e-3)
    assert run(fixed, "constant_f:fraction=1").fell_short[-1].mean() > 0.8


@pytest.mark.slow
@each_invented_model
def test_catches_in_kilograms_give_the_same_ratios(case):
    size = RunSize(replicates=20, years=8)
    tonnes, kg = (Study.of(invented.invented(case[0], n), [case[1]], size) for n in (1, 1000))
    for mp in every_mp(case):
        one, other = run(tonnes, mp), run(kg, mp)
        assert other.reference.msy == pytest.approx(1000 * one.reference.msy, rel=1e-5)
        assert other.b_bmsy == pytest.approx(one.b_bmsy, rel=1e-3, abs=1e-5), mp
        assert other.tac == pytest.approx(1000 * one.tac, rel=1e-3, abs=1), mp
