"""From a Report.sso to its proof and a moving slider."""

import gzip

import pytest

from tests.browser.test_add import choose_files
from tests.reference.stock_synthesis import Invented

STOCK = Invented(seasons=(0.5, 0.5), discard_survival=0.5)


def test_from_a_report_to_its_proof_and_a_moving_slider(visitor):
    visitor.open("/add")
    choose_files(visitor, "Choose files", ("Report.sso", STOCK.report(["CATCH_AT_AGE"])))
    assert "add 40 to its custom list" in visitor.text(".problems")
    choose_files(visitor, "Choose files", ("Report.sso", gzip.compress(STOCK.report())))
    visitor.type("about.name", "Invented ling")
    visitor.press("Build and explore")
    visitor.page.wait_for_url("**/explore?stock=invented-ling*")
    stock = visitor.page.url.partition("stock=")[2].partition("&")[0]
    visitor.open(f"/explore?stock={stock}&mp=constant_catch")
    before = visitor.text(".headline")
    visitor.drag("mp.start", 0.95)
    assert visitor.text(".headline") != before

    visitor.open(f"/stock?stock={stock}")
    assert {trace["name"] for trace in visitor.plotted("fleets")["data"]} == {"Trawl", "Line"}
    visitor.press("See the proof")
    assert "We reproduce the assessment" in visitor.text(".proved")
    for trace in visitor.plotted("proof-ssb")["data"]:
        assert trace["y"] == pytest.approx(STOCK.yearly("ssb"), rel=1e-3)
    visitor.press("Biology")
    assert [trace["name"] for trace in visitor.plotted("weight")["data"]] == ["females", "males"]
