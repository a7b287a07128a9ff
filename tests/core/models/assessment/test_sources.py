"""The OM on stored assessments: an invented one with groups, steps and fleets, and real ones."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import mse_core as mse
from mse_core.models.assessment.accepted import LastYear, StatedCurve
from mse_core.models.assessment.mapping import averaged
from mse_core.models.assessment.stored import accepted_file
from tests.core.models.age.helpers import ensemble, run
from tests.core.models.assessment.invented import basis, gravities
from tests.core.models.assessment.test_replay import invented

MANIFEST = """
format = 2
name = "Stored"
unit = "t"
projection.years = 8
oms.forecast = {kind = "assessment", source = "mine"}
oms.hindsight = {like = "forecast", role = "alternative", mode = "hindsight"}
"""
CURVE = StatedCurve("beverton_holt", 8.0, 0.4, 0.3, is_mean=True)


def stored(folder, **changes):
    accepted = replace(invented()[0], curve=CURVE, **changes)
    catch = pd.Series(accepted.reported_catch, pd.Index(accepted.years, name="year"), name="catch")
    catch.dropna().to_csv(folder / "series.csv")
    (folder / "stock.toml").write_text(MANIFEST)
    for name, content in accepted_file("mine", accepted).items():
        (folder / name).write_bytes(content)
    return accepted


def test_hindsight_returns_the_source(tmp_path):
    accepted = stored(tmp_path)
    found = run(tmp_path, "hindsight", "actual_catch", years=8)
    assert found.biomass[:, 0] == pytest.approx(accepted.ssb[-8:], rel=1e-5)


@pytest.mark.parametrize("changes", ["", ",tac_on=landings", ",fleet_mix_1=0", ",steepness=0.6"])
def test_with_no_noise_fmsy_leads_to_bmsy_and_msy(tmp_path, changes):
    stored(tmp_path)
    found = run(tmp_path, f"forecast:process_scale=0{changes}", "constant_f:fraction=1", 4, 80)
    assert found.b_bmsy[-1] == pytest.approx(1, rel=1e-3)
    assert found.catch[-1] == pytest.approx(found.reference.msy, rel=1e-3)
    assert (found.fleet_catch[:, 0].max() < 1e-9) == ("fleet_mix" in changes)


def test_stated_points_of_yield_lapse_with_the_curve_and_fleets_behind_them(tmp_path):
    benchmark = averaged(invented()[0], np.arange(3), np.arange(3))
    stated = {"k": 9.0, "bmsy": 3.0, "msy": 1.0, "spr_msy": 0.4, "blim": 1.5}
    stored(tmp_path, reference_points=stated, benchmark=benchmark)
    usual = run(tmp_path, "forecast", "no-fishing").reference
    assert (usual.k[0], usual.bmsy[0], usual.msy[0], usual.blim[0]) == (9, 3, 1, 1.5)
    for change in "steepness=0.6", "fleet_mix_2=2", "discard_survival=0.9", "selectivity_years=2":
        assert basis(tmp_path, f"forecast:{change}").points.stated == {"blim": 1.5}
    steeper = run(tmp_path, "forecast:steepness=0.95,k=none", "no-fishing").reference
    assert steeper.k == pytest.approx(0.4 * (8 * basis(tmp_path).recruits.unfished - 1))


def test_a_stated_fmsy_is_the_same_fishing_over_other_ages(tmp_path):
    stored(tmp_path, reference_points={"fmsy": 0.3})
    usual, other = (
        run(tmp_path, f"forecast:{ages}", "no-fishing").reference for ages in ("", "fbar_ages=0..1")
    )
    assert other.fmsy[0] != pytest.approx(0.3, rel=0.05)
    assert other.bmsy == pytest.approx(usual.bmsy, rel=0.05)


def test_a_last_year_with_no_catch_starts_the_rule_from_its_covariance(tmp_path):
    root = np.random.default_rng(1).normal(0, 0.1, (12, 12))
    catch = np.append(invented()[0].dead_catch[:-1], np.nan)
    last_year = LastYear(covariance=root @ root.T)
    accepted = stored(tmp_path, reported_catch=catch, dead_catch=catch, last_year=last_year)
    lead = ensemble(tmp_path, "forecast", 2000, 1)
    logs = np.log(lead.futures(0).block.dynamics.numbers / accepted.numbers[-1].reshape(-1, 1))
    assert lead.years[0] == accepted.years[-1]
    assert np.cov(logs) == pytest.approx(root @ root.T, abs=0.02)


def test_starting_numbers_are_the_iterations(tmp_path):
    draws = invented()[0].numbers[-1, ..., None] * np.array([0.5, 1, 2])
    accepted = stored(tmp_path, last_year=LastYear(iterations=draws))
    ssb = ensemble(tmp_path, "forecast").futures(0).block.history.biomass[-1]
    assert np.unique((ssb / accepted.ssb[-1]).round(5)) == pytest.approx([0.5, 1, 2])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("files", "stated"),
    [
        (
            "sam/saithe_2025.Rdata sam/saithe_reference_points.Rdata",
            {"blim": 130_090, "fmsy": 0.316},
        ),
        ("sam/cod_2021.rds", {}),
        ("flstock/ple4.RData flstock/ple4.indices.RData", {}),
        ("ss3/anglerfish_2022.sso.gz", {"msy": 24_095, "bmsy": 22_553}),
    ],
    ids=["saithe", "cod", "plaice", "anglerfish"],
)
def test_a_real_assessment_replays_lasts_at_fmsy_and_advises_as_it_runs(
    external, tmp_path, files, stated
):
    folder = tmp_path / "stock"
    mse.import_stock([external / "assessments" / name for name in files.split()], folder)
    past, found = basis(folder).past, run(folder, "forecast", "constant_f:fraction=1", 200, 100)
    assert {n: getattr(found.reference, n)[0] for n in stated} == pytest.approx(stated, rel=1e-3)
    assert found.b_bmsy[-20:].mean() == pytest.approx(1, abs=0.1)
    assert "grave" not in gravities(folder).values()
    replayed = run(folder, "hindsight", "actual_catch", years=20).biomass[:, 0]
    assert replayed == pytest.approx(past.course.ssb[: past.fished][-20:], rel=1e-3)
    advice = mse.advise(mse.load_stock(folder), "index_slope", replicates=20)
    assert run(folder, "forecast", "index_slope").tac[0] == pytest.approx(advice.tac)
