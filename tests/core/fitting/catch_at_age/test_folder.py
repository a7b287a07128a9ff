from dataclasses import replace

import numpy as np
import pytest

from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.folder import age_data, has_age_data
from mse_core.stocks.stock import BUNDLED, read_stock
from tests.reference.sampled_folders import stock_of
from tests.reference.sampled_stocks import invented

PLAIN = invented(1, years=12, ages=6).data


def awkward():
    """Two fleets, discards, an unknown catch, a late survey, and one with no ages."""
    fleet, survey = PLAIN.fleets[0], PLAIN.surveys[0]
    total = np.where(np.isin(np.arange(12), [3, 11]), np.nan, fleet.total)
    landed = np.tile(np.linspace(0.2, 1, 6), (12, 1))
    first = replace(fleet, name="Gill", total=total, landed=landed, landings_weight=fleet.weight)
    second = replace(fleet, name="trawl", total=fleet.total / 3, aged=np.arange(12.0) + 20)
    young = np.where(np.arange(6) < 4, survey.at_age, np.nan)
    surveys = (
        replace(survey, name="IBTS_Q1", at_age=young, plus_age=int(PLAIN.ages[3]), sd=total / 1e6),
        replace(survey, name="eggs", at_age=young * np.nan, weight=PLAIN.maturity),
    )
    return replace(PLAIN, fleets=(first, second), surveys=surveys, has_plus_group=False)


def edited(stock, name, change):
    path = stock.folder / name
    path.write_text(change(path.read_text()))
    return read_stock(stock.folder)


@pytest.mark.parametrize("data", [PLAIN, awkward()])
def test_the_folder_keeps_the_data_whole(data, tmp_path):
    stock = stock_of(data, tmp_path)
    read = age_data(stock)
    assert has_age_data(stock) and not has_age_data(read_stock(BUNDLED / "generic"))
    for ours, theirs in zip((data, *data.sources), (read, *read.sources), strict=True):
        for name, value in vars(ours).items():
            if isinstance(value, np.ndarray):
                np.testing.assert_allclose(getattr(theirs, name), value, 1e-12, err_msg=name)
            elif not isinstance(value, tuple):
                assert getattr(theirs, name) == value, name


def test_a_row_in_the_series_adds_a_year_with_the_last_weights(tmp_path):
    row = "2025,77" + ",3" * len(PLAIN.surveys) + "\n"
    read = age_data(edited(stock_of(PLAIN, tmp_path), "series.csv", lambda text: text + row))
    assert (read.years[-1], read.fleets[0].total[-1], read.surveys[0].total[-1]) == (2025, 77, 3)
    assert (read.stock_weight[-1] == PLAIN.stock_weight[-1]).all()
    assert not read.fleets[0].is_aged[-1]


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("trawl.fleet.csv", "aged", "samples", 'trawl.fleet.csv: the column "samples"'),
        ("trawl.fleet.csv", ",20.0,", ",-20.0,", '"aged" must be 0 or more in 2013'),
        ("trawl.fleet.csv", "\n2014,", "\n1914,", 'needs a "total" for 2014'),
        ("biology.csv", "age,m,", "age,x,", 'needs a column "m"'),
        ("series.csv", "eggs", "larvae", 'eggs.survey.csv: Unknown index "eggs"'),
    ],
)
def test_errors_name_their_place(name, old, new, said, tmp_path):
    stock = edited(stock_of(awkward(), tmp_path), name, lambda text: text.replace(old, new))
    with pytest.raises(InputError, match=said):
        age_data(stock)
