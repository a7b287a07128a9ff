"""Other people's files, against what pandas or NumPy read from them when told the layout."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_equal

from mse_core.importing.uploads import read_files


@pytest.fixture
def uploads(external):
    return external / "uploads"


def read(paths, **answers):
    return read_files([(path.name, path.read_bytes()) for path in paths], answers)


def test_jabba(uploads):
    folder = uploads / "jabba-swordfish"
    series = read(folder.iterdir()).checked()
    catch, cpue, se = (pd.read_csv(folder / f"{n}SWO_SA.csv") for n in ("Catch", "cpue", "se"))
    assert_allclose([series.years, series.catch], catch.T)
    assert_allclose(pd.DataFrame(series.indices)[cpue.columns[1:]], cpue.iloc[:, 1:])
    expected = se.where(cpue.notna()).iloc[:, 1:]
    assert_allclose(pd.DataFrame(series.standard_errors)[se.columns[1:]], expected)


@pytest.mark.parametrize("name", ["pol_albacore.txt", "pol_hake.csv", "pol_lobster.csv"])
def test_spict(uploads, name):
    series = read([uploads / "spict" / name]).checked()
    expected = pd.read_csv(uploads / "spict" / name).iloc[:, [0, 1, -1]]
    assert_allclose([series.years, series.catch, *series.indices.values()], expected.T)


@pytest.mark.parametrize(
    ("name", "years", "count"), [("bigeye_run3", 60, 1), ("albacore_run7", 82, 3)]
)
def test_aspic(uploads, name, years, count):
    path = uploads / "aspic" / f"{name}.inp"
    series = read([path]).checked()
    starts = [24 + at * (years + 2) for at in range(count)]
    blocks = np.array([np.loadtxt(path, skiprows=start, max_rows=years) for start in starts])
    assert_allclose([series.years, series.catch], [blocks[0, :, 0], blocks[..., 2].sum(axis=0)])
    cpue = blocks[..., 1]
    assert_equal(np.array(list(series.indices.values())), np.where(cpue > 0, cpue, np.nan))


@pytest.mark.parametrize("name", ["Atlantic_mackerel", "China_rockfish", "Cobia", "Red_snapper"])
def test_msetool(uploads, name):
    path = uploads / "msetool" / f"{name}.csv"
    series = read([path]).checked()
    rows = pd.read_csv(path, header=None, index_col=0, skiprows=1, nrows=3, encoding="cp1252")
    expected = rows.dropna(axis="columns", how="all")
    assert_allclose([series.years, series.catch, *series.indices.values()], expected)


def test_cmsy(uploads):
    folder = uploads / "cmsy"
    table = pd.read_csv(folder / "O_Stocks_Catch_15_Med.csv").dropna(subset="ct")
    assert len(read(folder.glob("*.csv")).open_questions[0].choices) == 179
    # The first two have somebody's sums in columns without a header.
    for stock in ["ENGRENC_AL", "BOOPBOO_AL", *table["Stock"].unique()[1::60]]:
        rows = table[table["Stock"] == stock]
        series = read(folder.glob("*.csv"), stock=stock, missing_catch="zero").checked()
        assert set(series.indices) <= {"bt"}
        known = np.isin(series.years, rows["yr"])
        assert_allclose(series.catch[known], rows["ct"])
        index = series.indices.get("bt", series.catch * np.nan)
        assert_allclose(index[known], rows["bt"].where(rows["bt"] > 0))


@pytest.mark.parametrize(
    ("stock", "catch", "weights", "surveys"),
    [("herring", "caton.txt", "west.txt", 0), ("haddock", "hadivca.dat", "hadivsw.dat", 5)],
)
def test_lowestoft(uploads, stock, catch, weights, surveys):
    folder = uploads / "lowestoft" / stock
    reading = read(folder.iterdir())
    assert_allclose(reading.checked().catch, np.loadtxt(folder / catch, skiprows=5))
    for quantity, name in {"numbers": "n.txt", "f": "f.txt", "stock_weight": weights}.items():
        assert_allclose(reading.at_age[quantity], np.loadtxt(folder / name, skiprows=5))
    assert len(reading.series.indices) == surveys
