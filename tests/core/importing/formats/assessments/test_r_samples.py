"""Other people's SAM, FLR, ASAP and WHAM files, against the figures that come with them."""

import re

import numpy as np
import pytest

from mse_core.importing import read_files, read_paths
from mse_core.models.assessment.replay import replay
from tests.core.importing.formats.assessments.invented import codes, only

SAMPLES = [
    "sam/saithe_2025.Rdata",
    "sam/cod_2021.rds",
    "sam/herring_2015.Rdata",
    "flstock/ple4.RData",
    "flstock/plaice_om_25_iterations.RData",
    "flstock/sole_2023.rda",
    "flstock/herring_2021.rds",
    "asap-wham/yellowtail_2022_asap.rdat",
    "asap-wham/yellowtail_wham.RData",
    "key-fit/yellowtail_simplified_asap.rdat",
    "key-eqsim/turbot_2018.RData",
]


@pytest.fixture
def reading(external):
    def of(*names, **answers):
        return read_files(read_paths([external / "assessments" / name for name in names]), answers)

    return of


def figures(path):
    """By name and year, from the file's section of its folder's SOURCE.md."""
    section = (path.parent / "SOURCE.md").read_text().split(f"## {path.name}")[1].split("##")[0]
    return {
        name: {int(year): float(x) for year, x in re.findall(r"(\d{4}) = ([\d.]+)", listed)}
        for name, listed in re.findall(r"(\w+) \((\d{4} = [^()]*)\)", section)
    }


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_is_replayed_and_gives_its_published_figures(name, reading, external):
    accepted = only(reading(name))
    course, has_catch = replay(accepted), np.isfinite(accepted.dead_catch)
    np.testing.assert_allclose(course.ssb, accepted.ssb, rtol=0.01)
    np.testing.assert_allclose(
        course.dead_catch[has_catch], accepted.dead_catch[has_catch], rtol=0.01
    )
    assert has_catch[:-1].all()
    ours = dict.fromkeys(["ssb", "ssb_from_slots"], course.ssb) | {"fbar": course.f}
    ours |= dict.fromkeys(["model_catch", "predicted_catch"], course.dead_catch)
    ours |= dict.fromkeys(["catch_slot", "observed_catch"], accepted.reported_catch)
    published = figures(external / "assessments" / name)
    assert len(published) >= 2 or "turbot" in name
    for figure, by_year in published.items():
        for year, value in by_year.items():
            if year > accepted.years[-1]:
                assert "years_copied" in codes(accepted)
            else:
                assert ours[figure][year - accepted.years[0]] == pytest.approx(value, rel=1e-3)
    assert not any(doubt.is_grave for doubt in accepted.doubts)


def test_the_reference_points_in_force(reading):
    saithe = only(reading(SAMPLES[0], "sam/saithe_reference_points.Rdata"))
    wanted = {"fmsy": 0.316, "flim": 0.464, "blim": 130090, "bpa": 180770, "btrigger": 180770}
    assert saithe.reference_points.items() >= wanted.items() and saithe.fbar_ages == (4, 7)
    sole = only(reading("flstock/sole_2023.rda")).reference_points
    assert [sole[x] for x in ("fmsy", "blim", "btrigger")] == pytest.approx(
        [0.207, 30828, 42838], 2e-3
    )
    assert only(reading(SAMPLES[7])).reference_points["fmsy"] == 0.3492403


def test_the_f40_of_wham_leaves_two_fifths_of_the_spawning_per_recruit(reading):
    """WHAM gives 0.0587, at an age that is hardly fished. Its mean F is higher."""
    a = only(reading(SAMPLES[8]))
    f, m, weight = (
        x[-5:].mean(axis=0).ravel() for x in (a.fishing.f, a.mortality, a.spawning.weight)
    )
    f *= a.reference_points["fmsy"] / f[4:].mean()

    def per_recruit(z):
        numbers = np.exp(-np.cumsum(z) + z)
        numbers[-1] /= -np.expm1(-z[-1])
        return numbers @ (weight * np.exp(-0.4167 * z))

    assert f[-1] == pytest.approx(0.0586606, rel=1e-4)
    assert per_recruit(f + m) / per_recruit(m) == pytest.approx(0.4, rel=2e-3)
    assert [a.reference_points[x] for x in ("bmsy", "msy")] == pytest.approx(
        [11095.5, 2800.85], 1e-5
    )


def test_the_iterations_and_surveys_of_plaice(reading):
    om = only(reading(SAMPLES[4]))
    ssb = om.spawning.weight[-1, 0] @ om.last_year.iterations[0]
    assert ssb.std(ddof=1) / ssb.mean() == pytest.approx(0.09, abs=0.005) and om.years[-1] == 2017
    assert len(reading(SAMPLES[3], "flstock/ple4.indices.RData").series.indices) == 6


def test_the_lowest_ssb_of_turbot_is_its_published_blim(reading):
    assert only(reading(SAMPLES[-1])).ssb.min() == pytest.approx(2974.08, abs=0.01)


def test_a_forecast_is_cut_off_and_its_correction_is_told(reading):
    name = "flstock/sole_2023_forecast.rda"
    accepted = only(reading(name, stock="advice"))
    assert accepted.years[-1] == 2022 and accepted.ssb[-1] == pytest.approx(21832, abs=1)
    assert {"years_forecast", "numbers_corrected"} <= codes(accepted)
    course = replay(only(reading(name, stock="advice", last_year="2025")))
    assert [course.dead_catch[-2], course.ssb[-1]] == pytest.approx([3027.99, 32346.4], rel=1e-3)


def test_inputs_alone_are_no_assessment(reading):
    files = "flstock/cod_2018_inputs_only.RData", "key-mse/cod4_idx.RData"
    assert "no assessment" in reading(files[0]).open_questions[0].text
    series = reading(*files, inputs="use").series
    assert (
        series.catch[[0, -1]] == pytest.approx([128102, 46368.6], 1e-5) and len(series.indices) == 2
    )
