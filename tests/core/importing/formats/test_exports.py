"""The databases' exports and TAF's tables: their own headers, with invented numbers."""

import numpy as np
import pytest
from numpy.testing import assert_equal

from mse_core.importing import draft_stock, suggest, write_folder
from mse_core.stocks.records import read_records
from mse_core.tables.archives import pack
from tests.core.importing import samples
from tests.core.importing.formats.test_evidence import BIOMASS, CATCH, SURVEY, YEARS, F, csv, topics
from tests.core.importing.samples import workbook
from tests.core.importing.test_uploads import read, said

SAG_FACTS = {
    "AssessmentKey": 77,
    "AssessmentYear": 2007,
    "Purpose": "Advice",
    "FishStock": "xxx.27.1",
    "StockDescription": "Made-up ling in Subarea 1 (a sea with a long name)",
    "StockSizeDescription": "SSB",
    "CatchesLadingsUnits": "tonnes",
    "Fage": "2-4",
    "RecruitmentAge": 1,
    "Blim": 900,
    "FMSY": 0.3,
    "MSYBtrigger": 1250.5,
    "CustomSeriesName1": "model catch",
}
SAG_SERIES = {
    "Recruitment": 9 * CATCH[::-1],
    "Low_StockSize": 80 * BIOMASS,
    "StockSize": 100 * BIOMASS,
    "High_StockSize": 130 * BIOMASS,
    "Landings": CATCH - BIOMASS,
    "OfficialLandings": CATCH - 50,
    "Catches": CATCH,
    "Discards": BIOMASS,
    "IBC": np.nan * F,
    "FishingPressure": F,
    "FishingPressure_Landings": (0.9 * F).round(3),
    "CustomSeries1": CATCH + 7,
}


def sag_csv(**changes):
    return csv(SAG_FACTS | SAG_SERIES | changes)


def below(*tables):
    return "\n".join([tables[0], *(table.partition("\n")[2] for table in tables[1:])])


def sag_xml(wrap="<{0}>{1}</{0}>".format):
    def fields(pairs):
        return "\r\n".join(wrap(name, "" if x != x else x) for name, x in pairs)

    rows = (
        [("Year", y), *((n, v[at]) for n, v in SAG_SERIES.items())] for at, y in enumerate(YEARS)
    )
    body = "".join(f"<Fish_Data>{fields(row)}</Fish_Data>" for row in rows)
    head = fields(SAG_FACTS.items()).replace("FishStock", "StockCode")
    return f"<?xml version='1.0'?><Assessment xmlns:xsi='x' xsi:a='b'>{head}{body}</Assessment>"


SAG = {
    "csv": sag_csv(),
    "semicolons": sag_csv().replace(",", ";").replace(".", ","),
    "lower case": sag_csv().lower(),
    "workbook": workbook(A=[line.split(",") for line in sag_csv().splitlines()]),
    "no total": sag_csv(Catches=np.nan),
    "a total in some years": sag_csv(Catches=np.where(YEARS > 2003, CATCH, np.nan)),
    "xml": sag_xml(),
    "xml in utf-16": sag_xml().encode("utf-16"),
    "xml with spaces": sag_xml("<{0}>\n {1} </{0}>".format),
    "an earlier assessment too": below(
        sag_csv(AssessmentYear=2006, AssessmentKey=5, Catches=1), sag_csv()
    ),
    "a benchmark too": below(sag_csv(), sag_csv(Purpose="Bench", AssessmentKey=99, Catches=1)),
}


@pytest.mark.parametrize("form", SAG)
def test_sag(form):
    reading = read(SAG[form])
    assert_equal([reading.checked().catch, reading.series.indices], [CATCH, {}])
    assert reading.records.reference_points == {"blim": 900, "fmsy": 0.3, "msybtrigger": 1250.5}
    assert_equal(
        reading.records.history[["landings", "discards"]].T.to_numpy(), [CATCH - BIOMASS, BIOMASS]
    )
    assert reading.hints.unit == "tonnes" and reading.hints.name.lower().startswith("made-up ling")


def test_sags_bulk_file_asks_for_the_stock_and_its_reference_points_follow():
    bulk = below(sag_csv(), sag_csv(FishStock="yyy.27.2", Catches=2 * CATCH))
    assert topics(read(bulk)) == ["stock"]
    points = "AssessmentKey,StockKeyLabel,AssessmentYear,Bpa,Flim\n"
    points += "77,xxx.27.1,2007,5,1\n8,yyy.27.2,2007,6,2"
    reading = read({"points.csv": points, "bulk.csv": bulk}, {"stock": "yyy.27.2"})
    assert_equal(reading.checked().catch, 2 * CATCH)
    assert reading.records.reference_points.items() >= {("bpa", 6), ("flim", 2)}


def test_sags_stock_size_is_an_index_only_if_described_or_chosen_as_one():
    described = read(sag_csv(StockSizeDescription="Biomass index"))
    assert list(described.checked().indices) == ["StockSize"] and not described.doubts
    assert read(sag_csv(), {"role:StockSize": "index"}).doubts[0].code == "estimate_as_index"
    assert "2006 may be a forecast" in said(read(sag_csv(AssessmentYear=2006)))


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ('<!DOCTYPE a [<!ENTITY e "410">]>' + sag_xml().partition("?>")[2], "entities"),
        (sag_xml().replace(">410<", ">&e;<"), "broken at line"),
        (sag_xml()[:-30], "broken at line"),
        ("<a>" * 21 + "</a>" * 21, "limit of 20"),
        ("<a>" + "<b/>" * 3_000_001 + "</a>", "limit of 3,000,000"),
        ("<note><to>you</to></note>", "no yearly records"),
    ],
    ids=["entities", "undeclared", "cut short", "deep", "long", "no table"],
)
def test_xml_that_is_refused(text, problem):
    assert problem in read({"a.xml": text}).problems[0]


def smart_columns():
    for stock, year, scale in (("Reef fish", 2004, 3), ("Reef fish", 2008, 1), ("Eel", 2008, 2)):
        yield stock, year, "Catch", "Total Catch", "Metric Tons", scale * CATCH
        yield stock, year, "Abundance", "Spawning Biomass", "Metric Tons", 100 * BIOMASS
        yield stock, year, "Fmort", "Full F", "Rate", F
        yield stock, year, "Recruitment", "Age 1", "Thousand Recruits", 9 * CATCH[::-1]


def smart_rows():
    stocks, years, parameters, descriptions, units, values = zip(*smart_columns(), strict=True)
    head = {"Stock Name": stocks, "Assessment Year": years, "Assessment Month": [7] * len(years)}
    head |= {"Parameter": parameters, "Description": descriptions, "Unit": units}
    rows = [[name, "Year" * (name == "Parameter"), *cells] for name, cells in head.items()]
    return rows + [["", *row] for row in np.column_stack([YEARS, *values]).tolist()]


SMART = {
    "workbook": workbook(A=smart_rows()),
    "csv": "\n".join(",".join(map(str, row)) for row in smart_rows()),
    "long": "StockName,AssessmentYear,Metric,Description,Units,Year,Value\n"
    + "\n".join(
        ",".join(map(str, [*facts, year, value]))
        for *facts, values in smart_columns()
        for year, value in zip(YEARS, values, strict=True)
    ),
}


@pytest.mark.parametrize("form", SMART)
def test_stock_smart(form):
    assert list(read(SMART[form]).open_questions[0].choices) == ["Reef fish", "Eel"]
    reading = read(SMART[form], {"stock": "Reef fish"})
    assert_equal(
        [reading.checked().catch, reading.series.indices], [CATCH, {"Abundance": 100 * BIOMASS}]
    )
    assert (reading.hints.unit, reading.doubts[0].code) == ("t", "estimate_as_index")
    earlier = read(SMART[form], {"stock": "Reef fish", "assessment": "2004"})
    assert_equal(earlier.checked().catch, 3 * CATCH)


RAM = {"TCbest-MT": CATCH, "TC-MT": CATCH, "TC-E03": 3 * CATCH, "TL-MT": CATCH - BIOMASS}
RAM |= {"SSB-MT": 100 * BIOMASS, "F-1/yr": F, "BdivBmsypref-dimensionless": 2 * F}
RAM |= {"survB-index": SURVEY, "TAC-MT": CATCH + 40, "Cadvised-MT": CATCH + 20, "R-E00": CATCH * 9}
RAM_IDS = {"stockid": "LINGX", "stocklong": "Made-up ling Far North"}
RAM_FORMS = {
    "wide": csv(RAM_IDS | {n.partition("-")[0]: v for n, v in RAM.items() if "E03" not in n}),
    "long": "assessid,stockid,stocklong,tsid,tsyear,tsvalue\n"
    + "\n".join(
        f"WG-LINGX-2001-{end}-X,LINGX,{RAM_IDS['stocklong']},{name},{year},{value * scale}"
        for end, scale in ((2006, 1), (2004, 2))
        for name, values in RAM.items()
        for year, value in zip(YEARS, values, strict=True)
    ),
}


@pytest.mark.parametrize("form", RAM_FORMS)
def test_ram_legacy(form):
    reading = read(RAM_FORMS[form])
    assert_equal([reading.checked().catch, *reading.series.indices.values()], [CATCH, SURVEY])
    first = {"landings": 379, "tac": 450, "advice": 430}
    assert reading.records.history.loc[2001].to_dict() == first
    assert reading.hints.name == RAM_IDS["stocklong"]


def by_age(*values):
    return csv(dict(zip(("1", "2", "3+"), values, strict=True)))


TAF = {
    "data/catage.csv": by_age(90, 80, 60),
    "data/catage_full.csv": by_age(90, 80, 50),
    "data/latage.csv": by_age(30, 70, 60),
    "data/wcatch.csv": by_age(0.5, 1, 2),
    "data/wstock.csv": by_age(0.4, 0.9, 2),
    "data/maturity.csv": by_age(0, 0.5, 1),
    "data/natmort.csv": by_age(0.2, 0.2, 0.2),
    "data/gov1.csv": by_age(50, 20, 5 * SURVEY),
    "data/surveytime.csv": "gov1\n0.5\n0.75",
    "output/catage_fit.csv": by_age(91, 79, 61),
    "output/natage.csv": by_age(9000, 5000, 4000),
    "output/fatage.csv": by_age(0.1, F, F),
    "output/summary.csv": csv(
        {
            name + end: (values * scale).round(3)
            for name, values in {
                "Rec": 9 * CATCH[::-1],
                "SSB": 100 * BIOMASS,
                "Removals": CATCH,
                "Fbar": F,
            }.items()
            for end, scale in {"": 1, "_lo": 0.8, "_hi": 1.3}.items()
        }
    ),
    "report/natage.csv": by_age(9, 5, 4),
}


def test_a_taf_repository():
    reading = read({"stock.zip": pack({f"x-main/{n}": text.encode() for n, text in TAF.items()})})
    assert_equal(reading.checked().catch, CATCH)
    first = {"catch_numbers": 90, "catch_weight": 0.5, "stock_weight": 0.4, "maturity": 0}
    first |= {"m": 0.2, "numbers": 9000, "f": 0.1}
    assert {name: table.iloc[0, 0] for name, table in reading.at_age.items()} == first
    assert list(reading.series.indices) == ["gov1"] and reading.records.timing == {"gov1": 0.625}


LENGTHS = {
    "wide": "year,20,25,30\n2005,1,4,0\n2006,2,5,3",
    "ranges": "year,20-24,25-29,30+\n2005,1,4,\n2006,2,5,3",
    "across": "length,2005,2006,2007\n20,1,2,0\n25,4,5,0\n30,0,3,0",
    "long": "year,length,numbers\n2005,20,1\n2005,25,4\n2006,20,2\n2006,25,5\n2006,30,3",
}


@pytest.mark.parametrize("form", LENGTHS)
def test_what_no_model_needs_is_kept_with_the_stock(form, tmp_path):
    tacs = ["no TAC", *CATCH[1:] + 9]
    columns = {"landings": CATCH, "discards": BIOMASS, "TAC": tacs, "Advice": 300, "Blim": 900}
    columns |= {"time of Spring survey": YEARS + 0.25, "Spring survey": SURVEY}
    reading = read({"a.csv": csv(columns), "lengths.csv": LENGTHS[form]})
    stock = write_folder(tmp_path / "a", draft_stock(reading, suggest(reading)).files)
    kept = read_records(stock)
    assert kept.history.loc[2002].tolist() == [455, 28, 464, 300]
    assert kept.lengths.to_dict("index") == {
        2005: {20: 1, 25: 4, 30: 0},
        2006: {20: 2, 25: 5, 30: 3},
    }
    assert (kept.reference_points, kept.timing) == ({"blim": 900}, {"Spring_survey": 0.25})


def test_the_cautions_of_a_reading_stay_with_the_stock(tmp_path):
    reading = read(sag_csv(), {"role:StockSize": "index"})
    stock = write_folder(tmp_path / "a", draft_stock(reading, suggest(reading)).files)
    caution, short = stock.warnings
    assert '"StockSize" seems to be an assessment' in caution and short.code == "short_history"


def test_timing_and_lengths_come_from_the_programs_files_too():
    assert read(samples.VPA).records.timing == {"Spring trawl": 0.3}
    assert read(samples.SPICT_FLEETS, {"partial_years": "keep"}).records.timing["fleet 2"] == 0.25
    lengths = read(samples.MSETOOL + "CAL_bins,10,20,30\nCAL 1991,4,6\n").records.lengths
    assert lengths.to_dict("index") == {1991: {10: 4, 20: 6}}
