"""From an upload to a moving slider, and on to the stock's deletion."""

from playwright.sync_api import expect

from mse_core import importing
from tests.core.importing.formats.assessments import invented
from tests.core.tables.r.writer import rdata, rds

ODD = '=1+1 <img src=x onerror="alert(1)"> a/b'


def choose_files(visitor, button, *files):
    with visitor.page.expect_file_chooser() as asked:
        visitor.page.get_by_role("button", name=button).click()
    asked.value.set_files([{"name": n, "mimeType": "text/plain", "buffer": c} for n, c in files])
    visitor.settle()


def french_files():
    """The template in two files, as a French spreadsheet saves them, and without 2001."""
    rows = [line.split(",") for line in importing.template("production")[1].decode().split()[1:]]
    catch = [f"{year};{value}" for year, value, *_ in rows if year != "2001"]
    index = [f"{year};{survey};{cpue}" for year, _, survey, cpue in rows]
    texts = ["Année;Captures (t)", *catch], ["Année;<b>Relevé</b>;Ancien", *index]
    return ["\r\n".join(lines).replace(".", ",").encode("cp1252") for lines in texts]


def test_from_upload_to_slider_and_back_out(visitor):
    page, (catch, index) = visitor.page, french_files()
    visitor.open("/")
    visitor.press("Add a stock", "link")
    spoilt = catch.replace(b"1996;", b"1996;x").replace(b"1997;", b"1997;-")
    choose_files(visitor, "Choose files", ("prises.csv", spoilt), ("pue.csv", index))
    expect(page.locator(".problems .notice")).to_have_count(2)
    assert 'prises.csv, row 3, column "Captures (t)"' in visitor.text(".problems")

    visitor.choose("answer.role:pue.csv:Ancien", "Not used")
    choose_files(visitor, "Choose files", ("prises.csv", catch))
    assert "no catch for 2001" in visitor.text(".question.open")
    assert not page.get_by_role("button", name="Fit and explore").count()
    visitor.choose("answer.missing_catch", "A straight line between the years on either side")
    drawn = visitor.plotted("read-0")["data"][0]["y"]
    assert len(drawn) == 30 and drawn[6] == (drawn[5] + drawn[7]) / 2
    assert page.locator(".numbers thead th").all_inner_texts() == ["Year", "Catch", "<b>Relevé</b>"]
    expect(page.locator("#read-1 .legendtext")).to_have_text("<b>Relevé</b>")

    visitor.type("about.name", ODD)
    assumed = visitor.text("#modelled")
    visitor.choose("about.resilience", importing.RESILIENCE["medium"])
    assert visitor.text("#modelled") != assumed
    visitor.type("about.last_tac", "1,500")
    visitor.press("Fit and explore")
    assert "could be 1500 or 1.5" in visitor.text("#act-bar")
    page.reload()
    visitor.settle()
    expect(page.get_by_label("Name", exact=True)).to_have_value(ODD)
    visitor.type("about.last_tac", "1500")
    visitor.press("Fit and explore")
    page.wait_for_url("**/explore?stock=1-1-img*")
    visitor.settle()
    verdict = visitor.text(".headline")
    visitor.drag("mp.start", 0.95)
    assert "chance" in verdict and visitor.text(".headline") != verdict

    visitor.follow("All stocks")
    card = page.locator(".stock", has=page.get_by_role("link", name=ODD))
    card.get_by_role("link", name="Edit, export or delete").click()
    visitor.settle()
    visitor.type("next.catch", "1400,5")
    visitor.press("Add 2025")
    page.wait_for_url("**/explore?*")
    visitor.open(page.url.removeprefix(visitor.origin).replace("/explore", "/manage"))
    assert "2025: 1400.5" in visitor.control("next.catch").inner_text()
    with page.expect_download() as saved:
        visitor.press("Export as one file")
    exported = saved.value.suggested_filename, saved.value.path().read_bytes()

    def delete():
        expect(page.get_by_role("button", name="Yes, delete it")).to_be_hidden()
        page.get_by_text("Delete this stock").click()
        visitor.press("Yes, delete it")
        expect(page.locator(".stock").first).to_be_visible()
        expect(card).to_have_count(0)

    delete()
    choose_files(visitor, "Open an exported stock", exported)
    stock = exported[0].removesuffix(".zip")
    page.wait_for_url(f"**/explore?stock={stock}")
    visitor.open(f"/manage?stock={stock}")
    assert visitor.text("h1") == ODD
    delete()


def test_a_doubtful_column_is_shown_with_its_reason_and_confirmed_at_a_press(visitor):
    rows = importing.template("production")[1].decode().split()
    more = ["qx,Blim,SSB", *(f"0.{3 + at % 5},900,{5000 - 70 * at}" for at in range(30))]
    table = "\n".join(map(",".join, zip(rows, more, strict=True)))
    visitor.open("/add")
    choose_files(visitor, "Choose files", ("stock.csv", table.encode()))
    assert "among an assessment" in visitor.text(".role.doubtful")
    expect(visitor.page.locator(".role img")).to_have_count(6)
    visitor.press("Take the likely answer: Yes, leave out")
    expect(visitor.page.locator(".question.open, .role.doubtful")).to_have_count(0)
    headers = visitor.page.locator(".numbers thead th")
    expect(headers).to_have_text(["Year", "Catch", "survey", "cpue"])
    visitor.choose("answer.role:stock.csv:SSB", "Index of abundance")
    assert "no observation" in visitor.text(".notice.warning")


def test_from_sam_fits_to_a_moving_slider(visitor):
    page, points = visitor.page, rds(invented.flpar(Blim=2000, Fmsy=0.3))
    base, light = (rdata(fit=invented.sam(invented.truth(0.1, hardness=x))) for x in (1, 0.8))
    visitor.open("/add")
    choose_files(visitor, "Choose files", ("dab.RData", base), ("points.rds", points))
    assert "SAM 0.12.0, 1995–2020" in visitor.text(".assessments")
    assert "Blim 2,000" in visitor.text(".assessments")
    choose_files(visitor, "Choose files", ("light.RData", light))
    assert len(visitor.plotted("read-ssb")["data"]) == 2
    visitor.type("about.weight_dab", "3")
    visitor.press("Build and explore")
    page.wait_for_url("**/explore?stock=dab-*")
    visitor.settle()
    stock = page.url.partition("stock=")[2].partition("&")[0]
    visitor.open(f"/explore?stock={stock}&mp=constant_catch")
    verdict = visitor.text(".headline")
    visitor.drag("mp.start", 0.95)
    assert visitor.text(".headline") != verdict
