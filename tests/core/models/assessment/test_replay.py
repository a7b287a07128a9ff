"""An invented assessment, worked out fleet by fleet, against the engine's replay of it."""

from dataclasses import replace

import numpy as np
import pytest

from mse_core.models.age.equilibrium import per_recruit
from mse_core.models.assessment.accepted import Accepted, Fishing, Spawning
from mse_core.models.assessment.mapping import averaged, fbar, life_from, refished
from mse_core.models.assessment.replay import implied, replay, surveyed

YEARS, STEPS, FLEETS, GROUPS, AGES = SHAPE = 12, 3, 2, 2, 6
LENGTHS, ENTRY, SPAWNING_STEP = np.array([0.25, 0.5, 0.25]), np.array([0, 2]), 1


def invented(is_pope=False, has_plus_group=True, survival_sd=0.0):
    """The assessment, its landings and each fleet's dead catch, and numbers a quarter way in."""
    rng = np.random.default_rng(0)
    f = rng.uniform(0, 0.6, SHAPE)
    f[4] = 0
    fishing = Fishing(("trawl", "line"), f, *rng.uniform(0.2, 1, (3, *SHAPE)), 0.4, is_pope)
    m = rng.uniform(0.1, 0.5, (YEARS, STEPS, GROUPS, AGES))
    weight = rng.random((YEARS, GROUPS, AGES))
    spawning = Spawning(weight, np.full((1, 1, 1), 0.3), np.full((1, 1, 1), 0.6), SPAWNING_STEP)
    numbers, later = np.empty((2, YEARS, GROUPS, AGES))
    ssb, landings, by_fleet = np.zeros(YEARS), np.zeros(YEARS), np.zeros((YEARS, FLEETS))
    n = rng.lognormal(size=(GROUPS, AGES))
    for y in range(YEARS):
        recruits = rng.lognormal(size=GROUPS)
        numbers[y], numbers[y, :, 0], n[:, 0] = n, recruits, 0
        for k, length in enumerate(LENGTHS):
            n[k == ENTRY, 0] = recruits[k == ENTRY]
            each, natural = f[y, k] * length, m[y, k] * length
            fished = -np.log(1 - each.sum(axis=0)) if is_pope else each.sum(axis=0)
            if k == SPAWNING_STEP:
                later[y], ssb[y] = n, (weight[y] * n * np.exp(-0.3 * fished - 0.6 * natural)).sum()
            z = fished + natural
            dead = n * each * (np.exp(-natural / 2) if is_pope else (1 - np.exp(-z)) / z)
            landed = dead * fishing.landed[y, k] * fishing.landings_weight[y, k]
            thrown = dead * (1 - fishing.landed[y, k]) * fishing.discards_weight[y, k]
            landings[y] += landed.sum()
            by_fleet[y] += (landed + thrown).sum(axis=(1, 2))
            n = n * np.exp(-z)
        oldest, n = n[:, -1], np.roll(n, 1, axis=1)
        n[:, -1] += oldest * has_plus_group
        n *= rng.lognormal(0, survival_sd, n.shape)
    catch = by_fleet.sum(axis=1)
    accepted = Accepted(
        "invented",
        2000 + np.arange(YEARS),
        np.arange(AGES),
        ("early", "late"),
        LENGTHS,
        ENTRY,
        numbers,
        m,
        weight,
        np.ones((1, 1, 1)),
        spawning,
        fishing,
        (2, 4),
        ssb,
        catch,
        catch,
        has_plus_group=has_plus_group,
        has_survival_deviations=survival_sd > 0,
    )
    return accepted, landings, by_fleet, later


@pytest.mark.parametrize("by_f", [False, True])
@pytest.mark.parametrize(
    "features", [{}, {"is_pope": True}, {"has_plus_group": False}, {"survival_sd": 0.3}]
)
def test_the_replay_gives_the_sources_biomass_catches_and_f(features, by_f):
    accepted, landings, by_fleet, _later = invented(**features)
    mean_f = np.einsum("ykfga,k->y", accepted.fishing.f[..., 2:5], LENGTHS) / (3 * GROUPS)
    for course in (implied(accepted), replayed := replay(accepted, by_f)):
        assert course.ssb == pytest.approx(accepted.ssb, rel=1e-6)
        assert course.dead_catch == pytest.approx(accepted.dead_catch, rel=1e-6)
        assert course.landings == pytest.approx(landings, rel=1e-6)
        assert course.f == pytest.approx(mean_f, rel=1e-6)
    assert replayed.fleet_catch == pytest.approx(by_fleet, rel=1e-6)


def test_numbers_that_do_not_follow_show_unless_the_source_has_survival_deviations():
    accepted = replace(invented(survival_sd=0.3)[0], has_survival_deviations=False)
    assert np.abs(replay(accepted).ssb / accepted.ssb - 1).max() > 0.1


def test_the_replay_reads_nothing_of_the_sources_biomass_and_takes_f_where_no_catch_is_stated():
    accepted = invented()[0]
    catch = np.append(accepted.dead_catch[:-1], np.nan)
    course = replay(replace(accepted, ssb=2 * accepted.ssb, dead_catch=catch))
    assert course.ssb == pytest.approx(accepted.ssb, rel=1e-6)
    assert course.dead_catch == pytest.approx(accepted.dead_catch, rel=1e-6)


def test_a_survey_sees_the_fish_that_are_alive_and_have_entered():
    accepted, *_unused, later = invented()
    assert surveyed(accepted, np.ones((1, 1, 1)), 0.25) == pytest.approx(later.sum(axis=(1, 2)))


def test_a_mix_moves_the_catch_between_fleets():
    accepted = invented()[0]
    catch = replay(refished(accepted, {"line": 0})).fleet_catch
    assert catch[:, 0] == pytest.approx(accepted.dead_catch, rel=1e-6)
    assert catch[:, 1] == pytest.approx(0)


def test_discards_that_survive_leave_the_rate_of_landing_as_it_was():
    accepted = invented()[0]
    before, after = accepted.fishing, refished(accepted, survival=0.7).fishing
    assert after.f * after.landed == pytest.approx(before.f * before.landed)
    assert after.f * (1 - after.landed) == pytest.approx(before.f * (1 - before.landed) / 2)


def test_the_mean_of_one_year_is_that_year_and_any_mean_keeps_f_on_its_scale():
    accepted, first, f = invented()[0], np.array([0]), np.array([0.0, 0.4])
    alone = life_from(averaged(accepted, first, first))
    assert np.array(per_recruit(alone, f)) == pytest.approx(
        np.array(per_recruit(life_from(accepted), f))
    )
    rows = np.arange(3, 8)  # One of them is unfished.
    mean = averaged(accepted, rows, rows)
    assert fbar(mean) == pytest.approx(fbar(accepted)[rows].mean())
    yearly = life_from(mean).selectivity.reshape(STEPS, GROUPS, AGES).sum(axis=0)
    assert yearly[:, 2:5].mean() == pytest.approx(1)
