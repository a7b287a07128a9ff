import json

import numpy as np
import pandas as pd
import pytest

import mse_core as mse
from mse_core.decisions.reference import long_run
from mse_core.decisions.reference.curves import Curves
from mse_core.decisions.reference.estimate import past_of
from mse_core.decisions.reference.futures import resampled
from mse_core.decisions.reference.method import Method
from mse_core.models.choose import choose_model
from mse_core.models.noise import Noise
from tests.core.models.assessment.invented import AGES, MATURITY, WEIGHT, Invented, M


def per_recruit(f):
    """Yield and spawners of the invented stock, whose ages are all fished alike."""
    z = np.asarray(f)[..., None] + M
    alive = np.exp(-z * (AGES - 1)) / np.where(AGES[-1] == AGES, 1 - np.exp(-z), 1)
    return (alive * (1 - M / z) * (1 - np.exp(-z))) @ WEIGHT, alive @ (WEIGHT * MATURITY)


@pytest.fixture(scope="module")
def steady(tmp_path_factory):
    """Its spawners varied, and its recruits never did."""
    past = Invented(f=np.linspace(0.1, 0.9, 30)[:, None])
    return past.folder(tmp_path_factory.mktemp("steady") / "stock")


@pytest.mark.slow
def test_with_no_noise_the_points_are_those_of_the_equilibrium(steady, command):
    options = ["--blim", 1500, "--fcv", 0, "--curves", "hockey_stick", "--breakpoint", 100]
    printed = command(
        "reference", steady, *options, "--replicates", 2, "--highest-f", 1.2, "--json"
    )
    found, f = json.loads(printed.out)["reference_points"], np.linspace(0, 1.2, 12_001)
    landings, spawners = 1000 * np.array(per_recruit(f))
    good = f[landings >= 0.95 * landings.max()]
    assert found["fmsy"] == pytest.approx(f[landings.argmax()], rel=0.02)
    assert found["fmsy_lower"] == pytest.approx(good[0], rel=0.005)
    assert found["msy"] == pytest.approx(landings.max(), rel=1e-3)
    assert found["flim"] == pytest.approx(f[spawners < 1500][0], abs=0.02)  # Half a step.
    assert found["f_spr"] == pytest.approx(f[spawners < 0.4 * spawners[0]][0], rel=1e-3)
    assert found["btrigger"] == found["bpa"] == pytest.approx(1500 * np.exp(1.645 * 0.2))
    assert found["fp05"] > found["flim"]  # The trigger holds the stock up.


def test_a_run_taken_in_stretches_is_the_same_run(monkeypatch):
    stock = mse.load_stock("sole-north-sea")
    past = past_of(choose_model(stock, "forecast"), stock, Method())
    futures = resampled(past, Method(), Noise(1, 0, 8, 8))[0]
    asked = futures, np.array([0.1, 0.6]), np.array([3e4]), None, np.array([[5e4]])
    usual = long_run.long_run(*asked)
    monkeypatch.setattr(long_run, "_ROWS_IN_MEMORY", 1)
    assert long_run.long_run(*asked).biomass == pytest.approx(usual.biomass, rel=1e-6)


def test_a_peak_at_a_cliff_stays_on_its_edge_and_none_is_made_up():
    f = np.linspace(0, 1, 41)

    def peak(landings):
        return Curves(f, f, np.tile(landings, (3, 1)), np.empty(0)).best_rates()[1]

    assert peak(np.where(f < 0.51, f**0.1, 0)) == pytest.approx(0.5, abs=0.01)
    assert peak(f**0.1) == np.inf


@pytest.mark.slow
def test_a_model_with_no_ages_uses_its_own_futures():
    found = mse.reference(
        mse.load_stock("plaice-3lno"), "base:process_scale=0", replicates=1, fcv=0
    )
    assert found.points["fmsy_uncapped"] == pytest.approx(found.in_model["fmsy"], rel=0.02)
    assert "f_spr" not in found.points


@pytest.mark.slow
def test_a_limit_that_no_stock_stays_above_is_a_grave_warning(steady):
    found = mse.reference(mse.load_stock(steady), blim=1e9, btrigger=0, replicates=2)
    assert found.points["fmsy"] == 0
    assert "no_safe_rate" in {doubt.code for doubt in found.warnings if doubt.is_grave}


@pytest.mark.parametrize(
    ("stock", "om", "method", "words"),
    [
        ("plaice-3lno", None, {"curves": ["ricker"]}, "no assessed recruitments"),
        ("sole-north-sea", None, {"curves": ["rickr"]}, "ricker"),
        ("sole-north-sea", None, {"curves": ["ricker"], "breakpoint": 9}, "hockey stick"),
        ("sole-north-sea", None, {"years_until": 2200}, "must be a year"),
        ("sole-north-sea", "forecast:implementation_sd=0.2", {}, "no bearing"),
        ("sole-north-sea", "forecast:weight_trend=0.01", {}, "never settles"),
        ("sole-north-sea", "hindsight", {"resample": False}, "no long run"),
    ],
)
def test_what_could_have_no_effect_is_refused(stock, om, method, words):
    with pytest.raises(mse.InputError, match=words):
        mse.reference(mse.load_stock(stock), om, replicates=2, **method)


@pytest.mark.slow
def test_turbot_has_the_points_that_ices_published(external, tmp_path):
    key = external / "assessments" / "key-eqsim"
    stock = mse.import_stock(key / "turbot_2018.RData", tmp_path / "turbot")
    agreed = pd.read_csv(key / "reference_points.csv").iloc[0]
    plain, eased, exact = (
        pd.read_csv(key / f"results_{name}.csv", index_col=0)
        for name in ("no_trigger", "with_trigger", "segreg_no_error")
    )
    method = {"blim": agreed.Blim, "breakpoint": agreed.Blim, "ssb_sd": 0.212}
    method |= {"autocorrelation": False, "years_until": 2016}
    found = mse.reference(stock, curves=["ricker", "hockey_stick"], ssb_cv=0.212, **method).points
    alone = {"curves": ["hockey_stick"], "mean_biology": True, "btrigger": 0, "replicates": 200}
    found["flim"] = mse.reference(stock, **alone, **method).points["flim"]
    published = {
        "fmsy": plain.lanF.medianMSY,
        "fmsy_lower": plain.lanF.Medlower,
        "fmsy_upper": plain.lanF.Medupper,
        "msy": plain.landings.medianMSY,
        "bmsy": plain.lanB.medianMSY,
        "fp05_no_trigger": plain.catF.F05,
        "fp05": eased.catF.F05,
        "flim": exact.catF.F50,
        "bpa": agreed.Bpa,
        "btrigger": agreed.MSYBtrigger,
    }
    assert {name: found[name] for name in published} == pytest.approx(published, rel=0.05)
