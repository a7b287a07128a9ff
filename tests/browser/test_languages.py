import re

from playwright.sync_api import expect

from mse_core.i18n import _, speaking
from tests.browser.driver import Visitor

NOTE = "This translation is machine-made. If in doubt, check the English."


def test_a_french_reader_types_commas_shares_a_link_and_switches_language(browser, origin):
    with browser.new_context(viewport={"width": 1366, "height": 768}, locale="fr-CA") as context:
        visitor = Visitor(page := context.new_page(), origin)
        visitor.open("/explore?stock=plaice-3lno&mp=SlpI&mp.gain=0.75&replicates=200&more=true")
        box = visitor.control("mp.gain").locator("input:visible").first
        expect(page.locator("html")).to_have_attribute("lang", "fr")
        with speaking("fr"):
            assert visitor.text(".translation-note") == _(NOTE) != NOTE
        expect(box).to_have_value("0,75")
        assert re.search(r"\d\s%", visitor.text("main"))
        ticks = page.locator(".ytick text").all_text_contents()
        assert any(re.fullmatch(r"\d,\d+", tick) for tick in ticks)
        assert any(re.fullmatch(r"\d+\s%", tick) for tick in ticks)
        assert not any(re.search(r"\d[.%]", tick) for tick in ticks)
        assert "2020" in page.locator(".xtick text").all_text_contents()
        assert page.locator(".masthead").bounding_box()["height"] < 60

        visitor.drag("mp.gain", 0.52)
        expect(box).to_have_value(re.compile(r"\d,\d+"))
        visitor.type("mp.gain", "2.000")  # Two, or two thousand?
        expect(visitor.control("mp.gain")).to_have_attribute("data-state", "wrong")
        visitor.type("mp.gain", "1,125")
        assert "mp.gain=1.125" in page.url

        with page.expect_navigation():
            page.select_option("#language", "en")
        visitor.settle()
        expect(page.locator("html")).to_have_attribute("lang", "en")
        expect(box).to_have_value("1.125")
        expect(page.locator(".translation-note")).to_have_count(0)
        assert "Catch is typically" in visitor.text("main")
        assert visitor.errors == []
