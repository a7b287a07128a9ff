"""New data for advice, in the files that an agency has at hand."""

import pytest

import mse_core as mse
from mse_app.adoption.new_data import table_in
from mse_core.catalogue import stock_by_id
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


@pytest.mark.slow
@pytest.mark.usefixtures("configure")
def test_a_new_year_takes_what_was_recorded_with_the_advice(command, tmp_path):
    rows = "".join(f"{2000 + n},{50 + n},{9 - n / 4}\n" for n in range(12))
    (old := tmp_path / "bream.csv").write_text(f"year,catch,survey\n{rows}")
    (new := tmp_path / "new.csv").write_text("year,catch,survey\n2012,58,6.5")
    stock = command("import", old, "--add", "--route", "life_history").out.split()[-1]
    assert not stock_by_id(stock).manifest.presets["length"].pinned
    command("adopt", stock, "--mp", "constant_catch:tac=55", "--replicates", 10)
    command("advise", stock, "--record")
    command("advise", stock, "--data", new, "--record")
    later = stock_by_id(command("add-year", stock, "--catch", 58).out.split()[-1])
    assert (later.series.indices["survey"][-1], later.manifest.projection.last_tac) == (6.5, 55)
