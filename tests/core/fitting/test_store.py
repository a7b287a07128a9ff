import shutil

import numpy as np
import pytest

import mse_core as mse
from mse_core.errors import InputError
from mse_core.fitting import store
from mse_core.models.choose import choose_model
from mse_core.stocks.stock import BUNDLED


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(BUNDLED / "plaice-3ps", tmp_path / "mine")


def outline(folder, om="base"):
    stock = mse.load_stock(folder)
    return choose_model(stock, om).outline(stock)


@pytest.mark.parametrize(
    ("file", "old", "new"), [("series.csv", "0.887", "0.888"), ("stock.toml", "86.488", "90")]
)
def test_stale_draws_are_never_used(folder, file, old, new):
    assert outline(folder).first_year == 2011
    (folder / file).write_text((folder / file).read_text().replace(old, new) + "\n")
    with pytest.raises(InputError, match="mse fit"):
        outline(folder)


def test_a_damaged_file_is_named(folder):
    for path in folder.glob("draws/*"):
        path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="damaged"):
        outline(folder)


def test_new_draws_go_beside_the_stock_and_change_the_fingerprint(folder):
    stock = mse.load_stock(folder)
    model = choose_model(stock, "base")
    before = model.fingerprint(stock)
    draws = store.fit_and_store(stock, model.fit.changed({"time_limit": 1e-6}), seed=2)
    np.testing.assert_array_equal(store.load_draws(stock, model.fit).r, draws.r)
    assert model.fingerprint(stock) != before
    assert "did not converge" in model.outline(stock).warnings[0]
    assert len(list(folder.glob("draws/*"))) == 2


def test_a_refit_is_named_by_its_hash_and_belongs_to_its_data():
    stock = mse.load_stock("plaice-3lno")
    fit = choose_model(stock, "base").fit.without_index("eu", stock.series)
    key = store.refit(stock, fit.changed({"time_limit": 0.2}))
    model = choose_model(stock, f"base:refit={key}")
    assert model.outline(stock).indices == ("canada_fall", "canada_spring")
    assert model.stored_fit(stock).settings.indices == fit.indices
    for other, name in (("plaice-3ps", key), ("plaice-3lno", "../draws/" + key)):
        with pytest.raises(InputError, match="no refit"):
            outline(other, f"base:refit={name}")


def test_withheld_draws_hold_no_series():
    paths = list((BUNDLED / "redfish-3ln").glob("draws/*.npz"))
    assert len(paths) == 6
    for path in paths:
        with np.load(path) as file:
            yearly = {name for name in file if 55 in file[name].shape}
            assert yearly == {"withheld.b_bmsy", "withheld.f_fmsy"}
            assert file["catch"].size == file["biomass"].size == 0
