"""Fmsy where yield has no peak or ends in a cliff, and Blim as a biomass."""

import numpy as np
import pandas as pd
import pytest

import mse_core as mse
from mse_core.models.choose import choose_model
from tests.core.models.age.helpers import ensemble, run

SHORT_LIVED = (
    "depleted-medium:natural_mortality=1.5..1.5,steepness=1..1,plus_age=5,maturity_age=2,"
    "growth_rate=1,selectivity_sd=0,depletion=0.8..0.9"
)


def codes(stock, om):
    return {doubt.code: doubt for doubt in ensemble(stock, om).outline.warnings}


def per_recruit(om, f):
    """Yield and spawners, by following one cohort for 300 years."""
    stock = mse.load_stock("generic")
    fish = choose_model(stock, om).typical(stock)
    at = np.minimum(np.arange(300), fish.ages[-1])
    fishing = f * fish.selectivity[at]
    z = fish.mortality[at] + fishing
    alive = np.append(1, np.cumprod(np.exp(-z))[:-1])
    caught = alive * fishing / z * (1 - np.exp(-z))
    return caught @ fish.catch_weight[at], alive @ (fish.maturity * fish.stock_weight)[at]


def test_with_no_peak_fmsy_leaves_two_fifths_of_spawning_and_says_so():
    om = f"{SHORT_LIVED},selection_ages=0.5..2"
    found = run("generic", om, "constant_f:fraction=1.2", 4, 2)
    fmsy = found.reference.fmsy[0]
    assert per_recruit(om, fmsy)[1] / per_recruit(om, 0)[1] == pytest.approx(0.4, rel=1e-5)
    assert found.f_fmsy == pytest.approx(1.2)
    assert "100% of futures" in codes("generic", om)["fmsy_proxy"]


def test_where_no_f_leaves_so_little_spawning_fmsy_gives_four_fifths_of_the_most_yield():
    om = f"{SHORT_LIVED},selection_ages=2..3"
    assert per_recruit(om, 5)[1] > 0.4 * per_recruit(om, 0)[1]
    fmsy = run("generic", om, "CC1", 1, 1).reference.fmsy[0]
    assert per_recruit(om, fmsy)[0] / per_recruit(om, 5)[0] == pytest.approx(0.8, rel=1e-5)


def test_no_fmsy_lies_at_the_cap_and_only_proxies_are_warned_of():
    assert run("generic", "selectivity-older", "CC4", 500, 1).reference.fmsy.max() < 4.999
    assert "fmsy_proxy" in codes("generic", "selectivity-older")
    assert not codes("generic", "depleted-medium")


@pytest.fixture
def assessed(tmp_path):
    """Thirty steady years at F = 0.3, but for recruits that alternate."""
    ages, years = np.arange(1, 7), np.arange(1991, 2021)
    f = np.tile([0.1, 0.3, 0.3, 0.3, 0.3, 0.3], (30, 1))
    numbers = np.empty((90, 6))
    numbers[0] = 1000
    for t in range(1, 90):
        alive = numbers[t - 1] * np.exp(-0.2 - f[0])
        numbers[t] = 1000 * np.exp(0.5 * (-1) ** t), *alive[:4], alive[4:].sum()
    numbers = numbers[-30:]
    for name, table in (("numbers_at_age", numbers), ("f_at_age", f)):
        pd.DataFrame(table, years, ages).to_csv(tmp_path / f"{name}.csv", index_label="year")
    catch = (numbers * f / (f + 0.2) * (1 - np.exp(-f - 0.2))) @ ages
    pd.DataFrame({"year": years, "catch": catch}).to_csv(tmp_path / "series.csv", index=False)
    biology = {"age": ages, "m": 0.2, "maturity": 1.0 * (ages > 1)}
    biology |= {"stock_weight": ages, "catch_weight": ages}
    pd.DataFrame(biology).to_csv(tmp_path / "biology.csv", index=False)
    manifest = 'format = 1\nname = "Invented"\nunit = "t"\n[oms.forecast]\nkind = "assessment"\n'
    (tmp_path / "stock.toml").write_text(manifest)
    return tmp_path


@pytest.mark.parametrize("breakpoint", [500, 2000, 5500, 7000])
def test_fmsy_lasts_a_century_or_carries_a_warning(assessed, breakpoint):
    om = f"forecast:plateau=1000,breakpoint={breakpoint}"
    found = run(assessed, om, "constant_f:fraction=1", 300, 100)
    lasts = found.b_bmsy[-20:].mean() > 0.8
    assert lasts == (breakpoint < 5000)
    assert lasts == ("fmsy_does_not_last" not in codes(assessed, om))


@pytest.mark.parametrize("curve", ["hockey_stick", "beverton_holt"])
def test_a_blim_given_as_biomass_stays_under_any_curve(assessed, curve):
    om = f"forecast:breakpoint=3000,recruitment={curve}"
    assert run(assessed, om, "constant_catch", 2, 1).reference.blim == pytest.approx(3000)
