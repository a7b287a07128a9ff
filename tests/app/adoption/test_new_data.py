"""New data for advice, in the files that an agency has at hand."""

import pytest

import mse_core as mse
from mse_app.adoption.new_data import table_in
from mse_core.decisions.advice.data import given_values
from mse_core.decisions.study import Study
from tests.core.importing.samples import workbook

STOCK = mse.load_stock("plaice-3lno")
LABEL = STOCK.index_label("canada_fall")
ROWS = [["Season", "Catch (kt)", LABEL], ["2011/12", 2.5, 300]]
OLD = zip(STOCK.series.years.tolist(), STOCK.series.catch.tolist(), strict=True)
PARTS = [[year, 0.75 * catch, 250 * catch] for year, catch in [*OLD, (2011, 2.5)]]
FILES = {
    "labels.csv": "\n".join(";".join(map(str, row)) for row in ROWS).encode(),
    "plain.xlsx": workbook(new=ROWS),
    "whole.xlsx": workbook(
        landings=[["Landings"], [], ["Year", "Trawl catch (kt)", "Canoe catch (t)"], *PARTS],
        survey=[["Year", "canada_fall"], [2009, 254.3], [2010, 281.6], [2011, 300]],
    ),
}


def read(path, content):
    path.write_bytes(content)
    return given_values(study := Study.of(STOCK), table_in(path, study))


@pytest.mark.parametrize("name", FILES)
def test_each_gives_the_new_year(tmp_path, name):
    found = read(tmp_path / name, FILES[name]).loc[2011]
    assert (found["catch"], found["canada_fall"]) == pytest.approx((2.5, 300))


def test_a_misspelt_header_is_not_guessed_at(tmp_path):
    with pytest.raises(mse.InputError, match="canada_fal"):
        read(tmp_path / "new.csv", b"year,catch,canada_fal\n2011,2.5,300")
