from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

START = "/compare?stock=plaice-3lno&replicates=400"


def in_url(visitor, key):
    return parse_qs(urlsplit(visitor.page.url).query, keep_blank_values=True).get(key)


def rules(visitor):
    return visitor.page.locator(".scorecard tbody .named > :last-child").all_inner_texts()


def test_objectives_are_edited_as_sentences(visitor):
    visitor.open(f"{START}&goal=P(b_blim>1).final>=0.99&goal=aav.median<0.5")
    assert "No rule meets" in visitor.text("#headline")
    first = visitor.control("goal.0")
    first.get_by_label("Threshold").fill("500")
    expect(first).to_contain_text("from 0 to 100")
    first.get_by_label("Threshold").fill("7,5")
    expect(visitor.page.locator("#headline")).to_contain_text("rules that meet every objective")
    first.get_by_label("Which years").focus()
    first.get_by_label("Which years").select_option(label="the last")
    expect(first.get_by_label("Number of years")).to_have_value("5")
    expect(first.get_by_label("Which years")).to_be_focused()
    assert in_url(visitor, "goal") == ["P(b_blim>1).final@last5>=0.075", "aav.median<0.5"]

    visitor.press("Remove objective 1")
    expect(first.get_by_label("Threshold")).to_have_value("50")
    first.get_by_label("Figure").select_option(label="Final stock size")
    expect(first).to_contain_text("× Bmsy")
    first.get_by_label("Which futures").select_option(label="lowest 10%")
    visitor.press("Add a limit on a chance")
    assert in_url(visitor, "goal") == ["final_b_bmsy.q10>=1", "P(b_blim<1).each<0.1"]
    visitor.press("Back to the stock's own")
    assert in_url(visitor, "goal") is None
    assert visitor.page.locator(".scorecard .ordinal").count() == 4


def test_the_scorecard_sorts_filters_pins_and_survives_a_reload(visitor):
    visitor.open(f"{START}&goal=mean_catch.median>=2.5")
    visitor.press("Final stock size (median)")
    assert rules(visitor)[0] == "Survey average"
    visitor.page.get_by_role("switch", name="Only rules that pass").click()
    expect(visitor.page.locator(".left-out")).to_contain_text("Survey average")
    assert "short" in visitor.text(".left-out")
    visitor.press("Unpin Constant catch")
    visitor.page.get_by_text("Add a rule", exact=True).click()
    visitor.press("No fishing")
    visitor.press("Run 1,600 futures")
    assert "No fishing" in visitor.text(".left-out")
    assert rules(visitor) == ["Survey trend, capped", "Survey trend"]
    before = visitor.text("#scorecard")
    visitor.page.reload()
    visitor.settle()
    assert visitor.text("#scorecard") == before
    visitor.press("Open Survey trend, capped in Explore")
    assert (urlsplit(visitor.page.url).path, in_url(visitor, "mp")) == ("/explore", ["SlpIcap"])


def test_each_topic_draws_on_a_phone(visitor):
    visitor.page.set_viewport_size({"width": 390, "height": 844})
    visitor.open(START)
    visitor.choose("up", "Yearly change in TAC")
    assert "Yearly change" in visitor.plotted("trade-off")["layout"]["yaxis"]["title"]["text"]
    for topic, slot in (("Year by", "series-3"), ("Stock status", "kobe"), ("Spread", "box-0")):
        assert not visitor.scrolls_sideways()
        visitor.press(topic)
        assert visitor.plotted(slot)["data"]
    visitor.press("Where rules break")
    assert "loses one by the most" in visitor.text("#worst-case")
    assert not visitor.scrolls_sideways()
