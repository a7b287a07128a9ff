"""The rule in force, through the commands and Python, against TACs worked out in plain NumPy."""

import json
import shutil
from datetime import date

import numpy as np
import pandas as pd
import pytest

import mse_core
from mse_app import adoption
from mse_app.access import audit
from mse_core.errors import InputError
from mse_core.stocks.stock import BUNDLED

pytestmark = pytest.mark.usefixtures("configure")

STOCK, RULE = "plaice-3lno", "SlpI:tac=2,indices=canada_fall"
FALL = {2006: 232.9, 2007: 241.9, 2008: 333.4, 2009: 254.3, 2010: 281.6}
FEW = ("--replicates", 40)


def factor(year, **later):
    """1 + the slope of the log of the five surveys before `year`."""
    survey = FALL | {int(name[1:]): value for name, value in later.items()}
    years = range(year - 5, year)
    return 1 + np.polyfit(years, np.log([survey[y] for y in years]), 1)[0]


def row(year, survey, catch=2.0):
    return {"year": [year], "catch": [catch], "canada_fall": [survey]}


@pytest.fixture
def table(tmp_path):
    def write(year, survey):
        pd.DataFrame(row(year, survey)).to_csv(path := tmp_path / f"{year}.csv", index=False)
        return path

    return write


@pytest.fixture
def stock():
    found = mse_core.load_stock(STOCK)
    adoption.adopt(found, RULE, name="Plan A", replicates=40, by="Ana")
    return found


def test_adopt_record_two_years_and_read_the_history(command, table, tmp_path):
    def run(*arguments):
        return json.loads(command(*arguments, "--json").out)

    assert run("history", STOCK)["entries"] == []
    assert "No rule is in force" in command("advise", STOCK, status=2).err
    run("adopt", STOCK, "--mp", RULE, "--name", "Plan A", "--by", "Ana", *FEW)
    assert run("advise", STOCK)["tac"] == 2
    first = run("advise", STOCK, "--data", table(2011, 300), "--record")
    second = run("advise", STOCK, "--data", table(2012, 350), "--record", "--by", "Bo")
    assert (first["year"], second["year"]) == (2012, 2013)
    assert first["tac"] == pytest.approx(2 * factor(2012, y2011=300))
    assert second["tac"] == pytest.approx(first["tac"] * factor(2013, y2011=300, y2012=350))
    assert run("advise", STOCK)["tac"] == second["tac"]

    adopted, *advised = run("history", STOCK)["entries"]
    told = {key: adopted[key] for key in ("kind", "mp", "name", "by", "year")}
    assert told == {"kind": "adoption", "mp": RULE, "name": "Plan A", "by": "Ana", "year": 2011}
    assert pd.Timestamp(adopted["at"]).tzname() == "UTC" and len(adopted["objectives"]) == 4
    assert [model["om"] for model in adopted["oms"]] == ["base"]
    assert [(e["kind"], e["year"], e["tac"]) for e in advised] == [
        ("advice", 2012, first["tac"]),
        ("advice", 2013, second["tac"]),
    ]
    assert advised[1]["advice"]["steps"] == second["steps"]
    assert [entry.action for entry in audit.entries(STOCK)] == ["adopt", "record", "record"]
    assert "Plan A is in force from 2011" in command("history", STOCK).out

    command("history", STOCK, "--entry", 2, "--sheet", sheet := tmp_path / "sheet.html")
    printed = sheet.read_text("utf-8").partition("<main>")[2].partition("</main>")[0]
    assert f"{first['tac']:.4f} kt" in printed and "Recorded by" in printed
    assert ">300<" in printed and ">350<" not in printed


def test_a_trial_says_so_and_cannot_be_recorded(command, stock):
    assert "This is a trial" in command("advise", STOCK, "--mp", "cst", *FEW).out
    assert "cannot be recorded" in command("advise", STOCK, "--mp", "cst", "--record", status=2).err
    assert "tested on" in command("advise", STOCK, "--om", "overcatch", status=2).err
    assert len(adoption.history(stock)) == 1
    command("advise", STOCK, "--mp", RULE, "--record")
    assert len(adoption.history(stock)) == 2


def test_a_year_is_recorded_once_and_amended_by_a_new_entry(stock):
    first = adoption.advise(stock, row(2011, 300), record=True, by="Ana").tac
    with pytest.raises(InputError, match=r"2012 is already recorded as 2\.\d+ kt, by Ana on 20"):
        adoption.advise(stock, row(2011, 30), record=True, by="Bo")
    codes = [doubt.code for doubt in adoption.advise(stock, row(2011, 30)).warnings]
    assert "differs_from_record" in codes
    with pytest.raises(InputError, match="cannot be left empty"):
        adoption.advise(stock, row(2011, 30), amend=" ")
    second = adoption.advise(stock, row(2011, 30), amend="A zero too many").tac
    assert [(e.tac, e.reason) for e in adoption.history(stock)[1:]] == [
        (first, ""),
        (second, "A zero too many"),
    ]
    expected = second * factor(2013, y2011=30, y2012=90)
    assert adoption.advise(stock, row(2012, 90)).tac == pytest.approx(expected)


def test_later_tacs_start_from_the_recorded_one_even_across_a_gap(stock):
    recorded = adoption.advise(stock, row(2011, 300), last_tac=5, record=True).tac
    assert recorded == pytest.approx(5 * factor(2012, y2011=300)) == adoption.advise(stock).tac
    later = {"y2011": 300, "y2012": 320, "y2013": 280}
    data = {"year": [2012, 2013], "catch": [5, 5], "canada_fall": [320, 280]}
    expected = recorded * factor(2013, **later) * factor(2014, **later)
    assert adoption.advise(stock, data).tac == pytest.approx(expected)


def test_a_new_rule_takes_over_in_its_year_from_the_recorded_tac(stock):
    adoption.adopt(stock, "cst:tac=9,max_change=0.1", year=2013, replicates=40)
    last = adoption.advise(stock, row(2011, 300), record=True)
    assert last.tac == pytest.approx(2 * factor(2012, y2011=300))
    assert adoption.advise(stock, row(2012, 300, catch=1)).tac == pytest.approx(1.1 * last.tac)
    adoption.withdraw(stock, "The fishery is closed")
    with pytest.raises(InputError, match="No rule is in force"):
        adoption.advise(stock)
    kinds = [entry.kind for entry in adoption.history(stock)]
    assert kinds == ["adoption", "adoption", "advice", "withdrawal"]


def test_a_folder_keeps_its_rule_and_tested_models_when_it_is_edited(tmp_path, stock):
    folder = shutil.copytree(BUNDLED / STOCK, tmp_path / STOCK)
    assert adoption.history(mse_core.load_stock(folder)) == []
    adoption.adopt(mse_core.load_stock(folder), RULE, replicates=40)

    def edited(survey):
        rows = (BUNDLED / STOCK / "series.csv").read_text()
        (folder / "series.csv").write_text(f"{rows}2011,2,{survey},,,\n")
        shutil.rmtree(folder / "draws", ignore_errors=True)
        return mse_core.load_stock(folder)

    advice = adoption.advise(edited(300), record=True)
    assert advice.tac == pytest.approx(2 * factor(2012, y2011=300))
    assert advice.as_json()["checks"] == adoption.advise(stock, row(2011, 300)).as_json()["checks"]
    # Whichever gave a value last is believed: first the record, then the stock.
    adoption.advise(edited(300), row(2011, 310), amend="Recounted")
    assert adoption.advise(edited(300)).tac == pytest.approx(2 * factor(2012, y2011=310))
    assert adoption.advise(edited(3300)).tac == pytest.approx(2 * factor(2012, y2011=3300))


def test_what_was_foreseen_is_the_simulated_catch():
    stock = mse_core.load_stock(STOCK)
    foreseen = adoption.adopt(stock, "SlpI", replicates=200).foreseen["catch"]
    futures = mse_core.evaluate(stock, ["SlpI"], replicates=200).trajectories()
    expected = np.quantile(futures[futures.year == 2015].catch, [0.025, 0.5, 0.975])
    assert foreseen[2015] == pytest.approx(expected, rel=0.02)


def test_a_review_is_due_by_the_date_or_by_the_year_of_the_tac(stock, command):
    def codes():
        return [doubt.code for doubt in adoption.advise(stock).warnings]

    rule = adoption.history(stock)[0]
    assert rule.review == date(date.today().year + 5, 1, 1) and "review_due" not in codes()
    assert rule.is_review_due(rule.review.year) and not rule.is_review_due(rule.review.year - 1)
    adoption.adopt(stock, RULE, review=date.today(), replicates=40)
    assert "review_due" in codes() and "review is due" in command("history", STOCK).out


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ([], "Name an MP"),
        (["--mp", "SlpI:gian=1"], "gain"),
        (["--mp", "constant_f"], "true state"),
        (["--mp", "cst", "--year", 1066], "first year must be from"),
        (["--mp", "cst", "--review", "soon"], "must be a year, or a day"),
        (["--mp", "cst", "--review", 2001], "cannot come before"),
        (["--mp", "cst", "--name", "x" * 81], "at most 80"),
    ],
)
def test_a_bad_adoption_is_explained_and_leaves_nothing(command, flags, reason):
    assert reason in command("adopt", STOCK, *flags, *FEW, status=2).err
    assert adoption.history(mse_core.load_stock(STOCK)) == [] == audit.entries()


def test_asking_twice_for_one_adoption_makes_one_entry(stock):
    adoption.adopt(stock, RULE, name="Plan A", replicates=40, by="Ana")
    assert len(adoption.history(stock)) == 1
