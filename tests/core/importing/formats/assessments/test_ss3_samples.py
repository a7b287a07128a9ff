"""Real reports, against the figures that their folder's SOURCE.md read from them."""

import gzip
import re

import pytest

from mse_core.importing.formats.assessments.ss3 import read_report
from mse_core.models.assessment.proof import proof_doubts, proof_of
from mse_core.models.assessment.replay import replay

# With the warnings that each must give.
SAMPLES = {
    "widow_2015_v324": {"benchmark_mix_assumed", "f_ages_chosen"},
    "pacific_hake_2018": {"f_ages_chosen"},
    "sardine_2025": {"msy_is_proxy", "unfished_is_benchmark", "f_ages_chosen", "survey_power"},
    "petrale_2023_simplified": {"spawning_output", "f_ages_chosen"},
    "sablefish_2015_test": {"dead_weights_scaled", "f_ages_chosen", "indices_left_out"},
    "anglerfish_2022": set(),
    "adriatic_hake_2020": set(),
    "io_albacore_2020": set(),
    "io_swordfish_2021": {"movement_ignored", "f_ages_chosen"},
}


@pytest.mark.parametrize("name", SAMPLES)
def test_the_kernels_reproduce_a_real_report(external, name):
    folder = external / "assessments" / "ss3"
    key = (folder / "SOURCE.md").read_text(encoding="utf-8").split(f"## {name}")[1]

    def figure(label):
        return float(re.search(rf"; {label} = ([^;]+)", key)[1])

    def agrees(label, years, values):
        listed = re.findall(r"(\d+) = ([^;]+)", re.search(rf"; {label} \((.*?)\)", key)[1])
        ours = [values[int(year) - years[0]] for year, _value in listed]
        return ours == pytest.approx([float(value) for _year, value in listed], rel=0.01)

    accepted = read_report(gzip.decompress((folder / f"{name}.sso.gz").read_bytes()))
    proof, by_f = proof_of(accepted), replay(accepted, by_f=True)
    forecast, points = proof.forecast, proof.equilibria
    assert not accepted.has_survival_deviations
    assert proof.miss < 0.01 and forecast.miss < 0.01
    assert by_f.dead_catch == pytest.approx(accepted.dead_catch, rel=0.01)
    assert agrees("ssb", proof.years, proof.ssb.model)
    assert agrees("dead_catch", proof.years, proof.catch.model)
    assert agrees("retained_catch", proof.years, proof.landings)
    assert agrees("forecast_ssb", forecast.years, forecast.ssb.model)
    assert agrees("forecast_dead_catch", forecast.years, forecast.catch.model)
    stated = {"bmsy": figure("SSB_MSY"), "msy": figure("MSY")}
    assert points.model == pytest.approx({"k": figure("SSB0_benchmark"), **stated}, rel=0.01)
    assert (points.peak == pytest.approx(stated, rel=0.02)) != ("msy_is_proxy" in SAMPLES[name])
    warned = {doubt.code for doubt in (*accepted.doubts, *proof_doubts(accepted, proof))}
    assert warned == SAMPLES[name]
