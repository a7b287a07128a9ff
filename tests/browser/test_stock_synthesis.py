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
    visitor.press("explore")
    visitor.page.wait_for_url("**/explore?stock=invented-ling*")
    visitor.settle()
    before = visitor.text(".headline")
    visitor.page.get_by_role("slider").first.press("End")
    visitor.settle()
    assert visitor.text(".headline") != before

    visitor.follow("Stock")
    assert {trace["name"] for trace in visitor.plotted("fleets")["data"]} == {"Trawl", "Line"}
    visitor.press("See the proof")
    assert "We reproduce the assessment" in visitor.text(".proved")
    for trace in visitor.plotted("proof-ssb")["data"]:
        assert trace["y"] == pytest.approx(STOCK.yearly("ssb"), rel=1e-3)
    visitor.press("Biology")
    assert [trace["name"] for trace in visitor.plotted("weight")["data"]] == ["females", "males"]
