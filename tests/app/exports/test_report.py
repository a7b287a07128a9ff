import html
import json
import re

import numpy as np
import pytest

import mse_app
import mse_core as mse
from mse_app.exports.brief import Brief
from mse_app.exports.formats import export
from mse_app.exports.record import WorkshopRecord
from mse_core import numbers
from tests.app.exports.samples import MARKUP, PLAICE, RECORD, scenario
from tests.core.importing.formats.assessments import invented
from tests.core.tables.r.writer import rdata

STICK = "hockey_stick:lower=0.3,upper=1,max_decrease=0.15,max_tac=25000"
REDFISH = f"stock=redfish-3ln&replicates=40&pin=HCR1&pin=HCR2&pin={STICK}&mp=HCR1"
FLAT = f"{PLAICE}&pin=cst:tac=1&pin=cst:tac=3&pin=cst:tac=6&mp=cst:tac=1"
CODE = r"\w+_\w+|\w=\w|P\("


def made(search, record=None, **choices):
    return export(scenario(search), "html", record, brief=Brief(**choices)).decode()


def between(page, start, end):
    markup = page.partition(start)[2].partition(end)[0].partition(">")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>?", " ", markup)).split())


def first_page(page):
    return between(page, 'id="first-page"', 'class="reading onward"')


def figures(page):
    return json.loads(page.partition('id="figures">')[2].partition("</script>")[0])


@pytest.mark.slow
def test_the_first_page_stands_alone_and_code_waits_for_the_annex():
    page = made(REDFISH, RECORD, rule=STICK)
    first = first_page(page)
    (result,) = mse.evaluate(mse.load_stock("redfish-3ln"), [STICK], replicates=40).pooled
    tac = np.median([run.tac[0] for run in result.pool.runs])
    assert f"The TAC for 2015 is about {numbers.amount(tac)} t" in first
    assert "Hockey stick" in first and "close below" not in first
    assert "more fish than the sea could support" in between(page, 'id="doubts"', "</section>")
    assert not re.search("carrying capacity|at a bound", first)
    body = between(page, "<main", 'id="annex"').replace(MARKUP, "").replace(RECORD.decision, "")
    assert re.findall(CODE, body) == [] and "total allowable catch" in body
    assert "1.4 times its carrying capacity" in body and "is at a bound" in body
    annex = between(page, 'id="annex"', "</main>")
    assert "max_decrease=0.15" in annex and "SlpI:gain=0.5" in annex


def test_recent_catches_are_the_reported_ones_that_rules_see_and_not_the_models(tmp_path):
    truth = invented.truth()
    truth.caught *= 0.8  # A fifth of the catch is not reported.
    (tmp_path / "dab.RData").write_bytes(rdata(fit=invented.sam(truth)))
    mse.import_stock(tmp_path / "dab.RData", tmp_path / "dab")
    mse_app.export_file(str(tmp_path / "dab"), tmp_path / "a.html", ["current"], replicates=10)
    reported = numbers.amount(0.8 * truth.catch[-6:-1].mean())
    assert f"catches averaged {reported} t" in first_page((tmp_path / "a.html").read_text("utf-8"))


@pytest.mark.parametrize(
    ("goal", "corner"), [("risk1<0.5", "top-left"), ("final_depletion.q10>=0.2", "top-right")]
)
def test_the_trade_off_names_its_better_corner(goal, corner):
    traded = figures(made(f"{FLAT}&goal={goal}", charts=["trade-off"]))[-1]
    assert traded["layout"]["meta"]["better"] == corner


def test_what_is_given_up_is_set_against_a_rule_that_passes():
    page = made(f"{FLAT}&goal=mean_catch.median<=4", rule="A")
    costs = between(page, 'id="costs"', "</section>")
    assert re.search(r"Average catch \(median\): 1\S* kt, against 3\S* kt under .*? \(B\)", costs)
    assert "(C)" not in costs and "stock size" not in costs
    assert "about Constant catch" in first_page(page)


def test_the_subject_is_the_authors_then_the_rooms_then_the_best():
    def subject(record=None, **choices):
        page = made(f"{FLAT}&goal=mean_catch.median<=4", record, charts=[], **choices)
        return between(page, 'id="first-tac"', "</strong>")

    room = WorkshopRecord("Ours", mp="cst:tac=6")
    found = subject(), subject(room), subject(room, rule="cst:tac=1.0")
    assert [re.search(r"is (\d)", said)[1] for said in found] == ["3", "6", "1"]


@pytest.mark.slow
def test_letters_stay_at_their_lines_and_the_trade_off_is_the_stocks_own():
    _rule, chances, traded = figures(made(REDFISH, charts=["limit", "trade-off"]))
    lines, letters = chances["data"][:3], chances["data"][3:]
    for mark, line in zip(letters, lines, strict=True):
        assert mark["y"] == pytest.approx(np.interp(mark["x"], line["x"], line["y"]), abs=1e-3)
    assert len({mark["x"][0] for mark in letters}) == 3
    assert "Fmsy" in traded["layout"]["xaxis"]["title"]["text"]


@pytest.mark.parametrize("words", [MARKUP, f"{MARKUP}\n" + "Long. " * 200])
def test_an_authors_words_stay_text_and_long_ones_follow_the_first_page(words):
    page = made(FLAT, charts=[], title=MARKUP, words=words)
    assert MARKUP not in page and between(page, "<main", "</main>").count(MARKUP) == 2
    assert ("From the author" in first_page(page)) == (words == MARKUP)


def test_python_and_the_command_write_the_same_report(command, tmp_path):
    oms, mps = ["base", "base:implementation_sd=0.2"], ["AvgI", "SlpI"]
    choices = {"about": "B", "charts": ["kobe"], "title": "Plaice", "words": "Ours."}
    mse_app.export_file("plaice-3lno", tmp_path / "a.html", mps, oms, replicates=20, **choices)
    typed = ["--about=B", "--chart=kobe", "--title=Plaice", "--words=Ours.", "--replicates=20"]
    typed += [*(f"--om={om}" for om in oms), *(f"--mp={mp}" for mp in mps)]
    command("export", "plaice-3lno", *typed, f"--out={tmp_path / 'b.html'}")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert page == (tmp_path / "b.html").read_text("utf-8") and len(figures(page)) == 2
    assert re.findall(CODE, between(page, "<main", 'id="annex"')) == []


def test_a_scenario_file_keeps_the_authors_choices(tmp_path):
    choices = {"about": "B", "charts": [], "title": "Plaice", "words": 'Ours.\n"Été" & all.'}
    for name in ("a.html", "a.toml"):
        mse_app.export_file(
            "plaice-3lno", tmp_path / name, ["AvgI", "cst"], replicates=20, **choices
        )
    mse_app.export_file(tmp_path / "a.toml", tmp_path / "b.html")
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()


@pytest.mark.parametrize(
    ("file", "choices", "words"),
    [
        ("a.html", {"about": "Z"}, "Choose from: A"),
        ("a.html", {"charts": ["cobe"]}, "kobe"),
        ("a.html", {"words": "a" * 5001}, "at most 5000"),
        ("a.csv", {"title": "Plaice"}, "Only a report"),
    ],
)
def test_a_bad_choice_writes_nothing(tmp_path, file, choices, words):
    with pytest.raises(mse.InputError, match=words):
        mse_app.export_file("plaice-3lno", tmp_path / file, **choices)
    assert not (tmp_path / file).exists()
