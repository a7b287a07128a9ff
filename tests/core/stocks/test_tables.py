import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core.errors import InputError
from mse_core.stocks.series import read_series
from mse_core.stocks.tables import read_table
from tests.core.importing.samples import CATCH, SAME_TABLE, SURVEY, YEARS


def saved(folder, content, name="series.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


@pytest.mark.parametrize("form", SAME_TABLE)
def test_a_series_reads_the_same_however_it_was_saved(tmp_path, form):
    series = read_series(saved(tmp_path, SAME_TABLE[form]))
    assert series.years.tolist() == YEARS
    assert series.catch.tolist() == CATCH
    np.testing.assert_array_equal(list(series.indices.values()), [SURVEY])


def test_every_problem_is_listed_with_its_place(tmp_path):
    text = "year,catch,eu\n1990,5,1O3.2\n1991,-4,2\n1991,6,-2\n1994,,1\n199x,3,1\n"
    with pytest.raises(InputError) as raised:
        read_series(saved(tmp_path, text))
    assert sorted(str(raised.value).splitlines()) == [
        'series.csv, row 2, column "eu": "1O3.2" is not a number.',
        'series.csv, row 3, column "catch": -4 is negative.',
        'series.csv, row 4, column "eu": -2 is negative.',
        'series.csv, row 4, column "year": 1991 is also in row 3. Keep one row for each year.',
        'series.csv, row 5, column "catch": The catch is missing. Give it, or 0 if there was none.',
        'series.csv, row 5, column "year": There is no row for 1992–1993. '
        "Every year needs a catch.",
        'series.csv, row 6, column "year": "199x" is not a year. Write it in full, as in 1990.',
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table"),
        ("year,tonnage\n1990,5\n", 'no "catch" column'),
        ("year,catch,a,A\n1990,5,1,2\n", "Two columns"),
        ("year,catch,se.b\n1990,5,1\n", "no index of that name"),
        ('year,catch\n1990,"1,234"\n', "could be 1234 or 1.234"),
        ("year,catch,a\n1990,1,234,\n1991,5,2\n", "comma inside a number"),
        ("year,catch\n" + "".join(f"{y},1\n" for y in range(1500, 2001)), "limit of 500"),
        ("year,catch" + "".join(f",i{i}" for i in range(101)) + "\n1990" + ",1" * 102, "of 100"),
    ],
    ids=range(8),
)
def test_refusals_name_the_file_and_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"^series\.csv.*{message}"):
        read_series(saved(tmp_path, text))


def test_special_columns_and_the_manifests_spelling(tmp_path):
    text = "YEAR,CATCH,EU,SE.EU,CATCH.NORTH,MEAN_LENGTH\n1990,5,2,0.1,3,30\n"
    series = read_series(saved(tmp_path, text), ["eu"])
    assert (series.indices, series.standard_errors) == ({"eu": [2]}, {"eu": [0.1]})
    assert (series.area_catches, series.mean_length) == ({"north": [3]}, [30])


def test_a_table_is_sorted_and_keeps_its_row_numbers(tmp_path):
    path = saved(tmp_path, "Biology\n\nÂge;M;Selectivity_eu\n2;0,2;1\n1;0,3;NA\n", "biology.csv")
    table = read_table(path, ["EU"])
    assert table.columns.tolist() == ["age", "m", "selectivity_EU"]
    assert table.index.tolist() == [5, 4]
    np.testing.assert_array_equal(table, [[1, 0.3, np.nan], [2, 0.2, 1]])


@given(st.binary(max_size=40) | st.text('0129,;.\n"-e ', max_size=60).map(str.encode))
def test_any_bytes_give_a_sound_series_or_a_refusal(tmp_path_factory, body):
    try:
        series = read_series(saved(tmp_path_factory.getbasetemp(), b"year,catch,a\n" + body))
    except InputError as error:
        assert "series.csv" in str(error)
    else:
        assert (np.diff(series.years) == 1).all() and (series.catch >= 0).all()


def test_headers_may_be_written_as_words_or_as_floats(tmp_path):
    series = read_series(saved(tmp_path, "Year,Catch,Mean length,Beam trawl\n1990,5,30,2"))
    assert (series.mean_length, list(series.indices)) == ([30], ["Beam trawl"])
    table = read_table(saved(tmp_path, "year,1.0,2e+00,Catch weight\n1990,5,3,2"))
    assert list(table) == ["year", "1", "2", "catch_weight"]
