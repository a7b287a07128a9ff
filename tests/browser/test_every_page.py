"""Each page in the menu, for each bundled stock; and each page as assistive tools meet it."""

import pytest

from mse_app.ui.page import pages
from mse_core.catalogue import readable_stocks
from tests.app.client import Client, words

IN_MENU = [page for page in pages().values() if page.order is not None and page.path != "/"]
BUNDLED = [stock.id for stock in readable_stocks() if stock.is_bundled]
SMALL = "replicates=100&rules=constant_catch"
# A stock of each sort is laid out, at some width. The others have the same panels as one of these.
WIDTHS = {"plaice-3lno": 390, "redfish-3ln": 1366, "generic": 1920, "sole-north-sea": 390}
# Prose that another page's styles have made into columns.
SQUEEZED_ITEMS = """() => [...document.querySelectorAll("main li")]
    .filter((li) => li.firstChild?.nodeType === Node.TEXT_NODE)
    .filter((li) => getComputedStyle(li).display === "grid").map((li) => li.innerText)"""


@pytest.mark.parametrize("stock", [stock for stock in BUNDLED if stock not in WIDTHS])
def test_every_page_is_answered(origin, stock):
    for page in IN_MENU:
        reply = Client(origin).draw(page.path, f"stock={stock}&{SMALL}")
        assert (reply["state"], reply["problems"]) == ("done", {}), page.path
        assert reply["layout"] and "dead-end" not in words(reply), page.path


@pytest.mark.parametrize(("stock", "width"), WIDTHS.items())
def test_every_page_opens(visitor, stock, width):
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
        assert visitor.barriers(colours_only=theme == "dark") == [], theme
