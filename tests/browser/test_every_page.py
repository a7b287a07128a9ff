"""Each page in the menu, for each bundled stock; and each page as assistive tools meet it."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from mse_app.ui.page import pages
from mse_core.catalogue import readable_stocks

IN_MENU = [page for page in pages().values() if page.order is not None and page.path != "/"]
BUNDLED = [stock.id for stock in readable_stocks() if stock.is_bundled]
SMALL = "replicates=100&rules=constant_catch"
WIDTHS = (390, 1366, 1920)
# Prose that another page's styles have made into columns.
SQUEEZED_ITEMS = """() => [...document.querySelectorAll("main li")]
    .filter((li) => li.firstChild?.nodeType === Node.TEXT_NODE)
    .filter((li) => getComputedStyle(li).display === "grid").map((li) => li.innerText)"""


@pytest.mark.parametrize("stock", BUNDLED)
def test_every_page_opens(visitor, stock):
    width = WIDTHS[BUNDLED.index(stock) % len(WIDTHS)]
    visitor.page.set_viewport_size({"width": width, "height": 900})
    visitor.open(f"/?stock={stock}&{SMALL}")
    for page in IN_MENU:
        visitor.follow(page.name)
        assert visitor.page.locator("main h1").count() == 1, page.path
        assert visitor.page.locator(".dead-end, .toasts .notice").count() == 0, page.path
        assert visitor.page.locator("#draw-bar").get_attribute("data-state") == "done", page.path
        assert not visitor.scrolls_sideways(), page.path
        assert visitor.page.evaluate(SQUEEZED_ITEMS) == [], page.path


@pytest.mark.parametrize("path", pages())
def test_axe_finds_nothing_serious_in_either_theme(visitor, path):
    stock = "sole-north-sea" if path == "/hindsight" else "plaice-3lno"
    visitor.open(f"{path}?stock={stock}&{SMALL}")
    for theme in ("light", "dark"):
        visitor.page.emulate_media(color_scheme=theme, reduced_motion="reduce")
        visitor.page.wait_for_selector(f"html[data-mantine-color-scheme={theme}]")
        visitor.page.wait_for_timeout(200)  # Colours fade from one theme to the other.
        found = Axe().run(visitor.page).response["violations"]
        serious = [
            (violation["id"], [node["html"][:150] for node in violation["nodes"][:3]])
            for violation in found
            if violation["impact"] in ("serious", "critical")
        ]
        assert serious == [], theme
