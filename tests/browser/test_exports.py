import re

from playwright.sync_api import expect

from mse_app.exports.formats import export
from mse_app.scenario.file import ScenarioFile
from tests.app.exports.conftest import summaries  # noqa: F401 (a fixture)
from tests.app.exports.samples import MARKUP, PLAICE, RECORD, scenario


def test_a_scenario_leaves_as_files_and_comes_back(visitor, tmp_path):
    page = visitor.page
    visitor.open(f"/compare?{PLAICE}&pin=AvgI&pin=SlpI:gain=2&compare.metrics=largest_cut.q90")
    scores = page.locator(".scorecard tbody td:nth-child(2)").all_inner_texts()
    page.locator(".export-menu > summary").click()
    page.get_by_text("Choose what the report says").click()
    page.get_by_label("The rule on its first page").first.click()
    page.get_by_role("option", name="Survey average").click()
    page.get_by_label("Your own words").fill("Ask <b>first</b>.")
    page.get_by_role("checkbox", name="Kobe").uncheck()
    assert visitor.barriers() == []
    page.keyboard.press("Escape")
    for name in ("Report", "Scenario file"):
        page.locator(".export-menu > summary").click()
        with page.expect_download() as download:
            page.get_by_role("button", name=re.compile(f"^{name}")).click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
    report = (tmp_path / "plaice-3lno-mse.html").read_text("utf-8")
    assert "Largest cut in TAC" in report and "Ask &lt;b&gt;first" in report
    assert "Survey average" in report.partition('id="rule"')[2].partition("</h2>")[0]
    assert "Where the stock ends up" not in report

    def hand_in(name):
        page.locator(".export-menu > summary").click()
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Open a scenario file").click()
        chooser.value.set_files(tmp_path / name)

    visitor.open("/compare?stock=plaice-3ps&replicates=50")
    hand_in("plaice-3lno-mse.html")
    expect(page.locator("#act-bar")).to_contain_text("not a scenario file")
    hand_in("plaice-3lno-mse.toml")
    expect(page.locator(".scorecard")).to_contain_text("gain 2")
    assert page.locator(".scorecard tbody td:nth-child(2)").all_inner_texts() == scores
    page.locator(".export-menu > summary").click()
    page.get_by_role("button", name="Save, with a short link").click()
    page.get_by_label("Name", exact=True).fill("With a report")
    page.get_by_role("button", name="Save", exact=True).click()
    saved = page.get_by_role("link", name="With a report").get_attribute("href")
    visitor.open(saved.replace("/explore", "/compare"))
    expect(page.get_by_label("Your own words")).to_have_value("Ask <b>first</b>.")
    expect(page.locator(".report-form [value=kobe]")).not_to_be_checked()


def test_the_report_stands_alone_keeps_text_as_text_and_prints(visitor, tmp_path):
    shown, page = scenario(PLAICE), visitor.page
    (file := tmp_path / "report.html").write_bytes(export(shown, "html", RECORD))
    page.goto(file.as_uri())
    page.wait_for_selector("body[data-drawn]")
    assert visitor.requests == [file.as_uri()]
    visitor.requests.clear()
    assert page.title() == RECORD.title and page.locator("img").count() == 0
    text = visitor.text("main")
    for words in (MARKUP, RECORD.decision, "Borda count", "3 ballots", "The data end in 2010"):
        assert words in text
    assert ScenarioFile.parse(visitor.text("#scenario").encode()) == ScenarioFile.of(shown)
    assert page.locator(".plot").count() == page.locator(".plot:has(.trace)").count() == 16
    assert visitor.barriers() == []
    page.emulate_media(media="print")
    assert page.evaluate("document.body.scrollWidth <= document.body.clientWidth")
    assert page.locator("#first-page").bounding_box()["height"] <= 247 / 25.4 * 96  # On Letter.
    assert 6 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 11
