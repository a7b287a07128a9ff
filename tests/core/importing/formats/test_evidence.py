"""A column is a catch or an index only on evidence. All the numbers here are invented."""

from math import nan
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_equal

from tests.core.importing.samples import workbook
from tests.core.importing.test_uploads import read, said

MISREAD = Path(__file__).with_name("misread")
YEARS = np.arange(2001, 2007)
CATCH = np.array([410, 455, 520, 498, 377, 340])
SURVEY = np.array([8.2, 7.9, 6.4, 5.5, 5.1, 5.6])
BIOMASS = np.array([31, 28, 24, 19, 20, 23])
F = np.array([0.31, 0.36, 0.48, 0.55, 0.44, 0.37])


def csv(columns, years=YEARS):
    rows = zip(years, *(np.broadcast_to(v, len(years)) for v in columns.values()), strict=True)
    lines = [["year", *columns], *(["" if x != x else str(x) for x in row] for row in rows)]
    return "\n".join(map(",".join, lines))


def folder(name):
    return {path.name: path.read_bytes() for path in sorted((MISREAD / name).iterdir())}


def topics(reading):
    return [question.key.partition(":")[0] for question in reading.open_questions]


@pytest.mark.parametrize(
    ("name", "indices"),
    {
        "bounds-summed": {"Survey": SURVEY},
        "bounds-as-index": {"Biomass": BIOMASS},
        "time-as-index": {"index1": [nan, *SURVEY[1:]]},
        "error-as-index": {"surveyspring": SURVEY, "surveyautumn": BIOMASS},
        "constant-as-index": {"survey": SURVEY},
        "f-as-index": {},
        "ssb-dropped": {"SSB": SURVEY},
        "vpa-code": {},
        "units-as-catch": {"Survey": SURVEY},
        "stacked-header": {"Abundance": 100 * BIOMASS},
        "sag-xml": {},
        "taf-names": {},
        "filename-as-error": {"cpue": SURVEY},
    }.items(),
)
def test_files_that_were_once_misread(name, indices):
    series = read(folder(name)).checked()
    assert_equal([series.years, series.catch], [YEARS, CATCH])
    assert_equal(series.indices, {key: np.array(values) for key, values in indices.items()})


@pytest.mark.parametrize("name", ["vpa-code", "taf-names"])
def test_tables_by_age_are_known_by_name_title_and_values(name):
    tables = read(folder(name)).at_age
    assert {key: table.iloc[0, 0] for key, table in tables.items()} == {"f": 0.1, "numbers": 9000}


def test_a_name_or_code_that_the_values_rule_out_is_not_believed():
    files = folder("taf-names")
    assert topics(read({"catch.csv": files["catch.csv"], "f.csv": files["natage.csv"]})) == [
        "table"
    ]
    untitled = b"Run 7\n1 5\n" + folder("vpa-code")["N.txt"].split(b"\n", 2)[2]
    assert topics(read({"catch.csv": files["catch.csv"], "run7.txt": untitled})) == ["table"]
    assert list(read({"n.txt": untitled}).at_age) == ["numbers"]


def test_std_is_an_error_or_a_standardised_index_by_its_values():
    series = read(folder("std-as-error")).checked()
    assert (list(series.indices), series.standard_errors) == (["cpue_nominal", "cpue_std"], {})
    series = read(csv({"catch": CATCH, "cpue": SURVEY, "cpue_std": F / 2})).checked()
    assert list(series.indices) == list(series.standard_errors) == ["cpue"]
    errors = {"a.csv": csv({"catch": CATCH, "cpue": SURVEY}), "0_se.csv": csv({"cpue": F})}
    assert_equal(read(dict(sorted(errors.items()))).checked().standard_errors, {"cpue": F})


def test_errors_go_to_their_own_index_and_to_no_other():
    errors = read(folder("error-as-index")).checked().standard_errors
    assert {name: v[0] for name, v in errors.items()} == {
        "surveyspring": 0.25,
        "surveyautumn": 0.35,
    }
    text = csv({"catch": CATCH, "survey": SURVEY, "SSB": BIOMASS, "SSB_cv": F / 3})
    assert not read(text).checked().standard_errors


@pytest.mark.parametrize(
    ("columns", "likely"),
    [
        ({"landings": 80, "ICES catch": 100}, 100),
        ({"official landings": CATCH * 0 + 78, "ICES landings": 80, "discards": 20}, 100),
        ({"catch obs": CATCH, "catch pred": CATCH - 9}, 410),
        ({"Landings": CATCH, "Landings_v2": CATCH - 60}, 410),
    ],
)
def test_rival_figures_are_not_added_up(columns, likely):
    (question,) = read(csv(columns)).open_questions
    assert read(csv(columns), {"catch": question.likely}).checked().catch[0] == likely


@pytest.mark.parametrize(
    "names",
    [
        ("landings", "discards"),
        ("catch north", "catch south"),
        ("commercial landings", "recreational catch"),
        ("reported catch", "unreported catch"),
        ("Landings Spain", "Landings France"),
    ],
)
def test_plain_parts_are_added_up(names):
    text = csv(dict(zip(names, (CATCH, BIOMASS), strict=True)))
    assert_equal(read(text).checked().catch, CATCH + BIOMASS)


@pytest.mark.parametrize(
    "columns",
    [
        {"CatchLo": CATCH - 90, "CatchMed": CATCH, "CatchHi": CATCH + 200},
        {"catch_p05": CATCH - 90, "catch_p50": CATCH, "catch_p95": CATCH + 200},
        {"catch": CATCH, "vessels": BIOMASS, "U": F, "harvest rate": F},
    ],
)
def test_nothing_but_the_catch_is_left(columns):
    series = read(csv(columns), {"unsure": "ignore"}).checked()
    assert_equal([series.catch, series.indices], [CATCH, {}])


@pytest.mark.parametrize(
    "names",
    [("survey", "survey 2", "survey 3"), ("cpue", "CPUE (t/day)", "Engel"), ("U", "HI", "7f")],
)
def test_real_indices_are_not_taken_for_limits_or_dates(names):
    indices = dict(zip(names, (BIOMASS, SURVEY, CATCH[::-1] * SURVEY), strict=True))
    reading = read(csv({"catch": CATCH} | indices), {"unsure": "index"})
    assert tuple(reading.checked().indices) == names


def test_years_in_a_heading_are_not_the_tables_years():
    head = [["Assessed", 2008, 2008, 2008], ["Year", "Catch", "Survey", "F"]]
    series = read(workbook(A=head + np.column_stack([YEARS, CATCH, SURVEY, F]).tolist())).checked()
    assert_equal([series.catch, series.indices], [CATCH, {"Survey": SURVEY}])


def test_one_question_covers_a_files_doubtful_columns_and_a_role_answers_it():
    text = csv({"catch": CATCH, "survey": SURVEY, "qa": F, "qb": [6, 6, 7, 6, 6, 7]})
    (question,) = read(text).open_questions
    assert question.likely == "ignore" and '"qa", "qb"' in question.text
    assert list(read(text, {"unsure": "ignore"}).checked().indices) == ["survey"]
    assert list(read(text, {"unsure": "index"}).checked().indices) == ["survey", "qa", "qb"]
    chosen = read(text, {"role:qa": "index", "role:qb": "ignore"})
    assert list(chosen.checked().indices) == ["survey", "qa"]


def test_an_estimate_is_an_index_only_by_choice_and_with_a_caution():
    ratio = (CATCH / (100 * BIOMASS)).round(4)
    columns = {"Rec": CATCH[::-1] * 9, "SSB": 100 * BIOMASS, "TotBiomass": 1000 * SURVEY}
    text = csv(columns | {"Landings": CATCH, "YoverS": ratio, "Fbar": F})
    assert not read(text).checked().indices and not read(text).doubts
    chosen = read(text, {"role:SSB": "index"})
    assert list(chosen.checked().indices) == ["SSB"]
    assert [doubt.code for doubt in chosen.doubts] == ["estimate_as_index"]


def test_a_long_tables_series_are_judged_too():
    series = {
        "catch": CATCH,
        "abc1": SURVEY,
        "wq": SURVEY * 0.8,
        "wz": SURVEY * 1.2,
        "k": F * 0 + 9,
    }
    series["survey"] = series.pop("abc1")
    rows = [f"{y},{n},{x:.4g}" for n, v in series.items() for y, x in zip(YEARS, v, strict=True)]
    assert list(read("\n".join(["year,series,value", *rows])).checked().indices) == ["survey"]


def block(scale):
    return [
        [int(y), int(c) * scale, float(s)] for y, c, s in zip(YEARS, CATCH, SURVEY, strict=True)
    ]


HEADER = ["Year", "Catch", "CPUE"]
SEVERAL = {
    "a column of any name": [
        [*HEADER, "Pop"],
        *([*row, name] for name, k in (("Bay hake", 1), ("Cape sole", 2)) for row in block(k)),
    ],
    "one below another": [["Bay hake"], HEADER, *block(1), [], ["Cape sole"], HEADER, *block(2)],
    "side by side": [
        ["", "Bay hake", "", "Cape sole"],
        [*HEADER, *HEADER[1:]],
        *(a + b[1:] for a, b in zip(block(1), block(2), strict=True)),
    ],
    "side by side, the years above": [
        ["Year", "Bay hake", "", "Cape sole"],
        ["", *HEADER[1:] * 2],
        *(a + b[1:] for a, b in zip(block(1), block(2), strict=True)),
    ],
    "side by side, each with its years": [
        ["Bay hake", "", "", "", "Cape sole"],
        [*HEADER, "", *HEADER],
        *([*a, "", *b] for a, b in zip(block(1), block(2), strict=True)),
    ],
}


@pytest.mark.parametrize("layout", SEVERAL)
def test_several_stocks_in_a_sheet(layout):
    book = workbook(A=SEVERAL[layout])
    asked = read(book)
    assert not asked.problems and {"Bay hake", "Cape sole"} <= {*asked.open_questions[0].choices}
    series = read(book, {"stock": "Cape sole"}).checked()
    assert_equal([series.catch, *series.indices.values()], [2 * CATCH, SURVEY])


def test_unnamed_stocks_are_named_in_the_question_and_fleets_raise_none():
    assert (
        '"North sardine", "South anchovy"' in read(folder("stacked-stocks")).open_questions[0].text
    )
    for names in (("Trawl", "Longline"), ("Spain", "Norway")):
        rows = [[*row[:2], name] for k, name in enumerate(names, 1) for row in block(k)]
        assert_equal(read(workbook(A=[["Year", "Catch", "Who"], *rows])).checked().catch, 3 * CATCH)


def test_a_stacked_header_says_what_its_columns_hold():
    head = [
        ["Table 3. Summary"],
        ["", "Landings", "", "Survey", "", "", "Fishing mortality"],
        ["Year", "Inshore", "Offshore", "Low", "Value", "High", "Ages 2-4"],
    ]
    body = np.column_stack([YEARS, CATCH, BIOMASS, SURVEY - 1, SURVEY, SURVEY + 2, F]).tolist()
    series = read(workbook(A=head + body)).checked()
    assert_equal([series.catch, *series.indices.values()], [CATCH + BIOMASS, SURVEY])


def test_what_programs_leave_behind_is_not_read(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        for name, header in (("Data", "catch"), ("Old", "cpue")):
            sheet = book.add_worksheet(name)
            for at, row in enumerate([["year", header], [2001, 5], [2002, 6]]):
                sheet.write_row(at, 0, row)
        sheet.hide()
    files = {"a.xlsx": path.read_bytes(), "~$a.xlsx": b"\x05\0\0", "desktop.ini": "[.Shell]"}
    assert not read(files).checked().indices and 'not read: "Old"' in said(read(files))
    assert "Row 3 has a character" in read("year,catch\n2001,5\n2002,6\0\n2003,7\n").problems[0]


def test_money_a_climate_index_and_a_smoother_are_no_surveys():
    others = {"value_usd": CATCH * F * 9000, "survey smoothed": np.linspace(8, 5, 6)}
    assert list(read(csv({"catch": CATCH, "survey": SURVEY} | others)).checked().indices) == [
        "survey"
    ]
    anomalies = {"catch": CATCH, "NAO index": [-0.4, 1.1, -1.3, 0.2, -0.8, 0.6]}
    assert topics(read(csv(anomalies))) == ["unsure"]


def test_a_guess_that_raises_no_question_is_told():
    assert 'on thin evidence: "Engel"' in said(read(csv({"catch": CATCH, "Engel": BIOMASS})))
    assert "thin evidence" not in said(read(csv({"catch": CATCH, "survey": BIOMASS})))


def good_file(rng):
    """Catches, and up to two surveys of one wandering biomass, under known names or not."""
    years = np.arange(1990, 1990 + rng.integers(8, 40))
    biomass = np.exp(np.cumsum(rng.normal(0, 0.15, len(years))))
    catch = (10 ** rng.uniform(2, 5) * rng.lognormal(0, 0.3, len(years))).round()
    columns = {"catch": catch}
    if rng.random() < 0.3:
        columns = {
            "landings": catch,
            "discards": (catch * rng.uniform(0.05, 0.3, len(years))).round(),
        }
    for name in rng.choice(
        ["survey", "cpue", "index 2", "spring", "Engel"], rng.integers(3), False
    ):
        index = (10 ** rng.uniform(0.7, 3) * biomass * rng.lognormal(0, 0.2, len(years))).round(2)
        columns[str(name)] = np.where(years - 1990 < rng.choice([0, 0, 4]), nan, index)
    return years, columns


def additions(rng, years, columns):
    """By kind, the columns that might stand beside a good file's."""
    count, given = len(years), list(columns.values())
    any_one, last, catch = given[rng.integers(len(given))], given[-1], given[0]
    width, low, high = rng.uniform(0.05, 0.5, (3, count))
    has_index = not {*columns} <= {"catch", "landings", "discards"}
    found = {
        "constant": [np.full(count, rng.choice([0.25, 1, 900, 2007]))],
        "decimal date": [years + rng.uniform(0.2, 0.8, count)],
        "next year": [years + 1],
        "packed date": [years * 10_000 + 600 + rng.integers(1, 29, count)],
        "spreadsheet date": [((years - 1900) * 365.25 + rng.integers(100, 200, count)).round()],
        "day of the year": [rng.integers(170, 200, count)],
        "even bounds": [any_one * (1 - width), any_one * (1 + width)],
        "log bounds": [any_one / (1 + width), any_one * (1 + width)],
        "uneven bounds": [any_one * (1 - low / 2), any_one * (1 + high)],
        "one bound": [any_one * 1.3],
        "log error": [width],
        "f": [rng.uniform(0.05, 1.2, count)],
        "smooth f": [0.3 * np.exp(np.cumsum(rng.normal(0, 0.1, count)))],
        "running total": [np.cumsum(catch)],
        "total": [np.nansum(given, axis=0)],
    }
    if has_index:
        found |= {"error": [last * width], "ratio": [catch / last]}
        found["error in percent"] = [np.where(last > 0, 100 * width, nan)]
    return found


def outcome(seed):
    """The additions that changed the reading in silence. None if the good file was questioned."""
    rng = np.random.default_rng(seed)
    years, columns = good_file(rng)
    if not (before := read(csv(columns, years))).ready:
        return None
    silent = []
    for kind, added in additions(rng, years, columns).items():
        pairs = list(columns.items())
        for values in added:
            stem = (
                rng.choice(["", f"{[*columns][-1]}_"])
                if len(columns) > 2 or "catch" in columns
                else ""
            )
            name = stem + "".join(rng.choice(list("bdgjkmvwxz"), 4))
            pairs.insert(rng.integers(len(pairs) + 1), (name, np.round(values, 3)))
        after = read(csv(dict(pairs), years))
        assert not after.problems
        is_same = after.series and after.series.indices.keys() == before.series.indices.keys()
        if after.ready and not (is_same and (after.series.catch == before.series.catch).all()):
            silent.append(kind)
    return silent


@pytest.mark.slow
@pytest.mark.parametrize("start", range(0, 24, 4))
def test_columns_of_unknown_names_never_change_a_reading_in_silence(start):
    outcomes = {seed: outcome(seed) for seed in range(start, start + 4)}
    assert {seed: kinds for seed, kinds in outcomes.items() if kinds} == {}
    assert list(outcomes.values()).count(None) <= 1


@pytest.mark.parametrize("seed", [1081, 1148, 2045, 2096, 2211, 2304, 2366])
def test_additions_that_pass_for_a_survey_most_easily(seed):
    assert outcome(seed) == []


@pytest.mark.parametrize("total", [{}, {"Total catch (t)": CATCH + 10 * BIOMASS}])
def test_catches_in_different_weights_are_added_in_one(total):
    draft = read(csv({"Trawl catch (t)": CATCH, "Canoe catch (kg)": 1e4 * BIOMASS} | total))
    assert_equal(draft.series.catch, CATCH + 10 * BIOMASS)
    assert draft.hints.unit == "t"


def test_one_catch_in_two_weights_is_not_counted_twice():
    draft = read(csv({"Catch (t)": CATCH, "Catch (kg)": 1000 * CATCH}))
    assert_equal(draft.series.catch, CATCH)
