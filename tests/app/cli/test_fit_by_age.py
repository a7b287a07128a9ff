"""`mse fit` on a catch-at-age model."""

import json

import numpy as np
import pytest

from tests.core.models.catch_at_age.fitted import TRUTH, unfitted

pytestmark = pytest.mark.slow
RIVAL = '[oms.rival]\nlike = "base"\nrole = "alternative"\nfit = { mortality_factor = 1.3 }\n'


@pytest.fixture
def folder(tmp_path):
    folder = unfitted("plain", tmp_path / "own").folder
    with (folder / "stock.toml").open("a") as manifest:
        manifest.write(RIVAL)
    return folder


def test_it_fits_each_rival_and_they_then_run(command, folder):
    assert "mse fit" in command("run", folder, status=2).err
    base, rival = json.loads(command("fit", folder, "--json").out)["fits"]
    assert [base["om"], rival["om"]] == ["base", "rival"] and base["year"] == 2024
    assert np.median(np.abs(np.log(base["by_year"]["ssb"]["estimate"] / TRUTH.ssb))) < 0.15
    assert rival["parameters"]["ssb"]["median"] > base["parameters"]["ssb"]["median"]
    assert base["fit_checks"] == json.loads(command("check", folder, "--json").out)["fit_checks"]
    assert base["fit_checks"]["retrospective"]["last_years"][0] == 2023
    command("run", folder, "--om=base", "--om=rival", "--mp=ices_msy", "--replicates=20")


def test_it_refits_with_other_settings_into_another_folder(command, folder, tmp_path):
    changes = "recruitment=none", "blocks=2008+2016", "survey_1.sd=0.4", "selectivity=logistic"
    typed = [f"--set={change}" for change in changes]
    (found,) = json.loads(command("fit", folder, *typed, "--out", tmp_path, "--json").out)["fits"]
    settings, (path,) = found["settings"], (tmp_path / "draws").iterdir()
    assert found["om"] == f"base:refit={path.stem}" and not (folder / "draws").exists()
    assert settings["recruitment"] == "none" and settings["sources"]["survey_1"]["sd"] == 0.4
    assert settings["sources"]["catch"]["blocks"] == [2008, 2016]
    assert "survey_1" in command("fit", folder, "--set=survey1.sd=0.4", status=2).err
