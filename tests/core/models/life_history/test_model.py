import numpy as np
import pandas as pd
import pytest

import mse_core as mse
from mse_core.compute.memory import KEPT
from mse_core.models.choose import choose_model
from tests.core.models.age.helpers import copy_of, ensemble, run
from tests.reference import age as plain

BASE = "depleted-medium"
GENERIC = mse.load_stock("generic")


def block(om, stock="generic", **size):
    return ensemble(stock, om, **size).futures(0).block


@pytest.mark.parametrize("om", GENERIC.manifest.oms)
def test_every_om_starts_unfished_and_ends_within_its_range(om):
    built, (low, high) = block(om, replicates=32), choose_model(GENERIC, om).depletion
    assert built.history.biomass[0] == pytest.approx(built.reference.k)
    depletion = built.start().biomass / built.reference.k
    assert low * (1 - 1e-5) <= depletion.min() <= depletion.max() <= high * (1 + 1e-5)
    assert built.history.f.max() < 5


def test_the_whole_projection_equals_numpy():
    ours = run("generic", BASE, "Islope1", 200)
    theirs = plain.project_index_slope(block(BASE, replicates=200), 10, start=0.8, gain=0.4)
    for found, expected in zip((ours.biomass, ours.f, ours.tac, ours.catch), theirs, strict=True):
        assert found == pytest.approx(expected, rel=1e-6)


def test_redraws_are_reported_and_do_not_depend_on_the_size_of_the_run():
    small, large = block("over-reported", replicates=40), block("over-reported", replicates=100)
    assert "drawn again" in small.notes[0]
    assert np.array_equal(small.reference.k, large.reference.k[:40])


def test_a_setting_of_the_future_reuses_the_past():
    KEPT.clear()
    first = block(f"{BASE}:implementation_sd=0.11")
    assert block(f"{BASE}:productivity=0.7,future_selectivity=0+1").history is first.history
    assert block(f"{BASE}:recruitment_sd=0.4").history is not first.history


@pytest.mark.parametrize(
    ("om", "true", "seen"),
    [("over-reported", 300, 500), ("under-reported-known", 700, 700), ("biased-catch", 553, 553)],
)
def test_true_and_seen_catches(om, true, seen):
    built = block(om)
    assert built.history.catch[-10:].mean() == pytest.approx(true, rel=0.03)
    assert built.record.catch[-10:].mean() == pytest.approx(seen, rel=0.03)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ("depletion=0.3..0.1", "depletion is reversed"),
        ("steepness=0.1..0.5", "steepness must be at least"),
        ("natural_mortality=0..0.2", "natural_mortality must be at least"),
        ("depletion=1,recruitment_sd=0", "too high"),
        ("depletion=0.001,misreporting=0.01", "too low for this catch history"),
        ("maturity_age=9,plus_age=5", "maturity_age"),
        ("selection_ages=10..12", "selection_ages"),
        ("selectivity=0+0", "not all 0"),
    ],
)
def test_impossible_settings_are_named(changes, words):
    with pytest.raises(mse.InputError, match=words):
        block(f"{BASE}:{changes}", replicates=160)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes", ["productivity=0", "mortality_trend=0.2,weight_trend=-0.2", "mortality_trend=-0.2"]
)
@pytest.mark.parametrize("mp", ["constant_catch:tac=1e300", "Ltarget1", "Islope1"])
def test_two_centuries_of_ruin_stay_finite(changes, mp):
    found = run("generic", f"{BASE}:{changes}", mp, 8, 200)
    for values in (found.biomass, found.f, found.catch, found.indices, found.mean_length):
        assert np.isfinite(values).all() and values.min() >= 0
    assert found.f.max() <= 5


def with_series(folder, **columns):
    folder = copy_of("generic", folder)
    pd.read_csv(folder / "series.csv").assign(**columns).to_csv(folder / "series.csv", index=False)
    return folder


def test_the_unit_of_catch_only_scales_the_stock(tmp_path):
    in_kg = with_series(tmp_path, catch=lambda table: 1000 * table["catch"])
    usual, scaled = run("generic", BASE, "Ltarget4"), run(in_kg, BASE, "Ltarget4")
    assert scaled.b_bmsy == pytest.approx(usual.b_bmsy, rel=1e-6)
    assert scaled.reference.msy == pytest.approx(1000 * usual.reference.msy, rel=1e-6)


@pytest.mark.slow
def test_real_observations_give_the_first_tac_and_the_scale_of_simulated_ones(tmp_path):
    lengths = [np.nan] * 30 + [400] * 2 + [440] * 8
    folder = with_series(tmp_path, mean_length=lengths, cpue=[np.nan] * 30 + [0.002] * 10)
    found = run(folder, BASE, "length_target", 200)
    assert found.tac[0] == pytest.approx(500 * (0.5 + 0.5 * (440 / 432 - 0.9) / 0.15))
    assert np.median(found.mean_length[0]) == pytest.approx(440, rel=0.05)
    assert np.median(found.indices[0]) == pytest.approx(0.002, rel=0.2)


def test_known_catches_delay_the_first_decision(tmp_path):
    manifest = copy_of("generic", tmp_path) / "stock.toml"
    text = manifest.read_text().replace("[projection]", "[projection]\nknown_catches = {2010 = 9}")
    manifest.write_text(text)
    found = run(manifest.parent, BASE, "CC1")
    assert (found.years[0], found.tac_before[0], found.tac[0, 0]) == (2011, 9, 500)


def test_the_profile():
    profile = choose_model(GENERIC, BASE).profile(GENERIC, 0.4)
    assert profile.biology.length[3] == pytest.approx(54.56 * (1 - np.exp(-0.183 * 3.654)))
    assert profile.biology.selectivity[:7] == pytest.approx([0, 0.2, 0.4, 0.6, 0.8, 1, 1])
    shares = profile.spawners_per_recruit / profile.spawners_per_recruit[0]
    assert np.interp(profile.f_at_share, profile.f, shares) == pytest.approx(0.4, rel=1e-3)
    assert np.interp(0.2, profile.spawners, profile.recruits) == pytest.approx(0.7, rel=1e-3)
    yields = profile.yield_per_recruit / shares * profile.depletion
    assert profile.f[yields.argmax()] == pytest.approx(profile.fmsy, rel=0.03)
    assert (np.diff(profile.mean_length) < 0).all()


@pytest.mark.parametrize("plus_age", [10, 20, 80])
def test_fmsy_does_not_depend_on_the_plus_age(plus_age):
    known = "natural_mortality=0.05..0.05,steepness=0.7..0.7,selectivity_sd=0"
    built = block(f"depleted-low:{known},plus_age={plus_age}", replicates=2)
    assert built.reference.fmsy == pytest.approx(0.0531, rel=0.015)  # With ages up to 80.


@pytest.mark.parametrize(
    ("om", "is_warned"), [(BASE, False), ("depleted-low", False), ("unproductive", True)]
)
def test_growth_that_is_stopped_too_early_is_warned_of(om, is_warned):
    codes = [doubt.code for doubt in ensemble("generic", om).outline.warnings]
    assert ("growth_cut_short" in codes) == is_warned
