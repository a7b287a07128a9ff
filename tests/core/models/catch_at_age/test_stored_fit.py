"""A fit is kept under its data and settings, and every OM that rests on it reads it back."""

import shutil

import numpy as np
import pytest

import mse_core as mse
from mse_core import importing
from mse_core.doubts import Doubt, Gravity
from mse_core.files import home
from mse_core.fitting import draw_files
from mse_core.fitting.catch_at_age import store
from mse_core.importing.folder import read_folder
from mse_core.importing.own_models import Use, with_model
from mse_core.models.catch_at_age.summary import fit_summary
from mse_core.models.choose import choose_model
from tests.core.models.catch_at_age.fitted import fitted

pytestmark = pytest.mark.slow


@pytest.fixture
def stock(tmp_path):
    return mse.load_stock(shutil.copytree(fitted("plain").folder, tmp_path / "own"))


def stored(stock, om="base"):
    return choose_model(stock, om).stored_fit(stock)


def rewritten(stock, change):
    fit = stored(stock)
    values = draw_files.values_in(fit.path.read_bytes())
    change(values)
    arrays = {name: values.pop(name) for name in ("modes", "draws")}
    draw_files.write(stock.folder, fit.path.stem, values, arrays)


def test_parameters_are_read_by_their_keys(stock):
    def reverse(values):
        values |= {name: values[name][::-1] for name in ("parameters", "modes", "draws")}

    before = stored(stock)
    rewritten(stock, reverse)
    after = stored(stock)
    assert after.fingerprint != before.fingerprint and np.array_equal(after.draws, before.draws)
    assert after.estimate.model.solve(after.estimate.point).cost == pytest.approx(
        before.estimate.cost
    )


@pytest.mark.parametrize(
    "change",
    [
        lambda values: values.update(format=2),
        lambda values: values.update(
            parameters=[["other", at] for at in range(len(values["modes"]))]
        ),
        lambda values: values.update(draws=values["draws"] * np.nan),
        lambda values: values.update(draws=values["draws"][:, 0]),
        lambda values: values.update(settled={}),
        lambda values: values.update(modes=values["modes"][:, :0], costs=[]),
    ],
)
def test_a_damaged_or_later_file_asks_for_a_new_fit(stock, change):
    rewritten(stock, change)
    with pytest.raises(mse.InputError, match=r"damaged.*mse fit"):
        mse.evaluate(stock, ["constant_catch"], replicates=5)


def test_other_data_need_a_new_fit_and_another_name_does_not(stock):
    manifest, ages = stock.folder / "stock.toml", stock.folder / "catch.fleet.csv"
    manifest.write_text(manifest.read_text().replace("Invented", "Renamed"))
    assert stored(mse.load_stock(stock.folder)).fingerprint == stored(stock).fingerprint
    ages.write_text(ages.read_text().rstrip() + "1\n")
    with pytest.raises(mse.InputError, match="has not been fitted"):
        mse.evaluate(mse.load_stock(stock.folder), ["constant_catch"], replicates=5)


def test_the_fits_doubts_travel_with_results(stock):
    fit, doubt = stored(stock), Doubt("made_up", Gravity.GRAVE, "It is wrong.", "Refit it.")
    store.save_fit(stock, fit.settings, fit.modes, fit.posterior, [doubt])
    found = mse.evaluate(stock, ["constant_catch"], oms=["overcatch"], replicates=5).as_json()
    assert "made_up" in [each["code"] for each in found["warning_details"]]
    assert doubt in mse.check(stock).warnings


def test_a_refit_is_kept_as_a_rival_and_deleted_with_its_stock(monkeypatch, tmp_path):
    monkeypatch.setenv("MSE_HOME", str(tmp_path))
    stock = importing.add_stock(read_folder(fitted("plain").folder))
    model = choose_model(stock, "base")
    held = {"mortality_factor": 1.3, "steepness": 0.9, "steepness_sd": 0}
    spec = f"base:refit={model.run_refit(stock, model.fit.changed(held))}"
    usual, other = (
        fit_summary(stock, choose_model(stock, om))["parameters"] for om in ("base", spec)
    )
    assert other["ssb"]["median"] > 1.05 * usual["ssb"]["median"]
    assert [*other["steepness"].values()] == pytest.approx([0.9] * 4)
    assert other["mortality_factor"]["q025"] == pytest.approx(1.3)

    name, files = with_model(stock, spec, Use("Higher M", "reference"))
    kept = importing.write_folder(tmp_path / "kept", files)
    importing.delete_stock(stock.id)
    assert not [*(home() / "draws").iterdir()]
    assert fit_summary(kept, choose_model(kept, name))["parameters"] == other


def test_settings_of_an_imported_assessment_are_refused(stock):
    with pytest.raises(mse.InputError, match="plus_group is for an imported assessment"):
        choose_model(stock, "base:plus_group=false")
