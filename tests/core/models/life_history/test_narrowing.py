import numpy as np
import pandas as pd
import pytest
import tomli_w

import mse_core as mse
from mse_core.models.choose import choose_model
from mse_core.models.life_history.observations import scatter
from tests.core.models.age.helpers import ensemble, run
from tests.reference import age as plain

CATCH = np.concatenate([np.full(20, 1000.0), np.arange(950, 499, -50), np.full(10, 500)])
FALLING = np.full(40, np.nan)
FALLING[30::3] = 100, 45, 20, 8
RISING = np.append(FALLING[:30], FALLING[:29:-1])
WIDE = {"depletion": (0.02, 0.95), "natural_mortality": (0.1, 0.5), "steepness": (0.4, 0.9)}


@pytest.fixture
def stock(tmp_path):
    def made(settings=WIDE, catch=CATCH, **columns):
        (folder := tmp_path / str(len([*tmp_path.iterdir()]))).mkdir()
        table = pd.DataFrame({"year": np.arange(2010 - len(catch), 2010), "catch": catch} | columns)
        table.to_csv(folder / "series.csv", index=False)
        oms = {"base": {"kind": "life_history", **settings}}
        manifest = {"format": 1, "name": "Invented", "unit": "t", "oms": oms}
        (folder / "stock.toml").write_text(tomli_w.dumps(manifest))
        return folder

    return made


def depletion(folder, om="base"):
    block = ensemble(folder, om, 300, 1).futures(0).block
    return block.start().biomass / block.reference.k


def warnings(folder, om="base"):
    return {doubt.code: doubt for doubt in ensemble(folder, om).outline.warnings}


@pytest.mark.slow
def test_a_falling_survey_gives_a_depleted_stock_and_a_rising_one_does_not(stock):
    assert np.median(depletion(stock(survey=FALLING))) < 0.1
    assert np.median(depletion(stock(survey=RISING))) > 0.3


@pytest.mark.slow
def test_a_wide_range_of_low_stocks_is_not_passed_off_as_known(stock):
    folder = stock(survey=np.append([np.nan] * 38, [5, 5]))  # Too short to narrow anything.
    assert not warnings(folder, "base:depletion=0.02..0.4")["status_vague"].is_grave
    assert "status_vague" not in warnings(folder, "base:depletion=0.1..0.4")


@pytest.mark.slow
def test_a_survey_that_ends_in_zeros_gives_a_depleted_stock(stock):
    survey = np.append(np.linspace(100, 10, 38), [0, 0])
    found = run(stock(survey=survey), "base", "index_slope")
    assert np.isfinite(found.tac).all() and np.median(found.biomass[0] / found.reference.k) < 0.1


@pytest.mark.slow
def test_a_survey_that_has_ended_still_counts(stock):
    folder = stock(survey=np.append(np.geomspace(100, 10, 34), [np.nan] * 6))
    with (folder / "stock.toml").open("a") as file:
        file.write("[indices.survey]\ncurrent = false\n")
    assert np.median(depletion(folder)) < np.median(depletion(stock())) / 2


@pytest.mark.slow
def test_shrinking_fish_give_a_lower_stock_than_steady_ones(stock):
    shrinking, steady = (stock(mean_length=np.linspace(34, end, 40)) for end in (24, 34))
    assert np.quantile(depletion(shrinking), 0.9) < np.quantile(depletion(steady), 0.1)


@pytest.mark.slow
def test_the_level_of_lengths_counts_only_when_told_to(stock):
    def with_length(length, **settings):
        return stock(WIDE | settings, mean_length=np.append([np.nan] * 37, [length] * 3))

    assert depletion(with_length(22)) == pytest.approx(depletion(with_length(33)))
    small, large = (depletion(with_length(cm, length_level_sd=0.05)) for cm in (22, 33))
    assert np.median(small) < np.median(large) / 2
    assert warnings(with_length(330, length_level_sd=0.05))["length_level"].is_grave


@pytest.mark.slow
def test_a_conflict_with_the_stated_depletion_is_grave_and_the_statement_holds(stock):
    folder = stock(survey=np.geomspace(100, 12, 40))
    assert not any(d.is_grave for d in warnings(folder, "base:depletion=0.05..0.3").values())
    assert warnings(folder, "base:depletion=0.6..0.9")["depletion_conflict"].is_grave
    assert depletion(folder, "base:depletion=0.6..0.9").min() > 0.599


def test_status_is_unknown_only_where_nothing_tells_it(stock):
    assert warnings(stock())["status_unknown"].is_grave
    assert "status_unknown" in warnings(stock(survey=np.append([np.nan] * 38, [5, 5])))
    assert "status_unknown" not in warnings(stock(), "base:depletion=0.1..0.4")
    assert "status_unknown" not in warnings(stock(survey=FALLING))


@pytest.mark.slow
def test_a_short_lived_stock_is_not_called_healthy_on_its_index_alone(stock):
    folder = stock(WIDE | {"natural_mortality": (0.5, 0.9)}, survey=np.ones(40))
    assert warnings(folder)["short_lived"].is_grave
    assert "short_lived" not in warnings(folder, "base:depletion=0.6..0.9")


@pytest.mark.slow
def test_a_noisy_survey_is_told_from_one_that_the_model_cannot_follow(stock):
    noise = np.random.default_rng(1).lognormal(0, 0.6, 40)
    noisy = warnings(stock(survey=np.geomspace(100, 30, 40) * noise))
    assert "index_noisier" in noisy and "data_misfit" not in noisy
    waves = np.exp(1.5 * np.sin(np.arange(40) / 2))
    assert warnings(stock(WIDE | {"recruitment_sd": 0.1}, survey=waves))["data_misfit"].is_grave


@pytest.mark.slow
def test_too_few_distinct_draws_are_grave(stock):
    tight = {"natural_mortality": (0.9, 1.2), "cpue_sd": 0, "plus_age": 5, "maturity_age": 1}
    survey = np.exp(np.sin(np.arange(40) / 2))
    assert warnings(stock(WIDE | tight, survey=survey))["few_draws"].is_grave


@pytest.mark.slow
def test_seeds_sizes_and_noises_keep_their_promises(stock):
    folder = stock(survey=np.geomspace(100, 30, 40), mean_length=np.linspace(33, 29, 40))
    large = run(folder, "base", "index_slope", 90, 8)
    for replicates in (1, 33):
        small = run(folder, "base", "index_slope", replicates, 3)
        assert np.array_equal(small.biomass, large.biomass[:3, :replicates])
    unfished = run(folder, "base", "constant_catch:tac=0")
    quiet = run(folder, "base:observation_scale=0,length_sd=0", "constant_catch:tac=0")
    assert np.array_equal(unfished.biomass, quiet.biomass)
    loaded, sizes = mse.load_stock(folder), []
    for seed in (1, 2):
        found = mse.evaluate(loaded, ["constant_catch"], replicates=1500, years=1, seed=seed)
        sizes += found.results[0].pool.runs[0].reference.k.tolist()
    assert len(set(sizes)) == len(sizes)


@pytest.mark.slow
def test_units_do_not_matter(stock):
    survey = np.geomspace(100, 30, 40)
    usual, scaled = stock(survey=survey), stock(catch=1000 * CATCH, survey=1000 * survey)
    assert depletion(scaled) == pytest.approx(depletion(usual), rel=1e-4)


def test_scatter_is_that_of_the_noise_whatever_the_trend_and_gaps():
    random = np.random.default_rng(2)
    years = np.cumsum(random.integers(1, 4, 3000))
    assert scatter(years, 0.5 * years + random.normal(0, 0.3, 3000)) == pytest.approx(0.3, rel=0.05)


@pytest.mark.parametrize("curve", ["beverton_holt", "ricker"])
def test_a_stock_that_starts_fished_is_in_equilibrium(stock, curve):
    """Its catches are those that hold it there, by a century of steady F in plain NumPy."""
    fixed = {"natural_mortality": (0.3, 0.3), "steepness": (0.7, 0.7), "recruitment": curve}
    fixed |= {"recruitment_sd": 0, "selectivity_sd": 0}
    unfished = ensemble(stock(fixed | {"depletion": (0.9, 0.9)}), "base", 1, 1).futures(0).block
    fished = plain.Stock(unfished.dynamics, 1, lambda *_state: np.array([0.25]))
    for _year in range(300):
        catch = fished.step(0, None)[1]
    left, k = (fished.spawners[-1] / unfished.reference.k).item(), unfished.reference.k

    steady = fixed | {"depletion": (left, left), "first_depletion": (left, left)}
    block = ensemble(stock(steady, catch.repeat(15)), "base", 1, 1).futures(0).block
    assert block.reference.k == pytest.approx(k, rel=1e-3)
    assert block.history.f == pytest.approx(0.25, rel=1e-3)
    assert block.history.biomass == pytest.approx(left * k.item(), rel=1e-3)


def test_the_fit_follows_a_survey_that_the_model_can_follow(stock):
    loaded = mse.load_stock(stock(survey=(survey := np.geomspace(100, 30, 40))))
    (fit,) = choose_model(loaded, "base").narrowed(loaded).fits
    assert fit.expected[2] == pytest.approx(survey, rel=0.2)
