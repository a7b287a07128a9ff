import re

from mse_core.files import bundled
from scripts import bundle_plotly


def test_the_plotly_bundle_is_of_the_installed_version_and_the_listed_traces():
    first_line = bundle_plotly.BUNDLE.read_text("utf-8").partition("\n")[0]
    assert first_line == bundle_plotly.banner(), "run python -m scripts.bundle_plotly"


def test_no_selector_restyles_the_whole_page_when_a_chart_is_drawn():
    sheets = list(bundled("mse_app", "assets").rglob("*.css"))
    costly = re.compile(r"(?:html|body|:root):has\(|\[class[*^$]=")
    assert sheets and not [
        sheet.name for sheet in sheets if costly.search(sheet.read_text("utf-8"))
    ]
