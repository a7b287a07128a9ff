"""What each program's own reader or writer allows, in files of our own making."""

import io
from datetime import date
from math import nan

import pytest
import xlwt
from numpy.testing import assert_equal

from tests.core.importing import samples
from tests.core.importing.samples import ASPIC_5, ASPIC_7, SPICT_FLEETS, VPA
from tests.core.importing.test_uploads import read, said

LAND = {"land.txt": VPA["land.txt"]}
TRAWL = "Trawl\n1990 1991\n1 1 0.2 0.4\n1 2\n2 4 6\n1 1 2\n"
EGGS = "Eggs\n1990 1991\n1 1 0 0\n-1 -1\n1 -0.5\n1 70\n"
SURVEYS = {"Trawl": [5, 3], "Eggs": [nan, 70]}
TUNA = {"Longline": [nan, 2.5], "Survey": [7, nan], "Purse seine": [4, nan]}
MSETOOL = "Name,Data\nName,\nCommon Name,Bream\nMaximum age,9\nSteepness,0.7\n,\nTime-Series,\n"
MSETOOL += "Year,1990,1991\nCatch,6,8\n"


def at_age(codes, rows, layout=1):
    return f"Title\n{codes}\n1990 1991\n1 2\n{layout}\n{rows}\n"


def sam(codes, suffix=""):
    return {
        f"cn{suffix}.dat": at_age(codes, "1 2\n3 4"),
        f"cw{suffix}.dat": at_age(codes, "1 10", 2),
        f"lf{suffix}.dat": at_age(codes, "1 1\n1 1"),
    }


DIALECTS = {
    "jabba, fleets of any name": (
        {"catchX.csv": "Yr,Landings,Longline,Rec\n1990,5,2,1", "cpueX.csv": "Yr,a\n1990,2"},
        [8],
        {"a": [2]},
    ),
    "jabba, indices of any name": (
        {
            "catchbet.csv": "Yr,Total\n1990,5",
            "cpuebet.csv": "Yr,SE_trawl,SSB,Bycatch\n1990,2,3,4",
            "sebet.csv": "Yr,SE_trawl,SSB,Bycatch\n1990,0.1,0.2,0.3",
        },
        [5],
        {"SE_trawl": [2], "SSB": [3], "Bycatch": [4]},
    ),
    "not jabba": (
        {"catch.csv": "year,catch,TAC\n1990,5,9", "cpue.csv": "year,a,se\n1990,2,0.1"},
        [5],
        {"a": [2]},
    ),
    "spict, by fleet": (SPICT_FLEETS, [30, 12], {"fleet 2": [nan, 4], "fleet 3": [nan, 7]}),
    "spict, by fleet, with effort": (
        "time_start,time_end,fleet,obs\n1990,1991,1,8\n1990,1991,999,2",
        [8],
        {"CPUE": [4]},
    ),
    "spict, one time for two indices": (
        "timeI,timeC,obsC,obsI1,obsI2\n1991.5,1990,5,2,3\nNA,1991,6,NA,NA",
        [5, 6],
        {"obsI1": [nan, 2], "obsI2": [nan, 3]},
    ),
    "spict, intervals": ("timeC,obsC,dtc,timeE,obsE,dte\n1990,8,1,1990,2,1", [8], {"CPUE": [4]}),
    "cmsy, true biomass": ("Stock,yr,ct,bt,TB\nA,1990,5,2,900", [5], {"bt": [2]}),
    "cmsy, numbered stock": ("Stock,yr,ct,bt\n17,1990,5,2\n17,1991,6,3", [5, 6], {"bt": [2, 3]}),
    "aspic, bare remarks": (ASPIC_5.replace("##", ""), [140, 50], TUNA),
    "aspic, title like a type": (
        ASPIC_7.replace('"Fleet"', '"CC fleet"'),
        [100, 50],
        {"CC fleet": [2, 3]},
    ),
    "aspic, commas": (ASPIC_5.replace("1990 10 40", "1990, 10, 40"), [140, 50], TUNA),
    "msetool, effort": (MSETOOL + "Effort,2,4\nAbundance index,\n", [6, 8], {"CPUE": [3, 2]}),
    "msetool, effort and index": (
        MSETOOL + "Effort,2,4\nIndex 1,5,NA\nVuln Index 1,0,0.5,1,1\n",
        [6, 8],
        {"Index 1": [5, nan]},
    ),
    "msetool, semicolons": (MSETOOL.replace(",", ";").replace(".", ","), [6, 8], {}),
    "vpa, one value for all years": (LAND | {"d.txt": at_age("1 21", "5", 3)}, [105, 125], {}),
    "vpa, totals as flr writes them": (
        "Cod (units : t )\n1\t24\t\n1990\t1992\t\n1\t2\t\n1 \n5 6\n7 5\n6 7\n",
        [5, 6, 7],
        {},
    ),
    "vpa, landings and catch at age": (
        {f"{code}.txt": at_age(f"1 {code}", code, 3) for code in (2, 3, 25, 26)},
        [1300, 1300],
        {},
    ),
    "sam, any code": (sam("1 1"), [21, 43], {}),
    "sam, a remark for a code": (sam("Revised in spring"), [21, 43], {}),
    "sam, no code": (sam(""), [21, 43], {}),
    "sam, one fleet's files": (sam("1 1", "_A"), [21, 43], {}),
    **{
        f"sam, {count or 'nothing'} for a count": (
            LAND | {"survey.dat": f"Title\n{count}\n{TRAWL}{EGGS}"},
            [100, 120],
            SURVEYS,
        )
        for count in ("101", "103", "777", "a remark", "")
    },
    "vpa, a fleet past the count": (
        LAND | {"fleet.txt": f"Title\n101\n{TRAWL}{EGGS}"},
        [100, 120],
        {"Trawl": [5, 3]},
    ),
}


@pytest.mark.parametrize("name", DIALECTS)
def test_a_dialect_is_read_as_its_program_reads_it(name):
    files, catch, indices = DIALECTS[name]
    series = read(files, {"partial_years": "keep"}).checked()
    assert series.catch.tolist() == catch
    assert_equal({name: values.tolist() for name, values in series.indices.items()}, indices)


@pytest.mark.parametrize(
    ("files", "problem"),
    [
        (SPICT_FLEETS.replace("1991,1992,1,", "1991,1993,1,"), 'row 6, column "time_end"'),
        (sam("1 2") | {"old/cn.dat": at_age("1 2", "5 6\n7 8")}, "Another file also holds"),
        (at_age("1 1", "1 2\n3 4"), "one total on each"),
        (LAND | {"survey.dat": f"Title\n102\n{TRAWL}Eggs\n1990 1991\n"}, "announces 2"),
        (LAND | {"m.txt": at_age("1 5", "2*0.2", 2)}, "1 values, where 2"),
    ],
)
def test_what_cannot_be_read_is_refused(files, problem):
    assert problem in read(files).problems[0]


def test_part_of_a_years_catch_is_pointed_out():
    assert "only part of 1991" in said(read(SPICT_FLEETS.replace("1991,1992,1,", "1991,1991.5,1,")))


def test_errors_come_only_from_where_the_program_takes_them():
    least_squares = read(ASPIC_7.replace("MLE", "SSE"))
    assert not least_squares.checked().standard_errors and "more columns" in said(least_squares)
    assert list(read(ASPIC_7.replace(" 0.2", "")).checked().standard_errors) == ["Fleet"]
    orphan = read(MSETOOL + "Abundance index,NA,NA\nCV Abundance index,0.2,0.2\nIndex 1,4,5\n")
    assert not orphan.checked().standard_errors


def test_names_and_units():
    assert read(MSETOOL).hints.name == "Bream"
    assert read(DIALECTS["vpa, totals as flr writes them"][0]).hints.unit == "t"


def test_a_survey_can_be_set_aside():
    files = LAND | {"survey.dat": f"Title\n102\n{TRAWL}{EGGS}"}
    assert list(read(files, {read(files).columns[-1].key: "ignore"}).checked().indices) == ["Trawl"]


@pytest.mark.parametrize(
    "ranges", ["stb.low,stb.hi,endb.low,endb.hi", "stb_low,stb_hi,endbio_low,endbio_hi"]
)
def test_cmsys_depletions_hold_only_for_its_own_years(ranges):
    files = {
        "ct.csv": "Stock,yr,ct,bt\nA,1990,4,1\nA,1991,5,2\nA,1992,6,3",
        "id.csv": f"Stock,Resilience,StartYear,EndYear,btype,{ranges}\n"
        "A,Low,1991,1992,None,.5,.9,.1,.4",
    }
    whole, part = read(files), read(files, {"cmsy_data": "cmsy"})
    assert (whole.checked().catch.tolist(), list(whole.series.indices)) == ([4, 5, 6], ["bt"])
    assert whole.hints.ranges == {"depletion": (0.1, 0.4)} and "for 1991, not 1990" in said(whole)
    assert (part.checked().catch.tolist(), part.series.indices) == ([5, 6], {})
    assert part.hints.ranges == {"depletion": (0.1, 0.4), "first_depletion": (0.5, 0.9)}


@pytest.mark.parametrize("from_1904", [False, True])
def test_an_old_style_workbook(from_1904):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    book.dates_1904 = from_1904
    catch, survey = book.add_sheet("Pêche"), book.add_sheet("Survey")
    catch.write_merge(0, 0, 0, 2, "Débarquements de dorade")
    for column, header in enumerate(["Année", "Captures (t)"]):
        catch.write(2, column, header)
    for at, year in enumerate(samples.YEARS):
        catch.write(3 + at, 0, date(year, 1, 1), dated)
        catch.write(3 + at, 1, samples.CATCH[at])
        survey.write(0, 1 + at, year)
    survey.write(1, 0, "survey")
    survey.row(1).set_cell_error(1, "#N/A!")
    for column, value in enumerate([2.25, "1,5", 0.75], 2):
        survey.write(1, column, value)
    book.save(content := io.BytesIO())
    series = read({"old.xls": content.getvalue()}).checked()
    assert (series.years.tolist(), series.catch.tolist()) == (samples.YEARS, samples.CATCH)
    assert_equal(series.indices["survey"], samples.SURVEY)
    assert "damaged" in read({"old.xls": content.getvalue()[:1500]}).problems[0]
