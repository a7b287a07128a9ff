"""The bundled stocks, against the papers that each stock.toml credits."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import mse_core as mse
from mse_core.fitting.checks import convergence
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.choose import choose_model
from scripts import published
from scripts.published_causes import CAUSES, changes_of_status
from scripts.published_refits import REFITS, inputs_of, refit, refitted
from scripts.published_values import FLATFISH, VALUES, Value, draws_of, figure
from tests.core.models.age.helpers import copy_of

PRINTED = {str(value): float(value.printed) for value in VALUES}


@pytest.mark.slow
def test_each_figure_agrees_or_misses_as_recorded_and_the_page_says_so():
    # One test, since both halves need every run.
    assert changes_of_status() == []
    assert published.PATH.read_text("utf-8") == published.page(), "python -m scripts.published"


def test_a_change_of_status_is_noticed_either_way(monkeypatch):
    agreed = Value("plaice-3lno", "base", "", "r.median", "0.163", "")
    missed = replace(agreed, printed="0.2", cause="chains")
    changed = [replace(agreed, cause="chains"), replace(missed, cause="")]
    monkeypatch.setattr("scripts.published_causes.VALUES", [agreed, missed, *changed])
    mended, broken = changes_of_status()
    assert "now agrees" in mended
    assert "name the cause" in broken


def test_every_figure_is_listed_once_and_every_cause_explains_some():
    assert len(PRINTED) == len(VALUES)
    assert {value.cause for value in VALUES} == {"", *CAUSES}


@pytest.mark.parametrize(
    ("stock", "tuning", "printed"),
    [
        ("sole-north-sea", "forecast", 16_265),
        ("plaice-north-sea", "hindsight", 161_678),
        ("plaice-north-sea", "forecast", 130_710),
        ("witch-new-england", "hindsight", 2_409),
        ("witch-new-england", "forecast", 1_884),
    ],
)
def test_constant_catches_are_reached_in_steps_of_a_fifth(stock, tuning, printed):
    ours = figure(stock, "hindsight", f"constant-{tuning}", "mean_tac")
    assert ours == pytest.approx(printed, rel=0.001)


def test_the_caveats_state_the_worst_excess_of_biomass_in_hindsight():
    finals = [v for v in VALUES if v.om == "hindsight" and v.measure.startswith("final_b_")]
    assert 1.8 < max(value.ours() / float(value.printed) for value in finals) < 1.9


@pytest.mark.parametrize("stock", FLATFISH)
def test_yearly_weights_mend_the_misses_that_are_put_down_to_them(stock, external, tmp_path):
    folder = copy_of(stock, tmp_path)
    for kind in ("stock", "catch"):
        source = external / "weights" / f"{stock}_{kind}.csv"
        shutil.copyfile(source, folder / f"{kind}_weights.csv")
    replayed = [v for v in VALUES if (v.stock, v.om) == (stock, "hindsight") and v.mp]
    ours = {v: figure(str(folder), v.om, v.mp, v.measure) for v in replayed}
    missed = [str(v) for v in replayed if v.cause in ("", "weights") and not v.agrees(ours[v])]
    assert missed == []
    if stock == "sole-north-sea":
        final = figure(str(folder), "hindsight", "slope-forecast", "final_b_btarget")
        assert final == pytest.approx(1.96, rel=0.15)


@pytest.mark.parametrize("stock", FLATFISH)
@pytest.mark.parametrize("om", ["forecast", "hindsight"])
@pytest.mark.parametrize("curve", ["hockey_stick", "beverton_holt"])
def test_no_printed_recruitment_curve_fits_better_than_ours(stock, om, curve):
    loaded = mse.load_stock(stock)
    points = choose_model(loaded, om).typical(loaded).points
    sd, *shape = (PRINTED[f"{stock}/{om}//{curve}.{n}"] for n in ("sd", "plateau", "breakpoint"))
    expected = Recruitment.from_plateau(curve, *shape).recruits(points.spawners)
    misfit = np.sqrt(np.mean(np.log(points.recruits / expected) ** 2))
    assert figure(stock, om, "", f"{curve}.sd") <= misfit + 1e-9
    is_same_data = "north-sea" in stock or (stock, curve) == ("witch-new-england", "beverton_holt")
    assert (abs(misfit - sd) < 0.003) == is_same_data


@pytest.mark.slow
def test_redfish_fails_only_where_the_page_explains():
    goal = "P(f_fmsy>1).each<0.3"
    assert published.redfish_failures() == {("bayes-full", f"HCR{n}", goal) for n in (1, 2, 3)}


@pytest.mark.slow
def test_error_in_projected_biomass_gives_the_one_published_redfish_failure():
    om, mps = "aspic-2014:future_process_sd=0.2", ["HCR1", "HCR2", "HCR3", "HCR4"]
    failed = [mp for mp in mps if figure("redfish-3ln", om, mp, published.OVERFISHING) >= 0.3]
    assert failed == ["HCR3"]


def test_the_kept_refits_are_of_todays_priors_and_data():
    kept = {
        (s, name): fit["inputs"] for s, fits in refitted().items() for name, fit in fits.items()
    }
    wanted = {(s, name): inputs_of(s, name) for s in REFITS for name in REFITS[s]}
    assert kept == wanted, "python -m scripts.published_refits"


@pytest.mark.slow
def test_a_kept_refit_can_be_repeated():
    again = refit("plaice-2j3k", "model-8", effective_draws=400)
    for name in ("r.median", "k.median", "msy.median"):
        assert again[name] == pytest.approx(refitted()["plaice-2j3k"]["model-8"][name], rel=0.1)


@pytest.mark.slow
def test_better_data_allow_more_catch_at_the_same_risk():
    tuned = (v.ours() for v in VALUES if v.stock == "generic" and v.measure.startswith("tuned:"))
    constant, lengths, index = tuned
    assert constant < lengths < index


@pytest.mark.parametrize("stock", ["plaice-3lno", "plaice-3ps", "plaice-2j3k", "redfish-3ln"])
def test_every_bundled_fit_converged(stock):
    for om in mse.load_stock(stock).manifest.oms:
        assert convergence(draws_of(stock, om)).warning == "", om


def test_the_growth_of_labrador_plaice_follows_its_prior():
    low, base, high = (
        np.median(draws_of("plaice-2j3k", om).r) for om in ("low-r", "base", "high-r")
    )
    assert 2 * low < base < high / 2
