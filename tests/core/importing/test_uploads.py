import io
import zipfile
from datetime import date
from math import nan

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_equal

from mse_core.errors import InputError
from mse_core.importing.uploads import read_files
from mse_core.tables.archives import pack
from tests.core.importing import samples
from tests.core.importing.samples import CATCH, SAME_TABLE, SURVEY, YEARS, workbook


def read(files, answers=None):
    files = files if isinstance(files, dict) else {"data.csv": files}
    return read_files(
        [(n, c.encode() if isinstance(c, str) else c) for n, c in files.items()], answers
    )


def said(reading):
    return "\n".join(reading.notes)


OTHER_LAYOUTS = {
    "long": "year,series,value\n"
    + "".join(
        f"{y},catch,{c}\n{y},survey,{s}\n" for y, c, s in zip(YEARS, CATCH, SURVEY, strict=True)
    ),
    "two files": {
        "landings.csv": "yr,north\n1990,1200.5\n1991,980\n1992,15300\n1993,0",
        "b.tsv": "Year\tsurvey\n1993\t0.75\n1991\t2.25\n1992\t1.5",
    },
    "spict": "timeI,obsI,timeC,obsC\n1991.25,2.25,1990,1200.5\n1992.25,1.5,1991,980\n"
    "1993.25,0.75,1992,15300\n,,1993,0",
    "zip": pack({"folder/data.csv": samples.PLAIN.encode()}),
    "workbook": workbook(
        About=[["Compiled in 2020"]],
        Catch=[
            ["Title"],
            [],
            ["Date", "Catch"],
            *([date(y, 6, 1), c] for y, c in zip(YEARS, CATCH, strict=True)),
        ],
        Survey=[["", 1991, 1992, 1993], ["survey", 2.25, "1,5", 0.75]],
    ),
}


@pytest.mark.parametrize("form", [*SAME_TABLE, *OTHER_LAYOUTS])
def test_a_table_reads_the_same_in_any_form(form):
    series = read((SAME_TABLE | OTHER_LAYOUTS)[form]).checked()
    assert (series.years.tolist(), series.catch.tolist()) == (YEARS, CATCH)
    assert_equal(list(series.indices.values()), [SURVEY])


@pytest.mark.parametrize(
    ("text", "key", "catches"),
    [
        ('year,catch\n1990,"1,234"', "decimal", {"point": [1234], "comma": [1.234]}),
        ("year,catch\n1990,1.234\n1991,987", "decimal", {"comma": [1234, 987]}),
        ("year,catch,catch\n1990,5,2", "catch", {"catch": [5], "catch (data.csv)": [2]}),
        ("year\tcatch\n1990\t1.234\n1991\t987", "decimal", {"comma": [1234, 987]}),
        (
            "year,catch\n1990,2\n1992,6",
            "missing_catch",
            {"zero": [2, 0, 6], "interpolate": [2, 4, 6], "after": [6]},
        ),
        (
            "year,quarter,catch\n1990,1,2\n1990,2,3\n1991,1,4",
            "partial_years",
            {"keep": [5, 4], "drop": [5]},
        ),
        ("year,catch,landings\n1990,9,4", "catch", {"sum": [13], "landings": [4]}),
        (samples.CMSY, "stock", {"A": [5, 6], "B": [70, 80]}),
    ],
)
def test_what_is_ambiguous_gets_a_question(text, key, catches):
    asked = read(text)
    assert [question.key.partition(":")[0] for question in asked.open_questions] == [key]
    with pytest.raises(InputError):
        asked.checked()
    for choice, expected in catches.items():
        assert (
            read(text, {asked.open_questions[0].key: choice}).checked().catch.tolist() == expected
        )


@pytest.mark.parametrize(
    ("text", "catch", "indices", "note"),
    [
        ("year,catch,a\n1990,5,0\n1991,6,2", [5, 6], {"a": [0, 2]}, "is 0 in 1990"),
        ("year,catch,a\n1990,5,1\n1991,,2", [5], {"a": [1]}, "values in 1991, which have no catch"),
        ("time,catch,a\n1990,1,2\n1990.5,3,4", [4], {"a": [3]}, "added up"),
        (
            "year,landings,discards\n1990,5,2\n1991,6,",
            [7, 6],
            {},
            "adds nothing to the catch in 1991",
        ),
        ("year,catch a,catch b,total\n1990,5,2,7", [7], {}, 'only "total"'),
        ("year,Spain,France,Landings\n1990,5,2,7", [7], {}, 'only "Landings"'),
        ("year,Q1,Q2,Q3,Q4\n1990,1,2,3,4", [10], {}, "sum of"),
        ("year,Catch,,Survey\n,a,b,c\n1990,5,3,1", [8], {"Survey c": [1]}, '"Catch a", "Catch b"'),
        ("year,landings,landings value,catch number\n1990,5,90,70", [5], {}, "Not used"),
        ("year,catch\n1990,NA\n1991,5\n1992,", [5], {}, "no value in 1990, 1992"),
        ("year,catch,\n1990,5,88", [5], {}, 'Not used: "column 3"'),
        ("year,catch\n90,5", [5], {}, "taken as they stand"),
        ("year,catch,effort\n1990,6,2", [6], {"CPUE": [3]}, "dividing"),
        ("year,catch,ssb,comment\n1990,6,2,poor", [6], {}, 'Not used: "ssb", "comment"'),
        (
            "year,fleet,catch,cpue\n1990,1,5,2\n1990,2,6,3\n1991,1,1,4\n1991,2,1,5",
            [11, 2],
            {"1": [2, 4], "2": [3, 5]},
            "sum of",
        ),
        (
            "year,catch,survey,index\n1990,5,a,2\n1990,5,b,3\n1991,6,a,4",
            [5, 6],
            {"a": [2, 4], "b": [3, nan]},
            "only once",
        ),
        (
            "year,catch,survey,index\n1990,5,a,2\n1991,6,b,3",
            [5, 6],
            {"a": [2, nan], "b": [nan, 3]},
            "catch",
        ),
    ],
)
def test_each_treatment_is_stated(text, catch, indices, note):
    reading = read(text)
    assert reading.checked().catch.tolist() == catch
    assert_equal(reading.series.indices, {name: np.array(v) for name, v in indices.items()})
    assert note in said(reading)


def test_problems_of_all_files_come_together_and_the_columns_stay():
    reading = read(
        {
            "a.csv": "year,catch\n1990,5\n1990,6\n1991,-3\n,4\n1992,1O",
            "b.csv": "year,1990,1991,1992\ncpue,1,x,3",
            "c.txt": "year a b\n1990 1 2\n1991 3",
            "d.png.csv": b"\x89PNG\x00\x01\x02",
        }
    )
    assert [problem.partition(": ")[0] for problem in reading.problems] == [
        'a.csv, row 6, column "catch"',
        'a.csv, row 5, column "year"',
        'a.csv, row 3, column "year"',
        'a.csv, row 4, column "catch"',
        'b.csv, row 2 ("cpue"), column 3',
        "c.txt, row 3",
        "d.png.csv",
    ]
    assert [column.role for column in reading.columns][:4] == ["year", "catch", "year", "index"]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("year,catch\n1990,5\n\nyear,cpue\n1991,1", "row 4: Another table starts"),
        ("year,catch\n1990,5\n1991 or so,7", 'row 3, column "year"'),
        ("year,1,2,3-5\n1990,9,5,3", '"3-5" is not an age'),
    ],
)
def test_no_row_or_age_is_lost_or_joined_to_another_table(text, problem):
    assert problem in read({"numbers.csv": text}).problems[0]


def test_roles_can_be_corrected():
    first = read("1990,5,2\n1991,6,3")
    assert "No catches" in first.problems[0]
    second = read("1990,5,2\n1991,6,3", {first.columns[2].key: "catch", "role:typo": "index"})
    assert second.checked().catch.tolist() == [2, 3]
    assert second.unused_answers == ["role:typo"]
    assert "catch" in read(samples.PLAIN, {"role:survey": "cach"}).problems[0]


def test_errors_are_put_on_the_log_scale():
    jabba = {"catchX.csv": "Yr,LL,PS\n1990,5,1", "cpueX.csv": "Yr,a,b\n1990,2,40"}
    series = read(jabba | {"seX.csv": "Yr,b,a\n1990,0.1,0.2"}).checked()
    assert (series.catch, series.standard_errors) == ([6], {"a": [0.2], "b": [0.1]})
    without_a = read(jabba | {"seX.csv": "Yr,b,a\n1990,0.1,0.2"}, {"role:cpueX.csv:a": "ignore"})
    assert without_a.checked().standard_errors == {"b": [0.1]}
    errors = read("year,catch,a,cv,b,se\n1990,5,2,0.5,40,20").checked().standard_errors
    assert_allclose([errors["a"], errors["b"]], np.sqrt(np.log(1.25)))


def test_aspic():
    reading = read(samples.ASPIC_5)
    assert (reading.hints.name, reading.checked().catch.tolist()) == ("A made-up tuna", [140, 50])
    indices = {name: values.tolist() for name, values in reading.series.indices.items()}
    assert_equal(indices, {"Longline": [nan, 2.5], "Survey": [7, nan], "Purse seine": [4, nan]})
    assert "announces 2" in read(samples.ASPIC_5.replace("1991 0 0\n", "")).problems[0]
    series = read(samples.ASPIC_7).checked()
    assert (series.catch.tolist(), series.indices["Fleet"].tolist()) == ([100, 50], [2, 3])
    assert_allclose(series.standard_errors["Fleet"], [0.198, 0.2936], atol=1e-3)


def test_msetool():
    reading = read(samples.MSETOOL)
    series = reading.checked()
    assert_equal([series.catch, *series.indices.values()], [[5, 6, 7], [nan, 2, 1], [4, nan, 3]])
    assert list(series.standard_errors) == ["Abundance index"]
    assert_equal(series.mean_length, [30, 29, nan])
    assert reading.hints.life_history == {"m": 0.25, "t0": -1, "max_age": 12}
    assert (reading.hints.name, reading.hints.unit) == ("Made-up bream", "kt")
    assert 'Not used: "CV Catch", "CAA"' in said(reading)


def test_cmsy_ids():
    hints = read({"id.csv": samples.CMSY_IDS, "ct.csv": samples.CMSY}, {"stock": "A"}).hints
    assert (hints.name, hints.resilience) == ("Anchovy", "very_low")
    assert hints.ranges == {"depletion": (0.1, 0.4)}


def test_lowestoft():
    reading = read(samples.VPA)
    assert reading.checked().catch.tolist() == [100, 120]
    assert {name: table.loc[1991].tolist() for name, table in reading.at_age.items()} == {
        "numbers": [800, 600, 250],
        "f": [0.2, 0.3, 0.4],
        "m": [0.2] * 3,
        "stock_weight": [0.5, 1, 2],
    }
    assert reading.series.indices["Spring trawl"].tolist() == [4, 4]
    short = samples.VPA | {"f.txt": samples.VPA["f.txt"].replace(".1,", "")}
    assert read(short).problems == ["f.txt: Row 6 has 2 values, where 3 are needed."]


def test_flrs_landings_and_discards_by_age_add_up_to_the_catch():
    """Under the codes and names of FLCore's `writeVPA`."""
    tables = {"LANUM": (2, "30 20"), "WELAND": (3, "1 2"), "DISNUM": (22, "10 0")}
    tables["WEDIS"] = 23, "0.2 0"
    files = {
        f"cod-{name}.txt": f"Cod\n1 {code}\n1990 1991\n1 2\n1\n{row}\n{row}\n"
        for name, (code, row) in tables.items()
    }
    reading = read(files)
    assert reading.checked().catch == pytest.approx([30 * 1 + 20 * 2 + 10 * 0.2] * 2)
    assert reading.at_age["total_catch_numbers"].loc[1991].tolist() == [40, 20]
    del files["cod-DISNUM.txt"]
    assert read(files).checked().catch.tolist() == [70, 70]


@pytest.mark.parametrize(
    "text",
    [
        "year,age 1,age 2+\n1990,9,5\n1991,8,6",
        "year,1e+00,+gp\n1990,9,5\n1991,8,6",
        "age,1990,1991\n1,9,8\n2+,5,6",
        "age,1990,1991\n1,9,8\nplusgroup,5,6",
        "year,age,data\n1990,1,9\n1990,2,5\n1991,2,6\n1991,1,8",
    ],
)
def test_tables_by_age_in_any_layout(text):
    table = read({"numbers.csv": text}).at_age["numbers"]
    assert table.to_dict("index") == {1990: {1: 9, 2: 5}, 1991: {1: 8, 2: 6}}
    assert read({"x.csv": text}).open_questions[0].key == "table:x.csv"


def test_a_workbooks_numbers_ignore_the_decimal_mark_and_a_sheet_can_be_chosen():
    book = workbook(A=[["year", "catch"], [1990, 1.234]], B=[["year", "catch"], [1990, 7]])
    assert read(book).open_questions[0].key == "catch"
    assert read(book, {"sheet": "A", "decimal": "comma"}).checked().catch == [1.234]


def zeros(megabytes):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as z, z.open("a.csv", "w") as file:
        for _ in range(megabytes):
            file.write(bytes(1_000_000))
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bytes(20_000_001), "limit of 20,000,000"),
        (lambda: zeros(101), "limit of 100,000,000"),
        (lambda: pack({"../a.csv": b"1"}), "outside its folder"),
        (lambda: pack({"C:\\a.csv": b"1"}), "outside its folder"),
        (lambda: pack({"a.zip": pack({"b.csv": b"1"})}), "inside an archive"),
        (lambda: workbook(A={0: ["year"], 150_000: [*[""] * 9000, 1]}), "Cells"),
        (lambda: "year,catch\n" + "1990,1\n" * 300_000, "Rows"),
        (lambda: "year,catch\n1990" + "," * 4_000_000, "Cells"),
        (lambda: "year,catch\n" + "".join(f"{y},1\n" for y in range(1500, 2001)), "limit of 500"),
        (lambda: "year,catch" + ",cpue" * 101 + "\n1990" + ",1" * 102, "limit of 100"),
        (lambda: "N\n1 12\n1990 1991\n0 100\n3\n1", "limit of 100"),
    ],
)
def test_refusals_past_the_limits(make, message):
    assert message in read(make()).problems[0]


ORIGINALS = {
    name: content.encode() if isinstance(content, str) else content
    for name, content in {
        "wide.csv": samples.PLAIN,
        "across.csv": SAME_TABLE["across"],
        "long.csv": OTHER_LAYOUTS["long"],
        "spict.csv": OTHER_LAYOUTS["spict"],
        "fleets.txt": samples.SPICT_FLEETS,
        "book.xlsx": OTHER_LAYOUTS["workbook"],
        "set.zip": OTHER_LAYOUTS["zip"],
        "old.xls": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600),
        "five.inp": samples.ASPIC_5,
        "seven.inp": samples.ASPIC_7,
        "msetool.csv": samples.MSETOOL,
        "cmsy.csv": samples.CMSY,
        "numbers.csv": "year,1,2\n1990,9,5\n1991,8,6",
        "biology.csv": "age,m,weight,Selectivity a\n1,0.2,1,0.5\n2,0.2,3,1",
        "nothing.csv": "",
        **samples.VPA,
    }.items()
}
SCRAPS = [*(bytes([c]) for c in b'\n,;\t "#-.0'), b"", b"1e999", b"1990", b"year", b"age", b"NA"]
EDITS = st.tuples(st.integers(0, 9999), st.integers(0, 12), st.sampled_from(SCRAPS) | st.binary())


@pytest.mark.slow
@pytest.mark.parametrize("name", ORIGINALS)
@settings(max_examples=30)
@given(edits=st.lists(EDITS, min_size=1, max_size=4))
def test_any_damage_gives_a_sound_series_or_a_reason(name, edits):
    content = ORIGINALS[name]
    for place, length, scrap in edits:
        at = place % (len(content) + 1)
        content = content[:at] + scrap + content[at + length :]
    reading = read((samples.VPA if name in samples.VPA else {}) | {name: content})
    if reading.ready:
        series = reading.checked()
        assert (np.diff(series.years) == 1).all() and (series.catch >= 0).all()
        assert all(np.nanmin(values) >= 0 for values in series.indices.values())
    else:
        with pytest.raises(InputError, match=r"\w"):
            reading.checked()


@pytest.mark.slow
@given(
    st.lists(st.integers(0, 10**10).map(lambda n: n / 100), min_size=1, max_size=8),
    st.sampled_from([";", "\t"]),
    st.sampled_from([",.", ".,", " ,", "'."]),
)
def test_numbers_come_back_in_any_locale(catches, delimiter, marks):
    cells = [f"{catch:,.2f}".translate(str.maketrans(",.", marks)) for catch in catches]
    rows = [f"{year}{delimiter}{cell}" for year, cell in enumerate(cells, 1990)]
    assert read("\n".join([f"year{delimiter}catch", *rows])).checked().catch.tolist() == catches
