import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

import mse_core as mse

SIZE = "stock=plaice-3lno&replicates=400"


def in_url(visitor):
    return {key: values[-1] for key, values in parse_qs(urlsplit(visitor.page.url).query).items()}


def test_edit_an_objective_tune_to_it_pick_from_the_frontier_and_get_advice(visitor):
    stock = mse.load_stock("plaice-3lno")
    visitor.open(f"/compare?{SIZE}&mp=SlpI&goal=P(b_blim>1).final>=0.5")
    visitor.control("goal.0").get_by_label("Threshold").fill("60")
    visitor.page.wait_for_url(re.compile(r"0\.6"))
    visitor.follow("Frontier")
    visitor.press("Tune")
    assert "The target is reached" in visitor.text("#headline")
    visitor.press(re.compile("^Explore Survey trend"))
    assert "60%" in visitor.text("#objectives .verdict.met")

    visitor.open(f"/frontier?{SIZE}&rules=index_slope")
    assert "Survey trend" in visitor.text("#best-of-each")
    dots = visitor.page.locator("#frontier .scatterlayer .trace").nth(1).locator(".point")
    places = dots.evaluate_all("dots => dots.map(dot => dot.getBoundingClientRect().toJSON())")
    dot = max(places, key=lambda place: place["x"])
    middle = dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2
    visitor.page.mouse.move(*middle, steps=3)
    expect(visitor.page.locator("#frontier .hovertext")).to_contain_text("gain")
    visitor.page.mouse.click(*middle)
    visitor.page.wait_for_url(re.compile("/explore"))
    assert "mp.gain" in in_url(visitor)

    visitor.open(f"/advice?{SIZE}&mp=SlpI")
    visitor.page.get_by_label("Catch (kt), 2011").fill("2.9724")
    visitor.page.get_by_label("Canadian fall survey, 2011").fill("3000")
    expect(visitor.page.locator("#circumstances")).to_contain_text("fall survey in 2011 was 3,000")
    data = {"year": [2011], "catch": [2.9724], "canada_fall": [3000]}
    shown = re.search(r"TAC for 2012\s+([\d.]+)", visitor.text("#tac"))[1]
    assert float(shown) == pytest.approx(mse.advise(stock, "SlpI", data=data).tac, rel=1e-3)


def test_tune_all_find_the_best_and_the_heat_map(visitor):
    visitor.open(f"/frontier?{SIZE}&goal=P(b_blim>1).final>=0.6&tool=tune&task=all")
    assert "4 of 4 rules reach the target" in visitor.text("#headline")
    visitor.press("Find the best")
    assert "the best that meets every objective" in visitor.text("#headline")
    visitor.press("Heat map")
    passing, tried = map(int, re.findall(r"\d+", visitor.text("#headline")))
    assert 0 < passing < tried
    assert visitor.plotted("map")["data"][0]["z"]


def test_a_refit_is_checked_compared_and_explored(visitor):
    visitor.open("/explore?stock=plaice-3ps&replicates=400")
    before = visitor.text("#headline")
    visitor.follow("Stock")
    assert "below its limit" in visitor.text("main")
    visitor.press("Refit and compare")
    median = visitor.page.locator(".priors .prior").first.get_by_label("Median")
    median.fill("much")
    visitor.press("Refit the model")
    assert "is not a number" in visitor.text(".priors .prior")
    median.fill("0.6")
    visitor.press("Refit the model")
    expect(visitor.page.locator("#fits")).to_contain_text("0.6")
    visitor.press("Check its diagnostics")
    assert "R-hat" in visitor.text("main")
    visitor.follow("Explore")
    assert "om.refit" in in_url(visitor)
    assert visitor.text("#headline") != before
