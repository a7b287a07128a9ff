"""A newcomer's first visit."""

import csv
from pathlib import Path

import pytest
from playwright.sync_api import expect

EXPLORE = "/explore?stock=plaice-3lno"
CHARTS = ("b_bmsy", "catch", "kobe", "trade-off", "shape")


def view(visitor):
    charts = {slot: visitor.plotted(slot)["data"] for slot in CHARTS}
    return charts, [visitor.text(part) for part in ("#headline", "#objectives", "#pinned")]


def test_choose_a_stock_slide_pin_compare_and_reload(visitor):
    visitor.open("/")
    visitor.press("American plaice, Grand Bank", "link")
    visitor.choose("mp", "Survey trend")
    before = view(visitor)

    visitor.drag("mp.gain", 1 / 6)
    assert "mp.gain=0.5" in visitor.page.url
    expect(visitor.control("mp.gain").locator("input:visible")).to_have_value("0.5")
    after = view(visitor)
    assert after[1][0] != before[1][0]
    assert all(after[0][slot] != before[0][slot] for slot in CHARTS)
    fan = visitor.plotted("catch")
    assert max(fan["data"][6]["y"]) < fan["layout"]["yaxis"]["range"][1]  # The top of its band.

    visitor.press("Pin to compare")
    pinned = view(visitor)
    assert pinned[1][2].count("Survey trend (gain 0.5)") == 2
    visitor.page.reload()
    visitor.settle()
    assert view(visitor) == pinned

    visitor.follow("Compare")
    assert "Survey trend (gain 0.5)" in visitor.text("main")
    compared = visitor.text("main")
    visitor.page.reload()
    visitor.settle()
    assert visitor.text("main") == compared
    visitor.page.go_back()
    visitor.settle()
    assert view(visitor) == pinned


def test_a_bad_number_is_named_beside_its_box_and_reset_cures_it(visitor):
    visitor.open(f"{EXPLORE}&mp=SlpI&mp.gain=0.5")
    headline = visitor.text("#headline")
    visitor.type("mp.window", "1")
    expect(visitor.control("mp.window")).to_contain_text("“Window” must be at least 2")
    assert visitor.text("#headline") == headline
    visitor.press("Reset Window")
    expect(visitor.control("mp.window")).not_to_contain_text("must be")
    assert visitor.page.url.endswith("mp=SlpI&mp.gain=0.5")


def test_a_bad_link_is_explained_as_text_and_the_rest_survives(visitor):
    visitor.open(f"{EXPLORE}&mp=SlpI&mp.gain=0.5&mp.windw=3&years=<img src=x>&sead=2")
    alerts = visitor.page.get_by_role("alert").first
    for words in ('Did you mean "window"?', 'not "<img src=x>"', 'Did you mean "seed"?'):
        expect(alerts).to_contain_text(words)
    assert "Survey trend (gain 0.5)" in visitor.text("#pinned")
    visitor.open("/explore?stock=plaice-3lmo")
    assert 'Did you mean "plaice-3lno"?' in visitor.text("main")


def test_unpinning_leaves_the_other_rules_their_colours(visitor):
    def colours():
        traces = visitor.plotted("trade-off")["data"]
        return {(t["name"], t["text"][0], t["marker"]["color"]) for t in traces if "text" in t}

    visitor.open(EXPLORE)
    before = colours()
    visitor.press("Unpin Constant catch")
    assert [name for name, _mark, _colour in before - colours()] == ["Constant catch"]


def test_the_keyboard_moves_a_slider_and_a_limit_can_be_switched_on(visitor):
    visitor.open(f"{EXPLORE}&mp=SlpI")
    visitor.control("mp.gain").get_by_role("slider").press("ArrowRight")
    visitor.page.get_by_text("Limits", exact=True).click()
    expect(visitor.control("mp.limits_above")).to_contain_text("Needs a largest change")
    visitor.type("mp.max_change", "5,5")
    assert visitor.page.url.endswith("mp.gain=1.05&mp.max_change=0.055")
    expect(visitor.control("mp.limits_above")).not_to_contain_text("Needs a largest change")


def test_a_chart_downloads_as_an_image_and_as_numbers(visitor):
    def download(name):
        with visitor.page.expect_download() as waiting:
            visitor.page.get_by_role("button", name=name).nth(1).click()
        return Path(waiting.value.path())

    visitor.open(f"{EXPLORE}&mp=cst")
    assert download("Download as an image").read_bytes().startswith(b"\x89PNG")
    rows = list(csv.reader(download("Download the numbers").read_text("utf-8-sig").splitlines()))
    assert rows[0] == ["series", "year", "Catch (kt)"]
    assert ["Future 50%", "2030", "2.9724"] in rows


def test_the_data_poor_grid_and_a_range_change_the_model(visitor):
    visitor.open("/explore?stock=generic&replicates=500")
    depleted = visitor.text("#headline")
    visitor.page.locator(".model-grid button").last.click()
    visitor.settle()
    healthy = visitor.text("#headline")
    visitor.page.get_by_text("What is known of the stock").click()
    visitor.type("om.depletion", "0.05")
    assert len({depleted, healthy, visitor.text("#headline")}) == 3
    visitor.type("om.depletion", "0.9")
    expect(visitor.control("om.depletion")).to_contain_text("reversed")


def test_long_work_shows_progress_and_can_be_cancelled(visitor):
    visitor.page.goto(f"{visitor.origin}/explore?stock=generic&replicates=100000&years=30&seed=7")
    expect(visitor.control("replicates")).to_be_visible()
    visitor.page.get_by_role("button", name="Cancel").click()
    expect(visitor.page.get_by_role("button", name="Run again")).to_be_visible()
    visitor.type("replicates", "200")
    assert "Under this rule" in visitor.text("#headline")


@pytest.mark.parametrize(("width", "height"), [(390, 844), (1366, 768), (1920, 1080)])
def test_explore_fits_the_screen(visitor, width, height):
    visitor.page.set_viewport_size({"width": width, "height": height})
    visitor.open(EXPLORE)
    assert not visitor.scrolls_sideways()
    if width > 1000:
        for part in ("#headline", "#b_bmsy", "#catch", '[data-action="explore.pin"]'):
            expect(visitor.page.locator(part)).to_be_in_viewport(ratio=1)


def test_a_drawing_that_an_older_request_stopped_is_asked_for_again(visitor):
    stopped = {"job": "", "state": "cancelled", "share": 0, "message": "", "seen": 0}
    visitor.page.route("**/api/draw", lambda route: route.fulfill(json=stopped), times=1)
    visitor.open("/explore?stock=plaice-3lno&replicates=100")
    assert "Under this rule" in visitor.text("#headline")
